"""The reference device as a process: real sockets, the rig on HTTP, and a profile that says how to reach both."""

import asyncio
import os
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import AsyncExitStack, suppress
from functools import partial
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.campaign import Load
from eulynx_model.profile.loading import dump_profile
from eulynx_model.profile.rasta import Channel, Tls
from eulynx_reference.device import make_device
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.loadable import Device, LoadableDevice
from eulynx_reference.profiles import REFERENCE_DEVICE, http_rig, reference_profile, with_checksums
from eulynx_reference.rig_server import RigServer
from eulynx_reference.smi.samples import with_sample_files
from eulynx_transport.system import run, watch_parent

_PARENT_POLL_S = 0.5


def serve(
    configuration_or_profile: str | Profile,
    write_profile: Path,
    deviations: Sequence[str] = (),
    boot_s: float | None = None,
    on_ready: Callable[[], None] = lambda: None,
    *,
    exit_with_parent: bool = False,
    parts: Sequence[type] = (),
    cycle_s: float | None = None,
) -> None:
    """Serves any number of runs until SIGTERM or SIGINT. Call it from the main thread.

    Of a given profile the device takes the signal, identifiers, RaSTA parameters, timers and limits. It contacts none
    of its addresses. Raises UsageError for a wrong name, file or cycle, and BenchError if it gets no sockets.
    """
    sources = {write_profile: configuration_or_profile}
    options = {"exit_with_parent": exit_with_parent, "parts": parts, "cycle_s": cycle_s}
    serve_in_turn(sources, deviations, boot_s, on_ready, **options)  # type: ignore[arg-type]


def serve_in_turn(
    sources: Mapping[Path, str | Profile],
    deviations: Sequence[str] = (),
    boot_s: float | None = None,
    on_ready: Callable[[], None] = lambda: None,
    *,
    exit_with_parent: bool = False,
    parts: Sequence[type] = (),
    cycle_s: float | None = None,
) -> None:
    """Serves as `serve` does, with one device that holds one of these configurations at a time.

    Each profile is written to its key. If there are several, its `[load]` puts it into the device.
    """
    profiles = {
        path: reference_profile(source) if isinstance(source, str) else _imitation(source)
        for path, source in sources.items()
    }
    if boot_s is not None:
        profiles = {path: _allowing_boot(profile, boot_s) for path, profile in profiles.items()}
    parent_runs = watch_parent() if exit_with_parent else lambda: True
    make = partial(make_device, deviations=deviations, boot_s=boot_s, cycle_s=cycle_s, parts=parts)
    with suppress(KeyboardInterrupt):
        run(_serve(profiles, make, on_ready, parent_runs))


async def _serve(
    profiles: Mapping[Path, Profile],
    make: Callable[[Profile], Device],
    on_ready: Callable[[], None],
    parent_runs: Callable[[], bool],
) -> None:
    async with AsyncExitStack() as stack:
        placed = {path: _placed(profile, stack) for path, profile in profiles.items()}
        device = LoadableDevice([partial(make, own) for own, _ in placed.values()])
        stack.push_async_callback(device.stop)
        await device.start()
        server = RigServer(device, device.load)
        stack.push_async_callback(server.stop)
        port = await server.start()

        for number, (path, (_, testers)) in enumerate(placed.items()):
            command = (
                sys.executable,
                "-m",
                "eulynx_reference.load",
                f"http://127.0.0.1:{port}/configurations/{number}",
            )
            load = Load(by="command", command=command, always=True) if len(placed) > 1 else None
            _write(path, testers.model_copy(update={"rigs": (http_rig(port),), "load": load}))
        on_ready()
        while parent_runs():
            await asyncio.sleep(_PARENT_POLL_S)


def _placed(profile: Profile, stack: AsyncExitStack) -> tuple[Profile, Profile]:
    """Gives a configuration its ports and files. Returns the profile of the device, and that of the tester."""
    ports = stack.enter_context(PortBlock("::1" if profile.rasta.channels[0].remote[0] == "[" else "127.0.0.1"))
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="eulynx-reference-")))
    channels = tuple(Channel(local=ports.address(), remote=ports.address()) for _ in profile.rasta.channels)
    testers_tls, own_tls = (
        _credentials(folder, profile.is_interlocking, profile.rasta.tls)
        if profile.rasta.transport == "tls"
        else (None, None)
    )
    if profile.smi:
        profile = with_sample_files(profile, folder, endpoint=ports.address(), listen=ports.address())
    return _with_rasta(profile, channels, own_tls), _with_rasta(profile, channels, testers_tls)


def _imitation(profile: Profile) -> Profile:
    """Returns the profile without what belongs to the other device and its bench.

    `with_sample_files` replaces `[smi]`, but for its claims.
    """
    update = {"device": REFERENCE_DEVICE, "load": None, "outside_evidence": ()}
    imitation = profile.model_copy(update=update)
    return imitation if profile.is_interlocking else with_checksums(imitation)  # an interlocking is told its checksums


def _allowing_boot(profile: Profile, boot_s: float) -> Profile:
    limits = profile.limits
    needed_s = boot_s + limits.timer_tolerance_s
    return profile.model_copy(update={"limits": limits.model_copy(update={"boot_s": max(limits.boot_s, needed_s)})})


def _with_rasta(profile: Profile, channels: tuple[Channel, ...], tls: Tls | None) -> Profile:
    return profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"channels": channels, "tls": tls})})


def _credentials(folder: Path, of_an_interlocking: bool, like: Tls | None) -> tuple[Tls, Tls]:
    """Makes the TLS files of the tester and of the device. Each trusts the other alone, and chooses as `like` does."""
    from eulynx_transport.certificates import make_credentials

    choices = like.model_dump(include={"minimum_version", "maximum_version", "groups"}) if like else {}
    tester, device = make_credentials(folder, "interlocking"), make_credentials(folder, "signal")
    if of_an_interlocking:
        tester, device = device, tester
    return (
        Tls(certificate=tester.certificate, key=tester.key, trusted=device.certificate, **choices),
        Tls(certificate=device.certificate, key=device.key, trusted=tester.certificate, **choices),
    )


def _write(path: Path, profile: Profile) -> None:
    """Writes the profile atomically. Whoever waits for the file never sees half of it."""
    if path.exists() and not path.is_file():
        raise UsageError(f"cannot write the profile {path}: it is not a file")
    unfinished = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_text(dump_profile(profile), encoding="utf-8")
        unfinished.replace(path)
    except OSError as error:
        raise UsageError(f"cannot write the profile {path}: {error.strerror}") from None
