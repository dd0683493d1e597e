"""Keeps two testers on one computer off one device, and out of one folder of evidence."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from time import monotonic, sleep

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_transport.system import try_lock

_PATIENCE_S = 10
"""The lanes of a run that was killed hold its locks until they have tidied up."""


@contextmanager
def exclusive_folder(folder: Path) -> Iterator[None]:
    deadline = monotonic() + _PATIENCE_S
    while not (unlock := try_lock(folder)):
        if monotonic() > deadline:
            raise UsageError(f"another run is still writing to {folder}")
        sleep(0.1)
    try:
        yield
    finally:
        unlock()


@contextmanager
def exclusive_devices(profiles: Iterable[Profile]) -> Iterator[None]:
    """Reserves the devices by their addresses. Raises UsageError if another tester has one."""
    channels = (channel for profile in profiles for channel in profile.rasta.channels)
    addresses = {channel.local if channel.remote.endswith(":0") else channel.remote for channel in channels}
    with ExitStack() as locks:
        for address in sorted(address for address in addresses if not address.endswith(":0")):
            if not (unlock := try_lock(f"device {address.lower()}")):
                raise UsageError(
                    f"the bench is in use: another run, console or doctor on this computer has the device at {address}"
                    ". Nothing was sent or switched; wait for it to end"
                )
            locks.callback(unlock)
        yield
