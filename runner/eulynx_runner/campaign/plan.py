"""Which scenario is to run in which configuration, and why another is not. It touches no device."""

import socket
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from eulynx_generation import suites
from eulynx_model.collector import collecting_seldom
from eulynx_model.discovery import import_modules
from eulynx_model.errors import UsageError
from eulynx_model.kinds import GENERIC_KINDS, Kind
from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Scenario, SkipReason
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.conditions import CHAINED, skip_reason_for
from eulynx_reference.profiles import reference_profile
from eulynx_runner.campaign.once import FOR_FIXED_LUMINOSITY_TOO, without_repeats
from eulynx_runner.features.reading import read_feature, suite_scenarios, with_unique_ids
from eulynx_runner.features.selection import natural_order, selector
from eulynx_runner.features.table_needs import lack_in

SUITES = (
    "ls",
    "aspects",
    "outputs",
    "transitions",
    "timing",
    "races",
    "endurance",
    "pdi",
    "robustness",
    "interlocking",
    "element",
    "rasta",
    "smi",
    "lock-out",
)
_KINDS_OF: dict[str, Sequence[Kind]] = {
    "interlocking": ["interlocking"],
    "lock-out": ["interlocking"],
    "element": GENERIC_KINDS,
}
"""The written suites that are not the light signal's. Other kinds get theirs of those from generators."""

DEFAULT_CONFIGURATIONS = (
    "day-changeable-stepwise-dark",
    "night-fixed-direct-nodark",
    "day-changeable-stepwise-dark-outputs",
    "day-changeable-stepwise-dark-balise",
    "day-changeable-stepwise-dark-two",
    "day-changeable-stepwise-dark-mixed",
    "day-changeable-stepwise-dark-mdm",
    "day-changeable-stepwise-dark-smi",
    "day-changeable-stepwise-dark-tls",
)
"""With no profile, a written scenario runs in as few of these as its conditions and its requirements allow."""

INTERLOCKING_CONFIGURATIONS = ("interlocking", "interlocking-two-versions")
"""The same for `--kind interlocking`."""

_REPEATS = {
    # A project's MD4 key, and the red of stop as the fallback aspect.
    "day-changeable-stepwise-dark-bare-red-keyed": ("LS SD 1.4", "LS SD 2.3", "RASTA 2", "RASTA 4"),
    # Only a device that dials shows when it tries again (Eu.SCI.44). IPv6 is mandatory (Eu.PoS.1005).
    "day-changeable-stepwise-dark-ipv6-dials": ("RASTA 1.2", "RASTA 1.5"),
    "night-fixed-direct-nodark": FOR_FIXED_LUMINOSITY_TOO,
    # Two telegrams at once show how many go into one packet (Eu.SCI.170).
    "interlocking-dials-tls-ipv6": ("IL SD 1.1.1", "IL SD 1.2.3"),
}
"""Configurations in which the default run repeats the scenarios that meet what is special about them."""
_NOT_REPEATED = "ls/after_power_on.feature"
"""Each of its scenarios costs a start, and differs from one that is repeated only in when the fault strikes."""

IN_A_CHAIN = SkipReason(
    verdict=Verdict.NOT_APPLICABLE, reason="a scenario `LS AT chain` holds this case; select its ID to run it alone"
)

Pair = tuple[Scenario, Profile]


@dataclass(frozen=True)
class Plan:
    profiles: Mapping[str, Profile]
    entries: tuple[Entry, ...]

    @property
    def due(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.selected and entry.ruling is None]


@collecting_seldom()
def make_plan(
    profiles: Sequence[Profile],
    features: Path,
    *,
    select: Sequence[str] = (),
    shard: tuple[int, int] | None = None,
    added: Sequence[Scenario] = (),
    once: bool = False,
    earlier: Plan | None = None,
    kind: Kind | None = None,
) -> Plan:
    """Plans a run. No `profiles` means the reference device. Generated features are written below `features`.

    `earlier` holds the configurations of a run that these extend, and its entries that need no repeat.
    """
    earlier = earlier or Plan({}, ())
    for profile in profiles:  # a capture can be checked with such a profile, but no command can be sent
        if 0 in profile.signal.national_bytes:
            raise UsageError(f"{profile.configuration}: signal.national_bytes may not hold 00; FE means no information")
    kind = kind_of([*earlier.profiles.values(), *profiles], kind)
    own = (scenario for scenario in suite_scenarios() if kind in _KINDS_OF.get(scenario.suite, ["light-signal"]))
    written = with_unique_ids([*own, *added])
    pairs = (
        _for_profiles(profiles, written, features, len(earlier.profiles) + 1)
        if profiles
        else _for_reference(kind, written, features)
    )
    pairs.sort(key=lambda pair: _position(pair[0]))
    is_selected = selector(select, [scenario for scenario, _ in pairs])
    entries = [
        Entry(
            scenario=scenario,
            configuration=profile.configuration,
            selected=is_selected(scenario),
            ruling=skip_reason_for(scenario.conditions, profile)
            or lack_in(scenario.steps, profile.signal)
            or _left_to_a_chain(scenario, select),
        )
        for scenario, profile in pairs
    ]
    used = {profile.configuration: profile for profile in (*profiles, *(profile for _, profile in pairs))}
    if once and profiles:
        entries = without_repeats(entries, {**earlier.profiles, **used}, earlier.entries)
    return Plan(used, tuple(_shard_of(entries, shard) if shard else entries))


