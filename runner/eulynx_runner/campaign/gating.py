"""Waivers on the command line: reading them for a run, and saying how they stand."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from eulynx_model.errors import UsageError
from eulynx_model.record import Entry
from eulynx_model.text import counted, printable
from eulynx_model.waivers import Waiver
from eulynx_oracle.catalogue import requirements
from eulynx_reports.gate.status import Gate
from eulynx_reports.gate.waiver_file import read_waivers, resolved
from eulynx_runner.campaign.terminal import say

_ADVICE = {
    "in force": "in force until {0.expires}: {0.reason} ({0.owner})",
    "expired": "expired on {0.expires}, which closes the gate; ask {0.owner} to mend the fault or to renew it",
    "no longer fails": "no longer fails, which closes the gate; ask {0.owner} to remove the waiver",
    "no longer lacking": "no scenario lacks it any more, which closes the gate; ask {0.owner} to remove the waiver",
    "not tested": "this run did not decide it, so the waiver has no effect",
}


def load_waivers(path: Path | None, scenarios: Iterable[tuple[str, str, Sequence[str]]]) -> tuple[Waiver, ...]:
    """Reads the waivers of a run.

    `scenarios` gives the ID, configuration and requirements of each that a waiver may name.
    """
    if path is None:
        return ()
    waivers, known = read_waivers(path), list(scenarios)
    try:
        return resolved(
            waivers,
            scenario={name for name, _, _ in known},
            configuration={name for _, name, _ in known},
            requirement={
                *requirements(),
                *(requirement for _, _, requirement_ids in known for requirement in requirement_ids),
            },
        )
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None


def waivers_for(path: Path | None, entries: Iterable[Entry]) -> tuple[Waiver, ...]:
    return load_waivers(
        path, ((entry.scenario.id, entry.configuration, entry.scenario.requirements) for entry in entries)
    )


def explain_waivers(gate: Gate) -> None:
    for status in gate.waiver_statuses:
        say(printable(f"Waiver        {status.waiver.subject}: {_ADVICE[status.state].format(status.waiver)}"))


def gate_status(gate: Gate, *, complete: bool = True) -> int:
    status = gate.status or (0 if complete else 3)
    explain_waivers(gate)
    if gate.waiver_statuses:
        for gap, count in gate.unwaived_gaps.most_common():
            say(f'Not waived    gap = "{gap}", for {counted(count, "scenario")}')
        say(f"Gate          {'closed' if status else 'open'}; no waiver changes a verdict")
    return status
