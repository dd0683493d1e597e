"""`--once`: leaves out of a plan what another configuration shows as well.

A scenario runs where it is quickest, and again wherever a requirement, its own steps or its subject are others.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence

from eulynx_generation import suites
from eulynx_model.discovery import import_modules
from eulynx_model.profile import Profile
from eulynx_model.record import Entry
from eulynx_oracle.stand_ins import Subjects, covers
from eulynx_runner.campaign.means import Means

FOR_FIXED_LUMINOSITY_TOO = ("LS SD 1.4.4", "LS SD 1.4.8", "LS SD 1.4.12")
"""These diagrams hold "due to a fault of the Luminosity or an unchangeable set Luminosity"."""


def without_repeats(entries: Sequence[Entry], profiles: Mapping[str, Profile], shown: Collection[Entry]) -> list[Entry]:
    """Returns the entries that are still needed beside those `shown` earlier.

    What cannot pass in its configuration stays, so it weighs on the verdicts just as it would in the whole campaign.
    """
    means = {name: Means(profile) for name, profile in profiles.items()}
    by_id = {generator.SUITE for generator in import_modules(suites.__name__) if generator.ONCE}
    due = [entry for entry in entries if entry.selected and not entry.ruling]
    able = [entry for entry in due if means[entry.configuration].suffice_for(entry.scenario)]
    # Only the same steps can stand in for an entry that lacks the means, so those must be run somewhere.
    kept = {(entry.scenario.id, entry.configuration) for entry in able}
    wanting = {
        entry.scenario.id
        for entry in entries
        if entry.selected and (entry.scenario.id, entry.configuration) not in kept and _is_open(entry)
    }
    subjects = {name: Subjects(profile) for name, profile in profiles.items()}

    def trial(entry: Entry) -> Hashable:
        scenario, profile = entry.scenario, profiles[entry.configuration]
        if scenario.origin == "generated" and scenario.suite in by_id and scenario.id not in wanting:
            # Its steps follow the configuration, and what it shows does not. But an unknown rig may not manage them.
            steps: Hashable = None if means[entry.configuration].is_known else repr(profile.rigs)
        else:
            steps = scenario.steps
        fixed = scenario.id in FOR_FIXED_LUMINOSITY_TOO and not profile.signal.luminosity_changeable
        return scenario.id, steps, fixed, subjects[entry.configuration].of(scenario)

    tried: dict[Hashable, list[Profile]] = defaultdict(list)
    for entry in shown:
        tried[trial(entry)].append(profiles[entry.configuration])
    repeats: dict[tuple[str, str], Entry] = {}
    for entry in sorted(able, key=lambda entry: _cost(entry, profiles[entry.configuration])):
        profile, others = profiles[entry.configuration], tried[trial(entry)]
        if covers(others, entry.scenario, profile):
            repeats[entry.scenario.id, entry.configuration] = entry
        else:
            others.append(profile)
    # A configuration counts as tested, so something must be seen to work in it.
    busy = {entry.configuration for entry in able if (entry.scenario.id, entry.configuration) not in repeats}
    for key, entry in sorted(repeats.items(), key=lambda repeat: repeat[1].scenario.restarts):
        if entry.configuration not in busy:
            busy.add(entry.configuration)
            del repeats[key]
    return [entry for entry in entries if (entry.scenario.id, entry.configuration) not in repeats]


def _is_open(entry: Entry) -> bool:
    return entry.ruling is None or entry.ruling.verdict == "not-run"


def _cost(entry: Entry, profile: Profile) -> float:
    """Prefers the configuration that boots first, and otherwise leaves the order of the profiles."""
    return profile.start_up_s if entry.scenario.restarts else 0
