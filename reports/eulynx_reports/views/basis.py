"""What the verdicts rest on: who and what took part, the parameters, and the readings in force."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TypeVar

from pydantic import BaseModel

from eulynx_codecs import sci
from eulynx_model.kinds import GENERIC_KINDS
from eulynx_model.profile import Profile
from eulynx_model.profile.identity import Device, Laboratory
from eulynx_model.profile.rasta import TLS_PROFILES, WITHHELD, Rasta
from eulynx_model.profile.signal import Aspect
from eulynx_model.profile.timing import Limits, Timers
from eulynx_model.record import Attempt, RigRecord
from eulynx_model.text import some
from eulynx_oracle.catalogue import Document, Reading, documents, readings, requirements
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, MACHINES, Machine
from eulynx_reports.views.evidence import Case, Evidence
from eulynx_reports.views.wording import milliseconds

T = TypeVar("T", bound=Hashable)

_RASTA = ("t_max_ms", "t_h_ms", "t_seq_ms", "n_send_max", "mwa", "n_max_packet", "n_defer", "safety_code", "check_code")


@dataclass(frozen=True)
class _KindBasis:
    """How the basis of a kind's verdicts differs from a light signal's."""

    machines: tuple[Machine, ...] = MACHINES
    """Those whose transitions the record names."""
    foreign_documents: tuple[str, ...] = ()
    """Those that we do not hold, and that are about other kinds."""
    unused_keys: tuple[str, ...] = ()
    """Keys of the profile on which no verdict rests."""
    meanings: tuple[tuple[str, str], ...] = ()
    """Of the keys whose description speaks of a light signal."""


_OF_AN_INTERLOCKING = _KindBasis(
    machines=(),
    foreign_documents=("Eu.Doc.76", "Eu.Doc.77", "Eu.Doc.78", "Eu.Doc.94"),
    unused_keys=(
        *(f"timers.{key}" for key in Timers.model_fields if key != "pdi_connection_s"),
        "limits.fault_detection_s",
        "limits.connection_loss_s",
        "signal.lamp_break_noticed",
    ),
    meanings=(
        ("limits.boot_s", "The interlocking's time to start"),
        ("limits.answer_s", "From a telegram or an act of the operator to its effect"),
        ("limits.timer_tolerance_s", "How far Con_tmax_PDI_Connection may be off"),
    ),
)
_OF_ANY_ELEMENT = _KindBasis(
    machines=tuple(machine for machine in MACHINES if machine not in LIGHT_SIGNAL),
    foreign_documents=("Eu.Doc.37", "Eu.Doc.78"),
    meanings=(("limits.connection_loss_s", "From the end of the PDI connection to the reaction"),),
)


def _basis_of(kind: str | None) -> _KindBasis:
    return _OF_ANY_ELEMENT if kind in GENERIC_KINDS else _OF_AN_INTERLOCKING if kind == "interlocking" else _KindBasis()


@dataclass(frozen=True)
class Parameter:
    key: str
    value: str
    standard: str
    meaning: str


def devices(evidence: Evidence) -> list[Device]:
    """Lists the units that the profiles declare, and those that the attempts ran on."""
    manifest = evidence.manifest
    merged = (device for source in manifest.merged_from for device in source.devices)
    units = (
        indexed.profile.device.model_copy(update={"serial": indexed.attempt.serial})
        for indexed in evidence.attempts
        if indexed.profile and indexed.attempt.serial is not None
    )
    return list(dict.fromkeys([*(profile.device for profile in manifest.profiles.values()), *merged, *units]))


def laboratories(evidence: Evidence) -> list[Laboratory]:
    manifest = evidence.manifest
    merged = (laboratory for source in manifest.merged_from for laboratory in source.laboratories)
    named = filter(None, (indexed.attempt.laboratory for indexed in evidence.attempts))
    return list(dict.fromkeys([*(profile.laboratory for profile in manifest.profiles.values()), *merged, *named]))


def lane_in_words(attempt: Attempt) -> str:
    """Names an attempt's lane, with its unit and operator."""
    names = {"unit": attempt.serial, "operator": attempt.laboratory and attempt.laboratory.operator}
    declared = ", ".join(f"{role} {name}" for role, name in names.items() if name)
    return f"{attempt.lane} ({declared})" if declared else attempt.lane