def _left_to_a_chain(scenario: Scenario, select: Sequence[str]) -> SkipReason | None:
    group = natural_order(scenario.id.partition("/")[0]) if CHAINED in scenario.conditions else None
    return IN_A_CHAIN if group and all(natural_order(text)[: len(group)] != group for text in select) else None


def kind_of(profiles: Sequence[Profile], wanted: Kind | None = None) -> Kind:
    """Returns the kind of the device. Raises UsageError unless the profiles and `--kind` agree on it."""
    kinds = list(dict.fromkeys([*(profile.kind for profile in profiles), *filter(None, [wanted])]))
    if len(kinds) > 1:
        raise UsageError(
            f"one run tests one device, but this one has the kinds {' and '.join(kinds)}; see `kind` in each profile"
        )
    return kinds[0] if kinds else "light-signal"


def generate(generator: ModuleType, profile: Profile, features: Path, subfolder: str) -> Iterator[Scenario]:
    """Writes a generated suite below `features`, and reads it back as any other feature would be."""
    for name, text in generator.features(profile).items():
        relative = f"generated/{subfolder}/{name}"
        (features / relative).parent.mkdir(parents=True, exist_ok=True)
        (features / relative).write_text(text, encoding="utf-8")
        yield from read_feature(features, relative, generator.SUITE or name.partition("/")[0], "generated")


def _for_profiles(profiles: Sequence[Profile], written: Sequence[Scenario], features: Path, first: int) -> list[Pair]:
    pairs: list[Pair] = []
    for number, profile in enumerate(profiles, first):
        generators = _generators_for(profile.kind)
        generated = [
            scenario for generator in generators for scenario in generate(generator, profile, features, str(number))
        ]
        pairs += [(scenario, profile) for scenario in with_unique_ids([*written, *generated])]
    return pairs


def _generators_for(kind: Kind) -> list[ModuleType]:
    generators = import_modules(suites.__name__)
    return [generator for generator in generators if kind in getattr(generator, "DEVICE_KINDS", ("light-signal",))]


def _reference_on_this_machine(configuration: str) -> Profile:
    """Many containers have no IPv6. Eu.PoS.1005 is then not run."""
    return reference_profile(configuration if _has_ipv6_loopback() else configuration.replace("-ipv6", ""))


def _has_ipv6_loopback() -> bool:
    try:
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as probe:
            probe.bind(("::1", 0))
    except OSError:
        return False
    return True


def _for_reference(kind: Kind, written: Sequence[Scenario], features: Path) -> list[Pair]:
    names = {"light-signal": DEFAULT_CONFIGURATIONS, "interlocking": INTERLOCKING_CONFIGURATIONS}.get(kind, (kind,))
    candidates = [reference_profile(name) for name in names]
    pairs = [(scenario, profile) for scenario in written for profile in _enough_for(scenario, candidates)]
    for configuration, selection in _REPEATS.items():
        special, meets = _reference_on_this_machine(configuration), selector(selection, suite_scenarios())
        pairs += [
            (scenario, special)
            for scenario in written
            if special.kind == kind
            and meets(scenario)
            and scenario.feature != _NOT_REPEATED
            and not skip_reason_for(scenario.conditions, special)
        ]
    for generator in _generators_for(kind):
        taken: set[str] = set()
        for profile in (_reference_on_this_machine(name.format(kind=kind)) for name in generator.CONFIGURATIONS):
            generated = generate(generator, profile, features, profile.configuration)
            fresh = [
                scenario
                for scenario in generated
                if scenario.id not in taken and not skip_reason_for(scenario.conditions, profile)
            ]
            pairs += [(scenario, profile) for scenario in fresh]
            taken |= {scenario.id for scenario in fresh if generator.ONCE}
    return pairs


def _enough_for(scenario: Scenario, candidates: Sequence[Profile]) -> list[Profile]:
    """Picks the first configuration that fits, and another for each requirement that does not apply there."""
    fitting = [profile for profile in candidates if not skip_reason_for(scenario.conditions, profile)] or [
        candidates[0]
    ]
    chosen = [fitting[0]]
    for requirement in filter(None, map(requirements().get, scenario.requirements)):
        if all(skip_reason_for(requirement.applies, profile) for profile in chosen):
            chosen += [profile for profile in fitting if not skip_reason_for(requirement.applies, profile)][:1]
    return chosen


def _position(scenario: Scenario) -> tuple[int, bool, list[tuple[int, str]]]:
    suite = SUITES.index(scenario.suite) if scenario.suite in SUITES else len(SUITES)
    draws = any(name in requirements() and requirements()[name].diagram for name in scenario.requirements)
    return suite, not draws, natural_order(scenario.id)


def _shard_of(entries: Sequence[Entry], shard: tuple[int, int]) -> list[Entry]:
    """Selects one shard's entries.

    What is due is dealt out in turn, so every machine with the same profiles and release deals alike.
    """
    dealt, turn = [], 0
    for entry in entries:
        if entry.selected and entry.ruling is None:
            entry, turn = entry.model_copy(update={"selected": turn % shard[1] == shard[0] - 1}), turn + 1
        dealt.append(entry)
    return dealt
