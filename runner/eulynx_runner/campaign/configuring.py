"""Puts a profile's configuration into a device that holds another. Nothing is judged until the checksum is right."""

import subprocess
from collections.abc import Collection, Sequence

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import holds_configuration
from eulynx_fixtures.prompt import read_line
from eulynx_model.errors import DeviceUnreachableError
from eulynx_model.profile import Profile
from eulynx_model.profile.campaign import Load

_LOAD_S = 3600


def take_turns(one: Profile | None, other: Profile | None) -> bool:
    """Tells whether two configurations are loaded into one device. Its addresses may differ, but its rig does not."""
    if not (one and other and (one.load or other.load)) or one.configuration == other.configuration:
        return False
    return one.rigs == other.rigs or any(rig in other.rigs for rig in one.rigs)


def told_apart(profiles: Sequence[Profile], beside: Collection[Profile] = ()) -> list[Profile]:
    """Has each configuration loaded without asking the device, if its PDI checksum is also that of another.

    The checksum need not cover the transport or the use of an MDM, so it would not show which of them is loaded.
    """

    def is_ambiguous(profile: Profile) -> bool:
        others = (other for other in (*profiles, *beside) if other.configuration != profile.configuration)
        return any(other.sci.checksum == profile.sci.checksum for other in others)

    return [
        profile.model_copy(update={"load": profile.load.model_copy(update={"always": True})})
        if profile.load and is_ambiguous(profile)
        else profile
        for profile in profiles
    ]


def ensure_configuration(bench: Bench) -> None:
    """Loads the profile's configuration, unless the device holds it.

    An interlocking gives no checksum, so it is always loaded, and only the scenarios show whether that worked.
    With no `[load]`, a wrong checksum stops the first scenario instead. Raises DeviceUnreachableError.
    """
    load, name = bench.profile.load, bench.profile.configuration
    gives_checksum = not bench.profile.is_interlocking
    if load is None or (gives_checksum and not load.always and bench.call(holds_configuration(bench))):
        return
    print(f"Loading the configuration {name!r} by {load.by}")
    if load.by == "command":
        _run(load, name)
    elif load.by == "prompt":
        print(f"Load the configuration {name!r} into the device, start it, and press Enter: ", end="", flush=True)
        if read_line() is None:
            raise DeviceUnreachableError(f"nobody answered the prompt to load {name!r}")
    else:
        from eulynx_fixtures.mdm.loading import load_baseline

        bench.call(load_baseline(bench))
    if gives_checksum and not bench.call(holds_configuration(bench)):
        raise DeviceUnreachableError(
            f"after loading {name!r}, the device does not give the profile's PDI checksum. Configurations of one "
            "device take turns only if their profiles share an address or a rig"
        )


def _run(load: Load, name: str) -> None:
    try:
        subprocess.run(load.command, cwd=load.folder, check=True, timeout=_LOAD_S)
    except subprocess.CalledProcessError as error:
        problem = f"it ended with status {error.returncode}"
    except subprocess.TimeoutExpired:
        problem = f"it did not end in {_LOAD_S} s"
    except OSError as error:
        problem = str(error)
    else:
        return
    raise DeviceUnreachableError(f"the command that loads {name!r} failed: {problem}")
