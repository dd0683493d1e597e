"""Checks on the PDI connection as a whole: its start, its end and its refusal. They show the essential states."""

from eulynx_codecs import sci
from eulynx_model.events import Link, Switched
from eulynx_model.expectations.pdi import Connects, EndsConnection, RefusesConnection
from eulynx_model.rig import Action
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.narration import in_words
from eulynx_oracle.pdi.exchange import ESSENTIAL_STATES
from eulynx_oracle.pdi.waiting import connected_by, dialling_s, ready_by
from eulynx_oracle.window import Outcome, Undecided, Window


@judges(Connects)
def connects(window: Window, _: Connects) -> Outcome:
    """Checks that the device is in INITIALISING, or comes to be: it accepts a PDI connection."""
    expected = "a PDI connection"
    completed = window.first(sci.MsgInitialisationCompleted)
    if completed is None:
        return not_established(window, (ESSENTIAL_STATES,), expected)
    event = completed.event
    return [window.finding(Verdict.PASS, [ESSENTIAL_STATES], expected, "it was established", [event], event.t)]


@judges(RefusesConnection)
def refuses_connection(window: Window, _: RefusesConnection) -> Outcome:
    """Checks that no PDI connection comes about, even when a device outside FALLBACK_MODE would long be ready."""
    expected, timeline = "no PDI connection in FALLBACK_MODE", window.timeline
    forced = any(
        switched.action in (Action.FORCE_FALLBACK, Action.SPOIL_BASIC_DATA) for switched in timeline.all(Switched)
    )
    cited = (ESSENTIAL_STATES,) if forced else (*timeline.element.fallback_causes, ESSENTIAL_STATES)
    readings = () if window.profile.is_generic else ("L11",)
    if accepted := window.first(sci.MsgPdiVersionCheck, sci.MsgPdiAvailable):
        observed = in_words(window.profile, accepted.event)
        return [window.finding(Verdict.FAIL, cited, expected, observed, [accepted.event], readings=readings)]

    sent = (traced for traced in timeline.to_device(window.signal) if window.holds(traced.event))
    asked = [traced for traced in sent if isinstance(traced.telegram, sci.CdPdiVersionCheck)]
    ready = max(ready_by(window), window.due)
    if asked and not any(not link.up and link.index > asked[-1].event.index for link in window.all(Link)):
        until = max(ready, asked[-1].latest) + window.profile.limits.answer_s
        if window.heard_after(until) is None:
            return window.until_heard(until, cited, expected)
    elif window.end < (until := ready + dialling_s(window.profile)):
        return Undecided(until, cited, expected)
    refusal = window.first(sci.MsgPdiNotAvailable)
    answer = "Msg_PDI_Not_Available" if refusal else "no answer to the version check" if asked else "no safe connection"
    observed = f"{answer}, and no connection in {until - window.anchor.t:.1f} s"
    events = [traced.event for traced in ([refusal] if refusal else asked)]
    return [window.finding(Verdict.PASS, cited, expected, observed, events, until, readings=readings)]


@judges(EndsConnection)
def ends_connection(window: Window, _: EndsConnection) -> Outcome:
    """Checks that the device leaves OPERATIONAL, by Msg_PDI_Not_Available or by dropping the safe connection (L14)."""
    cited, expected = (ESSENTIAL_STATES,), "Msg_PDI_Not_Available or the loss of the safe connection"
    limits = window.profile.limits
    due = window.anchor.latest + limits.fault_detection_s + window.profile.rasta.t_max_ms / 1000 + limits.answer_s
    refusal = window.first(sci.MsgPdiNotAvailable)
    end = refusal.event if refusal else next((link for link in window.all(Link) if not link.up), None)
    if end and (refusal.earliest <= due if refusal else window.heard_after(due) is None):
        observed = in_words(window.profile, end)
        return [window.finding(Verdict.PASS, cited, expected, observed, [end], end.t, readings=("L14",))]
    if window.heard_after(due) is None:
        return window.until_heard(due, cited, expected)
    more = {"readings": ("L14",), "grounds": window.silence(due)}
    return [window.finding(Verdict.FAIL, cited, expected, "the PDI connection stayed up", [], None, **more)]


def not_established(window: Window, cited: tuple[str, ...], expected: str) -> Outcome:
    """Returns the outcome of a check that waits for Msg_Initialisation_Completed, while that has not come."""
    due, connection = connected_by(window), window.safe_connection
    standing = connection is not None and (connection.down is None or connection.down.earliest >= window.end)
    if window.end < due or (standing and window.heard_after(due) is None):
        until = window.until_heard(due, (), expected).until
        return Undecided(until, (ESSENTIAL_STATES, *cited), expected, "the PDI connection was not established")
    last = [traced.event for traced in window.from_device[-1:]]
    observed = f"no PDI connection in {due - window.anchor.t:.1f} s"
    observed += f"; its last telegram was {in_words(window.profile, last[0])}" if last else ""
    if connection is None:  # a device that we never heard from may be unplugged, or configured for other addresses
        return [window.finding(Verdict.INCONCLUSIVE, cited, expected, observed)]
    started = window.first(sci.MsgStartInitialisation)
    path = (*(window.timeline.element.reporting[:1] if started else [ESSENTIAL_STATES]), *cited)
    grounds = window.silence(due) if standing else window.grounds(Basis.EXCHANGE, due)
    on_this_connection = tuple(index for index in grounds.stimuli if index > connection.up.index)
    grounds = grounds.model_copy(update={"stimuli": on_this_connection})  # the one before it has surely ended
    return [
        window.finding(Verdict.FAIL, path, expected, observed, last, readings=("declared-limits",), grounds=grounds)
    ]
