"""Lets one configuration stand in for another that lacks the means for a scenario.

A configuration is a way to test. One without `[smi]`, or on a bench with a poorer rig, takes nothing away from what
another has shown. But only the very same steps stand in, and only for requirements that apply where they passed.
A scenario that tests a part of the configuration itself, such as the aspect table, is left only to its like.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Scenario
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import skip_reason_for

_OF_THE_DEFAULT_LUMINOSITY = "LS SD 1.4.1"


class Subjects:
    """The parts of one configuration that scenarios test. A large table is written out only once."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile

    def of(self, scenario: Scenario) -> str | None:
        """Returns the part that a scenario tests, if it tests one."""
        profile = self._profile
        if scenario.suite == "rasta":
            over_ipv6 = [channel.remote.startswith("[") for channel in profile.rasta.channels]
            return f"{profile.rasta.model_dump_json(exclude={'channels', 'tls'})} {over_ipv6}"
        if scenario.suite in ("aspects", "outputs"):
            return self._table
        return profile.signal.default_luminosity if scenario.id == _OF_THE_DEFAULT_LUMINOSITY else None

    @cached_property
    def _table(self) -> str:
        return self._profile.signal.model_dump_json(include={"aspects", "outputs", "filaments"})


def applies_in(requirement_id: str, profiles: Iterable[Profile]) -> bool:
    requirement = requirements().get(requirement_id)
    conditions = requirement.applies if requirement else ()
    return any(skip_reason_for(conditions, profile) is None for profile in profiles)


def covers(others: Collection[Profile], scenario: Scenario, profile: Profile) -> bool:
    """Tells whether the scenario shows in the other configurations each requirement that it would in this one."""
    wanted = (name for name in scenario.requirements if applies_in(name, [profile]))
    return bool(others) and all(applies_in(name, others) for name in wanted)


class StandIns:
    def __init__(self, profiles: Mapping[str, Profile], outcomes: Iterable[tuple[Entry, Verdict]]) -> None:
        self._profiles = profiles
        self._subjects = {profile.configuration: Subjects(profile) for profile in profiles.values()}
        self._twins: dict[tuple[str, Sequence[str]], list[tuple[Entry, Verdict]]] = defaultdict(list)
        for entry, verdict in outcomes:
            self._twins[entry.scenario.id, entry.scenario.steps].append((entry, verdict))

    def of(self, entry: Entry) -> list[Profile]:
        """Returns the configurations that settle an entry for which its own lacks the means."""
        if entry.configuration not in self._profiles:  # a connection in a capture
            return []
        scenario, own = entry.scenario, self._profiles[entry.configuration]
        twins = [(self._profiles[twin.configuration], end) for twin, end in self._twins[scenario.id, scenario.steps]]
        passed = [profile for profile, verdict in twins if verdict is Verdict.PASS]
        if covers(passed, scenario, own):
            return passed
        if own.smi is None and "smi" in scenario.conditions:  # it says nothing on the options of SMI; the others do
            return [profile for profile, verdict in twins if profile.smi and verdict is Verdict.NOT_APPLICABLE]
        return []

    def with_its_subject(self, entry: Entry, others: Sequence[Profile]) -> list[Profile]:
        """Returns those of the others that leave nothing of this configuration untested."""

        def subject_in(profile: Profile) -> str | None:
            return self._subjects[profile.configuration].of(entry.scenario)

        return [other for other in others if subject_in(other) == subject_in(self._profiles[entry.configuration])]
