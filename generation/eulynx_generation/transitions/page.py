"""What docs/state-machines.md takes from the tables: an example, the mutants, the ports and the diagrams."""

import re
from collections import defaultdict
from pathlib import Path
from textwrap import dedent

from eulynx_generation.suites import transitions
from eulynx_generation.transitions import counterexamples
from eulynx_oracle.light_signal.machines import CONTROL_ASPECT, MACHINES
from eulynx_oracle.light_signal.machines.diagram import svg
from eulynx_oracle.light_signal.machines.mutants import mutants
from eulynx_oracle.light_signal.machines.table import PORTS
from eulynx_reference.profiles import reference_profile

_NAME = "state-machines"


def files(docs: Path) -> dict[Path, str]:
    """Returns what each file should hold.

    In the page, only the text between `<!-- name -->` and `<!-- end -->` is ours.
    """
    page = docs / f"{_NAME}.md"
    parts = {"example": _example(), "diagrams": _diagrams(), "ports": _ports(), "mutants": _mutants()}
    text = re.sub(
        r"(?s)<!-- (\w+) -->\n.*?<!-- end -->",
        lambda match: f"<!-- {match[1]} -->\n{parts[match[1]]}\n<!-- end -->",
        page.read_text("utf-8"),
    )
    return {page: text} | {docs / _NAME / f"{machine.name}.svg": svg(machine) for machine in MACHINES}


def _diagrams() -> str:
    return "\n\n".join(
        f"### {machine.name}\n\n{machine.purpose}. {machine.requirement}, {len(machine.transitions)} transitions.\n\n"
        f"![State diagram of {machine.name}]({_NAME}/{machine.name}.svg)"
        for machine in MACHINES
    )


def _example() -> str:
    text = transitions.features(reference_profile(transitions.CONFIGURATIONS[0]))[f"{CONTROL_ASPECT.name}.feature"]
    scenario = next(block for block in text.split("\n\n") if "LS TR 7482 " in block)
    return f"```gherkin\n{dedent(scenario)}\n```"


def _ports() -> str:
    return "\n".join(
        ["| Name | In the standard |", "|---|---|", *(f"| `{port}` | {text} |" for port, text in PORTS.items())]
    )


def _mutants() -> str:
    equivalent, by_reason = counterexamples.load().indistinguishable, defaultdict(list)
    for name, reason in equivalent.items():
        by_reason[reason.partition(" Searched")[0]].append(f"`{name}`")
    lines = [
        f"There are {len(mutants())} mutants. {len(mutants()) - len(equivalent)} can be told from a conforming signal. "
        f"These {len(equivalent)} cannot:\n",
        "| Mutants | Why no stimulus shows them |",
        "|---|---|",
        *(f"| {', '.join(names)} | {reason} |" for reason, names in by_reason.items()),
    ]
    return "\n".join(lines)
