"""The check and the invariant that leave the expectation to the state tables.

They also credit the transitions taken.
"""

from collections.abc import Iterator

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Telegram
from eulynx_model.expectations.light_signal import FollowsTables
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.invariants import invariant
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.expected_reports import is_dark
from eulynx_oracle.light_signal.machines import LIGHT_SIGNAL, MACHINE_OF, MACHINES
from eulynx_oracle.light_signal.machines.light_signal import WITHOUT_EFFECT
from eulynx_oracle.light_signal.tracking.inputs import TrackerInput, Unknown
from eulynx_oracle.light_signal.tracking.tracker import Tracker
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.window import Outcome, Undecided, Window

_EXPECTED = "lamps and reports that the state tables allow"
_TRANSITIONS = [transition.id for machine in MACHINES for transition in machine.transitions]


@invariant("state-tables", of="light-signal")
def follows_the_tables(timeline: Timeline) -> Iterator[Finding]:
    for signal in timeline.signals:
        tracker = Tracker(timeline, signal)
        if tracker.violation:
            yield tracker.violation
        elif tracker.credits:
            yield _agreement(tracker)


def _agreement(tracker: Tracker) -> Finding:
    taken = {credit.transition for credit in tracker.credits}
    seen = {credit.transition for credit in tracker.credits if credit.visible} - WITHOUT_EFFECT
    exercised = {MACHINE_OF[transition] for transition in seen}
    return Finding(
        verdict=Verdict.PASS,
        requirements=tuple(machine.requirement for machine in LIGHT_SIGNAL if machine in exercised),
        expected=_EXPECTED,
        observed="all were allowed" + ", for as long as the signal's state was known" * bool(tracker.lost_at),
        readings=tuple(sorted(tracker.readings)),
        transitions=tuple(transition for transition in _TRANSITIONS if transition in seen),
        inferred_transitions=tuple(transition for transition in _TRANSITIONS if transition in taken - seen),
    )


@judges(FollowsTables)
def follows_tables(window: Window, check: FollowsTables) -> Outcome:
    """Checks that the signal comes to rest as the state tables allow.

    With a `transition`, a pass speaks for its machine too, and remarks on it if it was not taken.
    """
    timeline, transition = window.timeline, check.transition
    if transition and transition not in MACHINE_OF:
        return [window.finding(Verdict.INCONCLUSIVE, (), _EXPECTED, f"the standard has no transition {transition}")]
    cited = (ids.CONTROL_ASPECT, *([MACHINE_OF[transition].requirement] if transition else window.path))
    if not (timeline.sees_lamps and window.profile.signal.optics):
        reason = "needs a signal with optics, and a rig that sees every lamp"
        return [window.finding(Verdict.NOT_RUN, cited, _EXPECTED, reason)]

    tracker = Tracker(timeline, window.signal, window.closed_by)
    if tracker.violation:
        return [tracker.violation]
    if tracker.hypotheses is None:
        connection = window.safe_connection
        if connection and connection.in_doubt and connection.down is None:
            return window.until_heard(timeline.now, cited, _EXPECTED)
        return _without_a_state(window, tracker.lost_at, cited)
    looked_by = window.due + timeline.settling_s
    if not timeline.continuous and not any(interval.earliest >= looked_by for interval in window.intervals()):
        return Undecided(looked_by, cited, _EXPECTED, "nobody looked at the signal", look=True)
    if check.at_rest and window.watched_until < looked_by and timeline.continuous:
        return Undecided(looked_by, cited, _EXPECTED, unheard=True)
    if (unsettled_until := tracker.unsettled_until) is not None:
        return Undecided(unsettled_until, cited, _EXPECTED, unheard=True)

    events: list[Event] = [
        *(interval.seen for interval in window.intervals()[1:]),
        *(traced.event for traced in window.from_device),
    ]
    until = min(max((event.t for event in events), default=window.due), window.end)
    missed = transition and all(credit.transition != transition for credit in tracker.credits)
    remarks = (f"the signal behaved as the standard allows, but was not seen to take {transition}",) if missed else ()
    readings = tuple(sorted(tracker.readings))
    main = window.finding(
        Verdict.PASS, cited, _EXPECTED, "all were allowed", events, until, remarks=remarks, readings=readings
    )
    if ids.CONTROL_LUMINOSITY not in cited or timeline.can(Capability.SEE_LUMINOSITY):
        return [main]
    reason = "needs a rig that measures luminosity"
    return [main, window.finding(Verdict.NOT_RUN, [ids.CONTROL_LUMINOSITY], "the right luminosity", reason)]


def _without_a_state(window: Window, lost_at: TrackerInput | None, cited: tuple[str, ...]) -> Outcome:
    if lost_at is None or isinstance(lost_at, Unknown):
        reason = lost_at.reason if lost_at else "the signal was not connected while it was free of faults"
        return [window.finding(Verdict.INCONCLUSIVE, cited, _EXPECTED, f"the signal's state is unknown: {reason}")]
    event = lost_at.event
    observed, traced = in_words(window.profile, event), window.timeline.telegram_of(event)
    telegram = traced.telegram if traced else None
    if isinstance(telegram, sci.MsgResetPdi) and (reading := _right_to_refuse(window)):
        remark = "the signal answered a command that no interlocking would send with Msg_Reset_PDI"
        more = {"remarks": (remark,), "readings": (reading,)}
        return [window.finding(Verdict.PASS, cited, _EXPECTED, observed, [event], lost_at.t, **more)]
    if isinstance(telegram, sci.MsgPdiNotAvailable):
        path = (ids.CONTROL_LUMINOSITY, ids.ESSENTIAL_STATES)
        path = path if ids.CONTROL_LUMINOSITY in window.path else path[::-1]
        return [window.finding(Verdict.FAIL, path, "the signal to stay operational", observed, [event])]
    return [window.finding(Verdict.INCONCLUSIVE, cited, _EXPECTED, f"the connection ended: {observed}", [event])]


def _right_to_refuse(window: Window) -> str | None:
    """Returns the reading that lets a signal refuse the command of this step."""
    for cause in window.causes:
        if isinstance(cause.event, Telegram) and cause.event.purpose == "repeated":
            return "L16"
        dark = isinstance(cause.telegram, sci.CdIndicateSignalAspect) and is_dark(cause.telegram)
        if dark and not window.profile.signal.switchable_dark:
            return "L6"
    return None