def declared_identities(profile: Profile) -> list[str]:
    if not profile.is_interlocking:
        return element_identities(profile)
    versions = (profile.sci.pdi_version, *profile.interlocking_settings.other_versions)
    return [_identity(profile.sci.interlocking_id, version) for version in versions]


def element_identities(profile: Profile) -> list[str]:
    """Lists the field elements of a profile. Toward an interlocking, the bench plays them."""
    own = profile.sci
    return [
        _identity(subsystem.technical_id, getattr(subsystem, "pdi_version", own.pdi_version), subsystem.checksum)
        for subsystem in profile.subsystems
    ]


def reported_identities(evidence: Evidence) -> dict[str, list[str]]:
    """Lists by configuration, what the device said of itself when it accepted or asked for a version check."""
    reported: dict[str, dict[str, None]] = defaultdict(dict)
    for indexed in evidence.attempts:
        for told in indexed.version_checks:
            if isinstance(told, sci.MsgPdiVersionCheck) and told.checksum:
                identity = _identity(told.sender, told.pdi_version, told.checksum)
            elif isinstance(told, sci.CdPdiVersionCheck) and evidence.verdicts.kind == "interlocking":
                identity = _identity(told.sender, told.pdi_version)
            else:
                continue
            reported[indexed.attempt.configuration][identity] = None
    return {name: list(identities) for name, identities in reported.items()}


def _identity(technical_id: str, version: int, checksum: bytes | None = None) -> str:
    return f"{technical_id}, PDI version {version}" + ("" if checksum is None else f", checksum {checksum.hex()}")


@dataclass(frozen=True)
class RigUse:
    rig: RigRecord
    lanes: str
    offset: str


def rigs(evidence: Evidence) -> list[RigUse]:
    """Lists the rigs that took part.

    A rig's clock is measured again and again. Lanes need not share a clock, so each offset is one lane's.
    """
    seen: dict[RigRecord, dict[str, RigRecord]] = defaultdict(dict)
    for indexed in evidence.attempts:
        lane = lane_in_words(indexed.attempt)
        for rig in indexed.attempt.rigs:
            by_lane = seen[RigRecord(kind=rig.kind, info=rig.info)]
            known = by_lane.get(lane, rig)
            by_lane[lane] = max(known, rig, key=lambda rig: rig.clock_uncertainty_s)
    return [RigUse(rig, some(by_lane, 8), _offset(by_lane)) for rig, by_lane in seen.items()]


def _offset(by_lane: dict[str, RigRecord]) -> str:
    lane, rig = max(by_lane.items(), key=lambda item: item[1].clock_uncertainty_s)
    return f"{rig.clock_offset_s:.4f} s ± {milliseconds(rig.clock_uncertainty_s)} ms in lane {lane}, the least certain"


def nonstandard_parameters(evidence: Evidence) -> dict[Parameter, str]:
    """Returns each parameter that is not the standard's, with the configurations that have it so."""
    return _in_use(evidence, _nonstandard)


def declared_limits(evidence: Evidence) -> dict[Parameter, str]:
    return _in_use(evidence, lambda profile: _parameters("limits", profile.limits, Limits.model_fields))


def _in_use(evidence: Evidence, parameters_of: Callable[[Profile], Iterable[Parameter]]) -> dict[Parameter, str]:
    """Sorts by key the parameters on which verdicts about this kind of device rest, and words them for it."""
    own = _basis_of(evidence.verdicts.kind)
    return {
        replace(parameter, meaning=dict(own.meanings).get(parameter.key, parameter.meaning)): where
        for parameter, where in sorted(_users(evidence, parameters_of).items(), key=lambda item: item[0].key)
        if parameter.key not in own.unused_keys
    }


