"""Gathers the warnings of a run: what the standard allows, and a railway would still want to know.

A warning changes no verdict. Some follow from what the profile and the rigs declare, and some from what was seen.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, Manifest, RigRecord
from eulynx_model.rig import SEEING, SEEING_BELIEFS
from eulynx_model.text import counted, some
from eulynx_model.troubles import TroubleKind
from eulynx_model.verdicts import Verdict, WarningNote
from eulynx_oracle.element import element_of

SLOW_SAFE_STATE_S = 3.0
LONG_SETTLING_S = 0.1


def warnings_of(profiles: Iterable[Profile], attempts: Sequence[Attempt]) -> tuple[WarningNote, ...]:
    """Gathers the warnings of a run.

    Each declared warning stands once. Of what was seen, the first of each kind stands for all.
    """
    declared = [
        *(warning for profile in profiles for warning in _of_profile(profile)),
        *(warning for attempt in attempts for rig in attempt.rigs for warning in _of_rig(rig)),
    ]
    seen: dict[tuple[str, str], list[tuple[str, WarningNote]]] = defaultdict(list)
    for attempt in attempts:
        for warning in _of_attempt(attempt):
            each_cause = warning.text if warning.kind == "left-out" else ""
            seen[warning.kind, each_cause].append((attempt.scenario, warning))
    return (*map(_summed, seen.values()), *dict.fromkeys(declared))


def warnings_of_salvage(manifest: Manifest) -> tuple[WarningNote, ...]:
    """Warns of attempts that a damaged journal has lost."""
    lines = [line for resumption in manifest.resumed for line in resumption.damaged]
    text = f"Damaged lines were set aside, and any verdict in them is lost, even a fail: {some(lines)}."
    return (WarningNote(kind="damaged-journal", text=text),) if lines else ()


def _summed(occurrences: Sequence[tuple[str, WarningNote]]) -> WarningNote:
    scenarios = tuple(dict.fromkeys(scenario for scenario, _ in occurrences))
    first = occurrences[0][1]
    others = f" The same happened in {counted(len(scenarios) - 1, 'other scenario')}." * (len(scenarios) > 1)
    return WarningNote(kind=first.kind, text=f"{scenarios[0]}: {first.text}{others}", scenarios=scenarios)


def _of_profile(profile: Profile) -> Iterator[WarningNote]:
    yield from element_of(profile).declared_warnings()
    for key, cause in (("connection_loss_s", "the end of the connection"), ("fault_detection_s", "a fault")):
        if (limit_s := getattr(profile.limits, key)) > SLOW_SAFE_STATE_S:
            text = f"The profile allows {limit_s:g} s from {cause} to the safe state (limits.{key})."
            yield WarningNote(kind="slow-safe-state", text=text)


def _of_rig(rig: RigRecord) -> Iterator[WarningNote]:
    info = rig.info
    if (SEEING - SEEING_BELIEFS).isdisjoint(info.capabilities):
        return
    if info.settling_s > LONG_SETTLING_S:
        text = f"The rig {info.name!r} ignores whatever the lamps show for up to {info.settling_s * 1000:.0f} ms."
        yield WarningNote(kind="long-settling", text=text)
    if not info.independent:
        text = f"The rig {info.name!r} does not declare that it sees the lamps independently of the device."
        yield WarningNote(kind="dependent-rig", text=text)


def _of_attempt(attempt: Attempt) -> Iterator[WarningNote]:
    if attempt.judgement is None:
        return
    if attempt.judgement.verdict is Verdict.NOT_APPLICABLE:  # the profile called for it, so the bench left it out
        yield WarningNote(kind="left-out", text=f"it was left out, since it {attempt.judgement.reason}.")
    for finding in attempt.judgement.findings:
        yield from finding.warnings
        if finding.voided:
            yield WarningNote(
                kind="voided-fail",
                text="a fail became inconclusive through trouble of the bench or the network. "
                f"Expected {finding.expected}; observed: {finding.observed}.",
            )
    lost = (
        trouble for trouble in attempt.judgement.troubles if trouble.kind in (TroubleKind.OUTAGE, TroubleKind.BREAK_UP)
    )
    if attempt.judgement.repeat and (trouble := next(lost, None)):
        text = f"an attempt gave no verdict, since {trouble.words}. That may be the network's doing or the device's."
        yield WarningNote(kind="lost-connection", text=text)
