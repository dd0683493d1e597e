"""`--select` and `--shard`: which scenarios are meant."""

import difflib
import re
from collections.abc import Callable, Collection, Sequence

from eulynx_model.errors import UsageError
from eulynx_model.record import Scenario
from eulynx_oracle.catalogue import requirements


def selector(
    texts: Sequence[str], scenarios: Collection[Scenario], flag: str = "--select"
) -> Callable[[Scenario], bool]:
    """Makes the test for `--select`.

    With no text, everything is selected. Raises UsageError for a text that matches nothing.
    """
    chosen: set[str] = set()
    for text in texts:
        matching = {scenario.id for scenario in scenarios if _matches(text, scenario)} or _by_followed_requirements(
            text, scenarios
        )
        if not matching:
            raise UsageError(f"{flag} {text!r} matches no scenario; {_advice(text, scenarios)}")
        chosen |= matching
    return lambda scenario: not texts or scenario.id in chosen


def parse_shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise UsageError(f"--shard {text!r}: write I/N with I from 1 to N, such as 2/4")
    return int(match[1]), int(match[2])


def natural_order(scenario_id: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isascii() and part.isdigit() else (-1, part) for part in _parts(scenario_id)]


def _parts(text: str) -> list[str]:
    return re.findall(r"[^\s./]+", text.casefold())


def _matches(text: str, scenario: Scenario) -> bool:
    wanted = text.strip().casefold()
    if wanted == scenario.suite or wanted in (requirement.casefold() for requirement in scenario.requirements):
        return True
    parts = _parts(text)  # a lone word is a suite: `ls` does not mean every ID that starts with LS
    return (len(parts) > 1 or wanted == scenario.id.casefold()) and _parts(scenario.id)[: len(parts)] == parts


def _by_followed_requirements(text: str, scenarios: Collection[Scenario]) -> set[str]:
    """Selects for a requirement that only repeats others the scenarios of those others."""
    requirement = requirements().get(text.strip())
    followed = requirement.follows if requirement else ()
    direct = {scenario.id for scenario in scenarios if not set(followed).isdisjoint(scenario.requirements)}
    return direct.union(*(_by_followed_requirements(other, scenarios) for other in followed))


def _advice(text: str, scenarios: Collection[Scenario]) -> str:
    if requirement := requirements().get(text.strip()):
        if requirement.passes_if_seen:
            return f"no scenario is about it. {requirement.untestable}"
        if requirement.untestable:
            return f"no black-box test can show it. {requirement.untestable}"
        if requirement.binds == "interlocking":
            return "it binds the interlocking, and no scenario of this plan is about it; see --kind interlocking"
        return "no scenario of this plan is about it; `list requirements` says whether and how it is checked"
    suites = sorted({scenario.suite for scenario in scenarios})
    known = [
        *suites,
        *(scenario.id for scenario in scenarios),
        *(requirement for scenario in scenarios for requirement in scenario.requirements),
    ]
    nearest = "".join(f"did you mean {close_match!r}? " for close_match in difflib.get_close_matches(text, known, n=1))
    return f"{nearest}give a requirement, a scenario ID or its first parts, or one of {', '.join(suites)} (see `list`)"