def documents_in_force(evidence: Evidence) -> list[Document]:
    """Lists the documents that have a row in the verdicts, and those that we lack and that bear on the kind."""
    rows = filter(None, (requirements().get(row.id) for row in evidence.verdicts.requirements))
    cited = {name for row in rows for name in (row.document, *row.rests_on)}
    foreign = _basis_of(evidence.verdicts.kind).foreign_documents
    return [
        document
        for name, document in documents().items()
        if name in cited or not (document.edition_used or name in foreign)
    ]


def aspect_tables(evidence: Evidence) -> dict[tuple[tuple[str, ...], ...], str]:
    """Returns the rows of each aspect table, with the configurations that have it."""
    return _users(
        evidence, lambda profile: [tuple(map(_aspect_row, profile.signal.aspects))] * (not profile.is_generic)
    )


def _aspect_row(aspect: Aspect) -> tuple[str, ...]:
    def outputs(values: dict[str, str]) -> str:
        return ", ".join(f"{channel} = {value}" for channel, value in values.items())

    degradations = [
        f"{rule.to} if "
        + " and ".join(
            [f"{rule.lamp} is broken"] * bool(rule.lamp) + [f"byte 49 is {rule.information}"] * bool(rule.information)
        )
        for rule in aspect.degradation_rules
    ]
    routes = [f"on route {rule.route}: {outputs(rule.outputs)}" for rule in aspect.route_rules]
    return (
        aspect.name,
        aspect.vector.hex(" "),
        ", ".join([*aspect.lamps, *(f"{lamp} (flashing)" for lamp in aspect.flashing)]),
        "; ".join(filter(None, [*degradations, aspect.degrades_to])),
        "; ".join(filter(None, [outputs(aspect.outputs), *routes])),
        ", ".join(aspect.no_more_permissive_than),
    )


def settings(evidence: Evidence) -> dict[str, list[str]]:
    """Returns the lines of the profiles without aspects and unused keys, by the configurations that share them."""
    shared: dict[str, list[str]] = defaultdict(list)
    without: dict[str, set[str]] = defaultdict(set, signal={"aspects"})
    for section, _, key in (key.partition(".") for key in _basis_of(evidence.verdicts.kind).unused_keys):
        without[section].add(key)
    for line, where in _users(
        evidence, lambda profile: profile_lines(profile, {**without, "signal": profile.is_generic or without["signal"]})
    ).items():
        shared[where].append(line)
    return dict(sorted(shared.items(), key=lambda item: item[0] != "all"))


def _users(evidence: Evidence, values_of: Callable[[Profile], Iterable[T]]) -> dict[T, str]:
    """Returns each value that the profiles give, with the configurations that have it."""
    profiles, users = evidence.manifest.profiles, defaultdict(list)
    for name, profile in profiles.items():
        for value in values_of(profile):
            users[value].append(name)
    return {value: "all" if len(names) == len(profiles) else ", ".join(names) for value, names in users.items()}


def _nonstandard(profile: Profile) -> Iterator[Parameter]:
    rasta = profile.rasta
    candidates = [
        *_parameters("timers", profile.timers, Timers.model_fields),
        *_parameters("rasta", rasta, (*_RASTA, "client"), TLS_PROFILES.get(rasta.tls_profile or "", {})),
        *_parameters("sci", profile.sci, ["pdi_version"] * (not profile.is_generic)),
        *_parameters("signal", profile.signal, ["lamp_break_noticed"]),
        *_parameters("options", profile.options, ["timing_repetitions", "random_telegrams"]),
        Parameter("rasta.channels", str(len(rasta.channels)), "2", "Redundant channels"),
    ]
    yield from (parameter for parameter in candidates if parameter.value != parameter.standard)
    if rasta.transport not in ("udp", "tls"):
        yield Parameter("rasta.transport", rasta.transport, "udp or tls", "What carries RaSTA")
    if rasta.md4_key == WITHHELD:
        yield Parameter(
            "rasta.md4_key", WITHHELD, "set by the project", Rasta.model_fields["md4_key"].description or ""
        )


