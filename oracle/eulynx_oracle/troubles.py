"""The one place where a fail can become inconclusive: the table of which trouble voids a fail on which basis.

Most trouble never gets here. The timeline widens the bounds of whatever the network delayed, and a window ends where
the device may have lost its connection, so a fall to the safe state is not held against it. No trouble voids wrong
bytes, and only the rig's own errors void lamps that no timeout explains.

A device that ignores a frame looks like one that never got it. Such a fail is voided on the mere suspicion of a loss,
unless it comes at the same place in three attempts in a row.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from eulynx_model.checks import Finding, Judgement
from eulynx_model.troubles import Basis, Grounds, Trouble, TroubleKind, Voiding
from eulynx_model.verdicts import Verdict
from eulynx_oracle.timeline import Timeline

ATTEMPTS = 3
"""At most, at one scenario."""
_STALL_UNSEEN_S = 0.15
"""A stall is dated from the first pulse that it delayed, and a frame that was on its way then is held up too."""


def _overlap_s(trouble: Trouble, grounds: Grounds) -> float:
    return min(trouble.until, grounds.until + grounds.excess_s) - max(trouble.since, grounds.since)


def _overlaps(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    return next((trouble for trouble in troubles if _overlap_s(trouble, grounds) >= 0), None)


def _make_up_the_excess(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    lost_s = sum(max(0.0, _overlap_s(trouble, grounds)) for trouble in troubles)
    return _overlaps(troubles, grounds) if lost_s >= grounds.excess_s else None


def _concerns_its_stimulus(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    return _overlaps([trouble for trouble in troubles if trouble.stimulus in grounds.stimuli], grounds)


def _came_before_the_last_word(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    """Finds a trouble that began before the limit ran out.

    A silence that outlasted its limit before the trouble began is proved.
    """
    return _overlaps([trouble for trouble in troubles if trouble.since <= grounds.until], grounds)


def _began_in_time(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    """Finds a stall that can be the cause. A stall that began when the limit had already passed is not the cause."""
    return _overlaps([trouble for trouble in troubles if trouble.since <= grounds.until + _STALL_UNSEEN_S], grounds)


def _covers(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    return next(
        (
            trouble
            for trouble in troubles
            if trouble.since <= grounds.since and grounds.until + grounds.excess_s <= trouble.until
        ),
        None,
    )


def _anywhere(troubles: Sequence[Trouble], grounds: Grounds) -> Trouble | None:
    return next(iter(troubles), None)


class _Rule(NamedTuple):
    trouble: TroubleKind
    voids: tuple[Basis, ...]
    culprit: Callable[[Sequence[Trouble], Grounds], Trouble | None]


_ON_THE_WIRE = (Basis.TIME, Basis.SILENCE, Basis.EXCHANGE)
_SEEN_BY_A_RIG = (Basis.NO_REACTION, Basis.VIEW, Basis.DUTY)

TABLE = (
    _Rule(TroubleKind.MISREADING, _SEEN_BY_A_RIG, _anywhere),
    _Rule(TroubleKind.GAP, _SEEN_BY_A_RIG, _covers),
    _Rule(TroubleKind.STALL, _ON_THE_WIRE, _began_in_time),
    _Rule(TroubleKind.PAUSE, (*_ON_THE_WIRE, Basis.NO_REACTION, Basis.DUTY), _make_up_the_excess),
    _Rule(TroubleKind.OUTAGE, (Basis.SILENCE, Basis.EXCHANGE, Basis.STATE), _came_before_the_last_word),
    _Rule(TroubleKind.BREAK_UP, (Basis.SILENCE, Basis.STATE), _came_before_the_last_word),
    _Rule(TroubleKind.UNCONFIRMED, (Basis.TIME, Basis.SILENCE, Basis.NO_REACTION), _concerns_its_stimulus),
    _Rule(TroubleKind.LOSS, (Basis.EXCHANGE,), _anywhere),
    _Rule(TroubleKind.SUSPICION, (Basis.EXCHANGE, Basis.TIME), _anywhere),
)


def weighed(timeline: Timeline, findings: Sequence[Finding], more: Sequence[Trouble] = ()) -> list[Finding]:
    """Returns the findings, with each fail voided that a trouble explains.

    `more` are troubles beyond the timeline's.
    """
    return [_weighed(timeline, finding, more) for finding in findings]


def suspected_marks(judgement: Judgement) -> frozenset[str]:
    """Returns the marks of the fails that nothing but a suspicion voided, for `Attempt.recurring`."""
    voided = (
        finding
        for finding in judgement.findings
        if finding.voided and finding.voided.trouble.kind is TroubleKind.SUSPICION
    )
    return frozenset(finding.grounds.mark for finding in voided if finding.grounds)


def _weighed(timeline: Timeline, finding: Finding, more: Sequence[Trouble]) -> Finding:
    grounds = finding.grounds
    if finding.verdict is not Verdict.FAIL or grounds is None:
        return finding
    troubles = [*timeline.troubles, *more]
    grounds = grounds.model_copy(update={"mark": f"{finding.expected} {grounds.mark}".strip()})
    if grounds.mark not in timeline.recurring:
        troubles += _suspicions(timeline, grounds)
    for rule in TABLE:
        of_its_kind = [trouble for trouble in troubles if trouble.kind is rule.trouble]
        if grounds.basis in rule.voids and (trouble := rule.culprit(of_its_kind, grounds)):
            voided = {
                "verdict": Verdict.INCONCLUSIVE,
                "requirements": finding.requirements + finding.on_path,
                "on_path": (),
                "observed": finding.observed + f", but {trouble.words}" * (trouble.words not in finding.observed),
                "grounds": grounds,
                "voided": Voiding(trouble=trouble),
            }
            return finding.model_copy(update=voided)
    return finding


def _suspicions(timeline: Timeline, grounds: Grounds) -> Iterator[Trouble]:
    """Yields the losses that cannot be ruled out.

    TCP hides a loss as a delay, so over TCP only the device's confirmation dates the receipt of a telegram.
    """
    times = {"since": grounds.since, "until": min(grounds.until, timeline.now)}
    if grounds.basis is Basis.EXCHANGE:
        yield Trouble(kind=TroubleKind.SUSPICION, words="a frame may have been lost on the way", **times)
    elif timeline.profile.rasta.transport in ("tcp", "tls"):
        for index in grounds.stimuli:
            traced = timeline.telegram_of(timeline.events[index])
            if traced and traced.confirmed_at and traced.confirmed_at - traced.latest >= grounds.excess_s:
                yield Trouble(kind=TroubleKind.SUSPICION, words="TCP may have had to send the telegram again", **times)
