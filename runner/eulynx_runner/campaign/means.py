"""Says from a profile alone what its bench will lack for a scenario. `list`, `plan` and `--once` all ask here."""

import re
from collections.abc import Iterable, Iterator

from eulynx_fixtures.rigs.group import lack_of
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_generation.suites import lock_out
from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Scenario, SkipReason
from eulynx_model.rig import NEEDED_FOR, SEEING, Action, Capability, RigRequest
from eulynx_model.verdicts import Verdict
from eulynx_oracle.conditions import WHERE_THE_RIG_CAN
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_runner.campaign.durations import in_bench_order

_LOOKS = re.compile(r" show|comes to rest|state tables|has taken transition")
_NATIONAL = {"fallback_lamps": "national aspect for fallback", "unpowered_lamps": "national aspect for no voltage"}
_BREAKS = re.compile(r'(?:filament (\d) of )?the (lamp|output) "([^"]+)" (?:fails|has failed)')
_SEEN_DEADLINES = {ids.COMMAND_DEADLINE, ids.RESTRICTIVE_DEADLINE, ids.REPORT_DEADLINE}


class Means:
    def __init__(self, profile: Profile, due: Iterable[Entry] = ()) -> None:
        """Of what is `due`, a scenario may keep later ones from starting."""
        self._rigs = rigs = make_rigs(profile)
        self._signal, self._has_lamps = profile.signal, profile.signal.optics and not profile.is_interlocking
        self.is_known = all(rig.declared is not None for rig in rigs)
        """False if a rig tells what it can do only when it is asked. It is then taken to do everything."""
        self._can = {able for rig in rigs for able in rig.declared or ()} if self.is_known else set(Capability)
        watchers = (rig for rig in rigs if not SEEING.isdisjoint(rig.declared or ()))
        self._watches_always = all(rig.declares_continuous for rig in watchers)
        own = in_bench_order(entry for entry in due if entry.configuration == profile.configuration)
        locking = [entry.scenario for entry in own if entry.scenario.suite == lock_out.SUITE]
        self._locked_out = [scenario.id for scenario in locking if self._can.issuperset(scenario.needs)][1:]

    def can(self, capability: Capability) -> bool:
        return capability in self._can

    def to_start(self, scenario: Scenario) -> SkipReason | None:
        """Says why the scenario will not start."""
        needs = (*scenario.needs, Capability.CLEAR_ERROR) if scenario.id in self._locked_out else scenario.needs
        if lacking := [capability for capability in needs if capability not in self._can]:
            verdict = Verdict.NOT_APPLICABLE if WHERE_THE_RIG_CAN in scenario.conditions else Verdict.NOT_RUN
            return SkipReason(verdict=verdict, reason=lack_of(lacking))
        return None

    def to_pass(self, scenario: Scenario) -> list[str]:
        """Says what will keep a scenario that starts from passing."""
        steps, cited = "\n".join(scenario.steps[1:]), set(scenario.requirements)
        looks = self._has_lamps and bool(_LOOKS.search(steps))
        wanted = {
            Capability.SEE_LAMPS: looks,
            Capability.SEE_LUMINOSITY: looks and ids.CONTROL_LUMINOSITY in cited,
            Capability.SEE_OUTPUTS: "its outputs" in steps,
        }
        lacks = [lack_of([sense]) for sense, needed in wanted.items() if needed and sense not in self._can]
        if looks and not self._watches_always and cited & _SEEN_DEADLINES:
            lacks.append("needs a rig that watches all the time; a single look proves no deadline")
        undeclared = (key for key, words in _NATIONAL.items() if words in steps and getattr(self._signal, key) is None)
        return [*self._unwired(steps), *lacks, *(f"needs {key} in [signal]" for key in undeclared)]

    def _unwired(self, steps: str) -> Iterator[str]:
        """Yields what is lacking for a lamp or an output by name, on a rig that can break others."""
        for filament, part, name in dict.fromkeys(_BREAKS.findall(steps)) if self.is_known else ():
            whole = Action.BREAK_LAMP if part == "lamp" else Action.BREAK_OUTPUT
            action, target = (Action.BREAK_FILAMENT, f"{name}#{filament}") if filament else (whole, name)
            request = RigRequest(action=action, target=target)
            lacks = [rig.lacks(request) for rig in self._rigs if NEEDED_FOR[action] in (rig.declared or ())]
            if lacks and all(lacks):
                yield str(lacks[0])

    def suffice_for(self, scenario: Scenario) -> bool:
        return not (self.to_start(scenario) or self.to_pass(scenario))
