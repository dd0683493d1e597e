"""Turns the verdicts of a run, or of its forecast, into the things that would have to be added for `passed`."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator

from eulynx_fixtures.rigs.group import lack_of
from eulynx_model.profile import Profile
from eulynx_model.record import Manifest, Scenario
from eulynx_model.text import counted, some
from eulynx_model.verdicts import RequirementVerdict, ScenarioVerdict, Verdict, Verdicts
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.claims import ProductClaims
from eulynx_oracle.conditions import CONDITIONS
from eulynx_oracle.stand_ins import applies_in

_TLS = 'transport = "tls" and [rasta.tls]'
_KEYS = {
    "changeable": "luminosity_changeable = true in [signal]",
    "fixed": "luminosity_changeable = false in [signal]",
    "dark": "switchable_dark = true in [signal]",
    "nodark": "switchable_dark = false in [signal]",
    "optics": "optics = true in [signal]",
    "balise-only": "optics = false in [signal]",
    "indicator": 'a channel of the kind "indicator" in [signal.outputs], which an aspect drives',
    "eurobalise": 'a channel of the kind "eurobalise" in [signal.outputs]',
    "legacy": 'a channel of the kind "legacy" in [signal.outputs]',
    "mdm": "an [smi] section with mdm_used = true",
    "no-mdm": "mdm_used = false in [smi]",
    "async-preload": "async_preload = true in [smi]",
    "smi-in-fallback": "works_in_fallback = true in [smi]",
    "harmless": "[element.harmless]",
    "other-versions": "other_versions in [interlocking]",
    "udp": 'transport = "udp" in [rasta]',
    "tls": _TLS,
    "tls-default": f"{_TLS}, with the default times",
    "tls-reduced-heartbeat": f"{_TLS}, with t_h_ms = 600 and t_seq_ms = 50",
    "tls-fast-timeout": f"{_TLS}, with t_max_ms = 1000 and t_seq_ms = 50",
}
"""What makes a condition hold."""
_VARIANTS = {"Eu.SCI.147": ("udp",), "Eu.SCI.148": ("tls",)}
"""They bind every product, and only one transport shows each."""
_OF_THE_TABLE = {
    "Eu.LS.6090": "A channel in [signal.outputs], with `outputs` on an aspect that drives it",
    "Eu.LS.6093": "An aspect with route_rules that change a channel of [signal.outputs]",
}
"""Their scenarios are generated only from a table that has this."""
_IP_VERSIONS = {"IPv4": "192.0.2.7:8888", "IPv6": "[2001:db8::7]:8888"}
_SETTLED = (Verdict.PASS, Verdict.NOT_APPLICABLE)
_UNSELECTED = "What was not selected"


def lacks_of(manifest: Manifest, verdicts: Verdicts) -> list[str]:
    """Returns a sentence for each lack, with what waits for it. There is none exactly if the result is `passed`."""
    if verdicts.result == "passed":
        return []
    if verdicts.national_result:  # what is counted apart keeps nothing from `passed`
        of_eulynx = {
            "scenarios": tuple(row for row in verdicts.scenarios if row.origin != "user"),
            "requirements": tuple(row for row in verdicts.requirements if row.id in requirements()),
        }
        verdicts = verdicts.model_copy(update=of_eulynx)
    scenarios = {(entry.scenario.id, entry.configuration): entry.scenario for entry in manifest.entries}
    unpassed = [row for row in verdicts.scenarios if row.verdict not in _SETTLED]
    least: dict[Hashable, tuple[ScenarioVerdict, list[str]]] = {}
    explained = {transition for row in verdicts.scenarios for transition in row.transitions}
    for row in unpassed:  # of the configurations that lack the means for one scenario, only the nearest needs them
        scenario = scenarios[row.id, row.configuration]
        explained.update(row.requirements, scenario.transitions)
        things = _things_for(row, scenario, manifest.profiles[row.configuration])
        key = (row.id, scenario.steps, row.verdict)
        if key not in least or len(things) < len(least[key][1]):
            least[key] = row, things
    waiting: dict[str, list[ScenarioVerdict]] = defaultdict(list)
    for row, things in least.values():
        for thing in things:
            waiting[thing].append(row)
    lacks = list(_for_requirements(manifest, verdicts, explained, is_partial=_UNSELECTED in waiting))
    for thing, rows in sorted(waiting.items(), key=lambda pair: ("smi" in pair[1][0].suite, -len(pair[1]))):
        places = some(list(dict.fromkeys(row.configuration for row in rows)), 3)
        where = f" (in {places})" if len(manifest.profiles) > 1 else ""
        lacks.append(f"{thing}{where}: {_needed_by(list(dict.fromkeys(row.id for row in rows)), 'scenario')}")
    return lacks or ["A scenario that passes"]


def _things_for(row: ScenarioVerdict, scenario: Scenario, profile: Profile) -> list[str]:
    """Names all that a scenario waits for. Its verdict gives only the first reason."""
    if row.verdict is not Verdict.NOT_RUN:
        return [f"A pass, where the verdict is {row.verdict}"]
    if not row.selected:
        return [_UNSELECTED]
    conditions = (CONDITIONS[name] for name in scenario.conditions)
    unmet = [one.reason for one in conditions if one.otherwise is Verdict.NOT_RUN and not one.holds(profile)]
    reason = (row.reason or "").rpartition("; observed: ")[2]
    of_the_rig = [lack_of([need]) for need in scenario.needs if lack_of([need]).partition(" that ")[2] in reason]
    things = (words.removeprefix("needs ") for words in unmet or of_the_rig or re.split(r"; (?=needs )", reason))
    return [thing[0].upper() + thing[1:] if re.match(r"(?:an?|two|the) ", thing) else thing for thing in things]


def _for_requirements(
    manifest: Manifest, verdicts: Verdicts, explained: set[str], *, is_partial: bool
) -> Iterator[str]:
    """Yields what open requirements wait for, apart from the scenarios that have `explained` some."""
    claims = ProductClaims(manifest.profiles.values())
    left_open = {row.id: row for row in verdicts.requirements if row.testable and row.verdict not in _SETTLED}
    waiting = defaultdict(list)
    for row in left_open.values():
        things = list(dict.fromkeys(_configurations_for(row, manifest, claims, explained)))
        requirement = requirements().get(row.id)
        follows = requirement is not None and not left_open.keys().isdisjoint(requirement.follows)
        if not (things or follows or is_partial or row.id in explained):
            things = [_way_to(row.id, manifest) or f"Evidence ({row.reason})"]
        for thing in things:
            waiting[thing].append(row.id)
    return (f"{thing}: {_needed_by(ids, 'requirement')}" for thing, ids in waiting.items())


def _needed_by(ids: list[str], noun: str) -> str:
    return f"for {counted(len(ids), noun)} ({some(ids, 2)})"


def _configurations_for(
    row: RequirementVerdict, manifest: Manifest, claims: ProductClaims, explained: set[str]
) -> Iterator[str]:
    """Yields the further configurations that a requirement waits for."""
    requirement, profiles = requirements().get(row.id), manifest.profiles.values()
    if requirement is None or row.verdict is not Verdict.NOT_RUN:
        return
    conditions = _VARIANTS.get(row.id, requirement.applies)
    if absent := [name for name in conditions if name in claims.lacking]:
        yield f"A product that offers {CONDITIONS[absent[0]].subject}, which is mandatory (claims.lacks)"
    elif row.id in _VARIANTS or not applies_in(row.id, profiles):
        unmet = [name for name in conditions if not any(map(CONDITIONS[name].holds, profiles))]
        if unmet or row.id not in _VARIANTS:
            yield _configuration_with(unmet or list(conditions))
    if row.id in _OF_THE_TABLE and row.id not in explained:
        yield _OF_THE_TABLE[row.id]
    for part in requirement.parts:
        if part not in _IP_VERSIONS and part not in explained:
            yield _way_to(part, manifest) or f"A configuration that shows {part}"
        elif part in _IP_VERSIONS and part in (row.reason or ""):
            yield f'A configuration over {part} (addresses such as "{_IP_VERSIONS[part]}" in rasta.channels)'


def _way_to(shown: str, manifest: Manifest) -> str | None:
    """Says what the scenario that shows a transition or a requirement asks for."""
    scenarios, profiles = (entry.scenario for entry in manifest.entries), manifest.profiles.values()
    for scenario in (one for one in scenarios if shown in (*one.transitions, *one.requirements)):
        if unmet := [name for name in scenario.conditions if not any(map(CONDITIONS[name].holds, profiles))]:
            return _configuration_with(unmet)
        if scenario.needs and shown in scenario.transitions:
            return lack_of(scenario.needs).replace("needs a", "A", 1)
    return None


def _configuration_with(conditions: list[str]) -> str:
    wanted = (CONDITIONS[name].subject + (f" ({_KEYS[name]})" if name in _KEYS else "") for name in conditions)
    return f"A configuration for {' and '.join(wanted)}"
