"""Start the reference device on loopback, and write the profile that fits it."""

import argparse
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, KINDS

_MAX_BOOT_S = 3000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--write-profile", type=Path, metavar="FILE", help="where to write the device's profile; for several, a folder"
    )
    parser.add_argument(
        "--kind",
        choices=KINDS,
        help="what the device is (default: that of the configuration, profile or fault, or else light-signal)",
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--configuration",
        metavar="NAME",
        help="such as night-fixed-direct-nodark (default: day-changeable-stepwise-dark-mdm, "
        "or one that shows the fault)",
    )
    source.add_argument(
        "--like",
        type=Path,
        action="append",
        default=[],
        metavar="PROFILE",
        help="take the signal and parameters of this profile; repeat it for configurations that are loaded in turn",
    )
    parser.add_argument("--fault", action="append", default=[], metavar="NAME", help="switch a fault on; repeatable")
    parser.add_argument(
        "--variation", action="append", default=[], metavar="NAME", help="switch a legal variation on; repeatable"
    )
    parser.add_argument("--boot-time", type=_boot_time, metavar="S", help="how many seconds booting takes")
    parser.add_argument(
        "--cycle-ms", type=int, metavar="N", help="run as one cyclic task with this period, from 20 to 100"
    )
    parser.add_argument("--exit-with-parent", action="store_true", help="stop when the process that started it ends")
    parser.add_argument("--list-faults", action="store_true", help="print the faults, one name a line")
    parser.add_argument("--list-variations", action="store_true", help="print the legal variations, one name a line")


def main(arguments: argparse.Namespace) -> int:
    from eulynx_model.profile.loading import load_profile
    from eulynx_reference.deviation import DEFAULT_CONFIGURATION, INTERLOCKING
    from eulynx_reference.deviations import FAULTS, VARIATIONS, find
    from eulynx_reference.profiles import INTERLOCKING_SUFFIXES, reference_profile

    if arguments.list_faults or arguments.list_variations:
        names = [*(FAULTS if arguments.list_faults else ()), *(VARIATIONS if arguments.list_variations else ())]
        print(*(name for name in names if find(name).is_listed_for(arguments.kind or KINDS[0])), sep="\n")
        return 0
    chosen = [find(name, FAULTS, "fault") for name in arguments.fault]
    chosen += [find(name, VARIATIONS, "legal variation") for name in arguments.variation]
    path = arguments.write_profile
    if path is None:
        raise UsageError("say where the device's profile is to go: --write-profile FILE")
    likes = _targets(arguments.like, path)
    if arguments.kind == "interlocking" or (not arguments.kind and any(each.kind == "interlocking" for each in chosen)):
        # A deviation of RaSTA names a signal's configuration. Its suffixes say what the link must be like.
        words = (word for deviation in chosen for word in deviation.configuration.split("-"))
        default = "-".join([INTERLOCKING, *dict.fromkeys(word for word in words if word in INTERLOCKING_SUFFIXES)])
    elif arguments.kind in GENERIC_KINDS:
        default = f"{arguments.kind}-mdm"
    else:
        needed = (each.configuration for each in chosen if each.configuration != DEFAULT_CONFIGURATION)
        default = next(needed, f"{DEFAULT_CONFIGURATION}-mdm")
    cycle_s = None if arguments.cycle_ms is None else arguments.cycle_ms / 1000
    configuration = arguments.configuration or _suiting(default, cycle_s)
    profiles = {target: load_profile(like) for target, like in likes.items()}
    named = ", ".join(map(str, arguments.like)) or configuration
    kinds = {profile.kind for profile in profiles.values()} or {reference_profile(configuration).kind}
    if len(kinds) > 1 or len({profile.configuration for profile in profiles.values()}) < len(profiles):
        raise UsageError(f"{named} must be of one kind, and each have a `configuration` of its own")
    if arguments.kind not in (None, *kinds):
        raise UsageError(f"--kind is {arguments.kind}, but {named} is of the kind {kinds.pop()}")

    from eulynx_reference.service import serve_in_turn

    several = len(profiles) > 1
    written = f"the profiles are {', '.join(map(str, profiles))}" if several else f"the profile is {path}"
    serve_in_turn(
        profiles or {path: configuration},
        [deviation.name for deviation in chosen],
        arguments.boot_time,
        lambda: print(f"ready: {named}; {written}", flush=True),
        exit_with_parent=arguments.exit_with_parent,
        cycle_s=cycle_s,
    )
    return 0


def _targets(likes: list[Path], path: Path) -> dict[Path, Path]:
    """Returns the profiles of `--like`, by where their imitations go."""
    targets = {path / like.name if len(likes) > 1 else path: like for like in likes}
    if len(targets) < len(likes):
        raise UsageError(f"the profiles of --like go into {path} under their own names, so those must differ")
    for like in likes:
        if any(like.resolve() == target.resolve() for target in targets):
            raise UsageError(f"--write-profile would overwrite {like}, the profile of --like; choose another file")
    return targets


def _suiting(configuration: str, cycle_s: float | None) -> str:
    """Returns the configuration, with lenient limits if the cycle needs them."""
    from eulynx_reference.profiles import reference_profile
    from eulynx_reference.timing import Timing

    if cycle_s is not None and Timing(reference_profile(configuration), None).objections(cycle_s):
        return f"{configuration}-lenient"
    return configuration


def _boot_time(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = 0
    if not 0 < seconds <= _MAX_BOOT_S:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0 and up to {_MAX_BOOT_S}")
    return seconds
