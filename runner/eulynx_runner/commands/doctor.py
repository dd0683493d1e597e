"""Check the way to a device layer by layer, and name the first thing that is wrong, with its remedy.

It commands no aspect and switches nothing. Exit status: 0 all is ready, 1 something is wrong, 2 a bad profile or a
bench in use. A proposed binding is printed as TOML, with status 1 while it has lines to fill in.
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from eulynx_model.profile import Profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", type=Path, required=True, metavar="FILE", help="the device's profile")
    parser.add_argument("--propose-binding", action="store_true", help="only browse the device for its [smi.binding]")
    parser.add_argument("--nodeset", type=Path, metavar="FILE", help="propose the binding from this file, offline")


def main(arguments: argparse.Namespace) -> int:
    import shlex

    from eulynx_model.text import counted
    from eulynx_runner.bench.locking import exclusive_devices
    from eulynx_runner.campaign.profiles import load_profiles
    from eulynx_runner.tools.doctor import examine
    from eulynx_runner.tools.doctor.findings import Checklist
    from eulynx_transport import system

    [profile] = load_profiles([arguments.profile])
    if arguments.propose_binding or arguments.nodeset:
        return _propose_binding(profile, arguments.nodeset)
    checklist = Checklist(print)
    known = (
        counted(len(profile.element.telegrams), "telegram")
        if profile.element
        else counted(len(profile.signal.aspects), "aspect")
    )
    checklist.fine("profile", f"{arguments.profile}: {known}")
    with exclusive_devices([profile]):
        if not system.run(examine(profile, checklist)):
            return 1
    first = {"light-signal": "LS SD 2.1.1", "interlocking": "IL SD 1.1.1"}.get(profile.kind, "PDI SD 1.1.1")
    run = f'eulynx-conformance run --profile {shlex.quote(str(arguments.profile))} --select "{first}"'
    print(f"\nReady. For a first verdict: {run}")
    return 0


def _propose_binding(profile: "Profile", nodeset: Path | None) -> int:
    import sys

    from eulynx_model.errors import UsageError
    from eulynx_runner.tools.doctor.binding.nodeset import read_nodeset
    from eulynx_runner.tools.doctor.binding.proposal import NOTHING, Proposal
    from eulynx_runner.tools.doctor.findings import Checklist, SetupError
    from eulynx_runner.tools.doctor.opcua import propose_binding
    from eulynx_transport import system

    if nodeset is None and profile.smi is None:
        raise UsageError("--propose-binding needs [smi] in the profile, with endpoint and security, or --nodeset FILE")
    try:
        proposal = Proposal.of(profile, *read_nodeset(nodeset)) if nodeset else system.run(propose_binding(profile))
        if proposal is None:
            raise SetupError("binding", NOTHING, "check that this is the model of SMI, and not that of SDI alone")
    except SetupError as wrong:
        Checklist(lambda line: print(line, file=sys.stderr)).wrong(wrong)
        return 1
    print(proposal.text)
    return 1 if proposal.gaps else 0