def _parameters(
    section: str, values: BaseModel, keys: Iterable[str], standard: dict[str, int] | None = None
) -> Iterator[Parameter]:
    for key in keys:
        field = type(values).model_fields[key]
        pair = (getattr(values, key), (standard or {}).get(key, field.default))
        value, default = (f"{setting:g}" if isinstance(setting, int | float) else str(setting) for setting in pair)
        yield Parameter(f"{section}.{key}", value, default, field.description or "")


def readings_in_force(evidence: Evidence) -> list[tuple[Reading, int]]:
    """Lists the readings that were used, each with the number of scenarios that rest on it."""
    users = defaultdict(set)
    for case in evidence.cases:
        for finding in case.decisive.judgement.findings if case.decisive else ():
            for label in finding.readings:
                users[label].add(case.number)
    return [(reading, len(users[label])) for label, reading in readings().items() if label in users]


def machines(evidence: Evidence) -> tuple[Machine, ...]:
    """Returns the device's state machines, as far as the record counts their transitions. A capture's counts none."""
    return () if evidence.manifest.capture else _basis_of(evidence.verdicts.kind).machines


def transitions_taken(evidence: Evidence) -> dict[str, list[Case]]:
    """Returns each transition of the state machines, with the scenarios that took it."""
    takers: dict[str, list[Case]] = {step.id: [] for machine in machines(evidence) for step in machine.transitions}
    for case in evidence.counted_cases:
        for transition in case.outcome.transitions:
            takers.get(transition, []).append(case)
    return takers


def remarks(evidence: Evidence) -> dict[str, list[Case]]:
    made = defaultdict(list)
    for case in evidence.cases:
        for remark in case.outcome.remarks:
            made[remark].append(case)
    return dict(made)


def unfinished_configurations(evidence: Evidence) -> dict[str, str]:
    """Returns the configurations that were not run, or not to their end, each with the reason."""
    manifest, attempted = evidence.manifest, {indexed.attempt.configuration for indexed in evidence.attempts}
    idle = {
        name: "not run: nothing that applies to it was attempted" for name in manifest.profiles if name not in attempted
    }
    return idle | {
        name: f"{'stopped' if name in attempted else 'not run'}: {reason}" for name, reason in manifest.stopped.items()
    }


def outside_evidence(evidence: Evidence) -> dict[str, list[str]]:
    cited = defaultdict(list)
    for document in dict.fromkeys(
        document for profile in evidence.manifest.profiles.values() for document in profile.outside_evidence
    ):
        cited[document.requirement].append(document.reference)
    return dict(cited)


def profile_lines(profile: Profile, without: dict[str, set[str] | bool] | None = None) -> list[str]:
    """Lays a profile out with one line for each section, or for each key of a long one."""

    def plain(value: object) -> str:
        return (
            value.hex(" ")
            if isinstance(value, bytes)
            else value.as_posix().replace("\\", "/")  # alike on every system, wherever it was recorded
            if isinstance(value, PurePath)
            else str(value)
        )

    def lines(key: str, value: object) -> Iterator[str]:
        text = json.dumps(value, default=plain, ensure_ascii=False)
        if len(text) > 100 and isinstance(value, dict):
            yield from (line for name, child in value.items() for line in lines(f"{key}.{name}".lstrip("."), child))
        elif len(text) > 100 and isinstance(value, list | tuple) and isinstance(value[0], dict):
            yield from (
                f"{key}[{n}] = {json.dumps(child, default=plain, ensure_ascii=False)}" for n, child in enumerate(value)
            )
        else:
            yield f"{key} = {text}"

    return list(lines("", profile.model_dump(exclude_none=True, exclude=without)))
