"""Run the scenarios against a device, or against the reference device, and leave evidence."""

import argparse
import time
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.kinds import KINDS
from eulynx_model.text import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)
    add = parser.add_argument
    add(
        "--exclude",
        metavar="TEXT",
        help="leave out what --select would choose by this text",
        action="append",
        default=[],
    )
    add("--failed-in", metavar="DIR", type=Path, help="run only what failed in that evidence")
    add("--fail-fast", action="store_true", help="end the run at the first failure")
    add("--pause", action="store_true", help="at a failure, leave the bench as it is and open the console")
    add(
        "--enclose",
        metavar="PATH",
        type=Path,
        help="a file or folder to seal with the evidence",
        action="append",
        default=[],
    )
    add("--live", metavar="PORT", type=int, nargs="?", const=0, help="show the run on a page, at 127.0.0.1")
    add("--out", metavar="DIR", type=Path, help="a new folder for the evidence (default: evidence/DATE-TIME)")
    add("--resume", metavar="DIR", type=Path, help="go on with an interrupted run")
    add("--extend", metavar="DIR", type=Path, help="add the configurations of --profile to a finished run")
    add("--salvage", action="store_true", help="with --resume after a crash: set damaged lines of journals aside")
    add("--shard", metavar="I/N", help="run the Ith of N equal parts; join the parts with `merge`")
    add("--lanes", metavar="N", type=int, help="use at most N devices at a time")
    add("--seed", metavar="N", type=int, help="run the scenarios in a random order, made from N")
    add("--waivers", metavar="FILE", type=Path, help="known failures and gaps that do not fail the run")
    add("--selftest", metavar="FILE", type=Path, help="the record of a `selftest`, to enclose in the evidence")
    add(
        "--certification",
        action="store_true",
        help="a whole run: refuse --select and --waivers, and count --features apart",
    )


def add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    repeated = {"action": "append", "default": []}
    for flag, metavar, kind, text in (
        ("--profile", "FILE", Path, "the device's profile; repeat it for more configurations or benches"),
        ("--select", "TEXT", str, 'a suite, a requirement, or a scenario ID or its first parts, such as "LS SD 2.1"'),
        ("--features", "PATH", Path, "your own .feature, .py and requirements.toml files, or a folder of them"),
    ):
        parser.add_argument(flag, metavar=metavar, type=kind, help=text, **repeated)  # type: ignore[arg-type]
    parser.add_argument("--once", action="store_true", help="run each scenario in as few configurations as show it")
    parser.add_argument("--kind", choices=KINDS, help="what the device is (default: the profile's, or light-signal)")


def main(arguments: argparse.Namespace) -> int:
    began = time.monotonic()
    _refuse_contradictions(arguments)

    from eulynx_reports.record.enclosures import files_to_enclose
    from eulynx_runner.campaign.gating import gate_status
    from eulynx_runner.campaign.lane import AtFailure
    from eulynx_runner.campaign.running import Request, extend, resume, start
    from eulynx_runner.campaign.terminal import say, summarise
    from eulynx_runner.features.selection import parse_shard
    from eulynx_runner.live.server import listen

    request = Request(
        out=arguments.resume or arguments.extend or arguments.out or new_folder(),
        argv=arguments.argv,
        profiles=arguments.profile,
        kind=arguments.kind,
        select=arguments.select,
        features=arguments.features,
        shard=parse_shard(arguments.shard) if arguments.shard else None,
        certification=arguments.certification,
        once=arguments.once,
        lanes=arguments.lanes,
        seed=arguments.seed,
        waivers=arguments.waivers,
        selftest=arguments.selftest,
        salvage=arguments.salvage,
        exclude=arguments.exclude,
        failed_in=arguments.failed_in,
        at_failure=AtFailure(stop=arguments.fail_fast, pause=arguments.pause),
        enclose=arguments.enclose,
        live=None if arguments.live is None else listen(arguments.live),
        began=began,
    )
    for path in request.enclose:  # they are copied at the end, when it would be too late to mend a slip
        files_to_enclose(path, request.out)
    result = (resume if arguments.resume else extend if arguments.extend else start)(request)
    summarise(result.verdicts, request.out)
    if result.lacks:
        say("\n".join(["", "For `passed`, this run lacks:", *(printable(f"- {lack}") for lack in result.lacks)]))
    if result.interrupted:
        say(f"Interrupted. Go on with: eulynx-conformance run --resume {request.out}")
        return 3
    return gate_status(result.gate)


def new_folder(prefix: str = "") -> Path:
    name = prefix + time.strftime("%Y%m%d-%H%M%S")
    candidates = (Path("evidence", name + (f"-{number}" if number > 1 else "")) for number in range(1, 10_000))
    return next(path for path in candidates if not path.exists())


def _refuse_contradictions(arguments: argparse.Namespace) -> None:
    def given(*names: str) -> str:
        return ", ".join(
            f"--{name.replace('_', '-')}"
            for name in names
            if getattr(arguments, name) or (name, arguments.seed) == ("seed", 0)
        )

    if arguments.certification and (flags := given("select", "exclude", "failed_in", "pause", "waivers")):
        raise UsageError(f"--certification runs the whole suite as it is, so it refuses {flags}")
    settled = (
        "out",
        "kind",
        "select",
        "exclude",
        "failed_in",
        "features",
        "shard",
        "seed",
        "certification",
        "waivers",
        "selftest",
    )
    if arguments.resume and (flags := given(*settled, "once", "extend")):
        raise UsageError(f"--resume goes on with a run as it was begun, so it takes no {flags}")
    if arguments.extend and (flags := given(*settled)):
        raise UsageError(f"--extend adds to a run as it was begun, so it takes no {flags}")
    if arguments.salvage and not arguments.resume:
        raise UsageError("--salvage goes with --resume")
    if arguments.lanes is not None and arguments.lanes < 1:
        raise UsageError("--lanes must be at least 1")
