"""Checks on what maintenance does to the PDI connection. It is here that the essential state shows from outside."""

from math import inf

from eulynx_codecs import sci
from eulynx_model.events import Event, Link, OpcUa
from eulynx_model.expectations.smi import (
    ChecksumCoversItem,
    GrantsPdi,
    OffersPdiAtOnce,
    PdiIsUndisturbed,
    UpdateEnds,
    UpdateTimesOut,
    WithholdsPdi,
)
from eulynx_model.verdicts import Verdict
from eulynx_oracle.narration import in_words
from eulynx_oracle.pdi.exchange import ESSENTIAL_STATES
from eulynx_oracle.smi import terms as t
from eulynx_oracle.smi.history import History, asked, smi_judge
from eulynx_oracle.smi.terms import smi
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Undecided

_OFFER = "Msg_PDI_Available"
_ESSENTIAL = (ESSENTIAL_STATES,)


@smi_judge(OffersPdiAtOnce)
def finishes(history: History, _: OffersPdiAtOnce) -> Outcome:
    """Checks that PDI is offered on Maintaining_finished: not before, and not only when the MDM's silence times out."""
    cited, expected = (*smi(79, 67), *_ESSENTIAL), f"{_OFFER} on Maintaining_finished"
    offered, due = _offer(history), history.answer_due
    offer = offered.event if offered else None
    if offer and offer.latest < asked(history.anchor):
        observed = f"it came {asked(history.anchor) - offer.t:.2f} s before, in the middle of the update"
        cited = (*smi(67), *(smi(83) if history.update else ()), *_ESSENTIAL)
        return [history.finding(Verdict.FAIL, cited, expected, observed, [offer])]
    if offer is None or offered is None or offered.earliest > due:
        left = any((event.item, event.name) == t.DONE and event.value is False for event in history.after)
        return _no_offer(history, (*smi(67), *cited) if left else cited, expected, due)
    if history.own_delay:
        return [history.unknown(cited, expected, "it came", [offer])]
    calls = [exchange for exchange in history.before if exchange.operation == "call" and exchange.name in t.FLOWS]
    idle_since = max([asked(event) for event in (*calls[-1:], *history.releases) if event.index < history.anchor.index])
    if calls[-1].name != t.ACTIVATE and offer.t >= idle_since + _shortest_s(history, history.timers.response_mdm_s):
        return [history.unknown(cited, expected, "it came, but Con_tmax_Response_MDM may be the cause", [offer])]
    observed = f"it came after {(offer.t - asked(history.anchor)) * 1000:.0f} ms"
    return [history.finding(Verdict.PASS, cited, expected, observed, [offer], until=offer.t, readings=("M5",))]


@smi_judge(UpdateTimesOut)
def update_times_out(history: History, _: UpdateTimesOut) -> Outcome:
    """Checks that PDI is offered when the timer for a silent MDM runs out, neither early nor late."""
    if isinstance(history.anchor, OpcUa):
        cited, timer_s = (*smi(75, 166, 67), *(smi(83) if history.update else ())), history.timers.response_mdm_s
    else:
        cited, timer_s = (*smi(109, 167), *_ESSENTIAL), history.timers.smi_connection_s
    silent_since = _silent_since(history)
    due = silent_since + timer_s + history.limits.timer_tolerance_s
    offer = _offer(history)
    if offer is None:
        return _no_offer(history, (*cited, t.CONFIGURED_TIMERS), f"{_OFFER} after {timer_s:g} s", due)
    least = offer.earliest - silent_since
    if not isinstance(history.anchor, OpcUa) and offer.latest < history.answer_due < due - timer_s / 2:
        cited = (*_ESSENTIAL, *cited)  # it never waited for its MDM, so no timer ran
    return history.on_time(cited, _OFFER, timer_s, least, offer.latest - asked(history.anchor), [offer.event])


@smi_judge(UpdateEnds)
def update_ends(history: History, check: UpdateEnds) -> Outcome:
    """Checks that PDI is offered once the `timers` have run out in turn, where no requirement says more (M12)."""
    timers, limits = check.timers, history.limits
    waiting_s = sum(getattr(history.timers, timer) + limits.timer_tolerance_s for timer in timers)
    due = _silent_since(history) + waiting_s
    expected = f"{_OFFER} within {waiting_s:g} s"
    if (offer := _offer(history)) is None or offer.earliest > due:
        return _no_offer(history, (), expected, due)
    event = offer.event
    observed = f"it came after {event.t - history.anchor.t:.2f} s"
    return [history.finding(Verdict.PASS, (), expected, observed, [event], until=event.t, readings=("M12",))]


@smi_judge(WithholdsPdi)
def pdi_withheld(history: History, _: WithholdsPdi) -> Outcome:
    """Checks that the answer to the version check at the anchor shows WAITING_FOR_DATA_UPDATE."""
    expected = "Msg_PDI_Not_Available during the update"
    if (answer := _answer(history)) is None:
        return _unanswered(history, _ESSENTIAL, expected)
    event, telegram = answer
    if isinstance(telegram, sci.MsgPdiNotAvailable):
        return [history.finding(Verdict.PASS, _ESSENTIAL, expected, "it came", [event], until=event.t)]
    observed = in_words(history.profile, event)
    calls = [exchange for exchange in history.before if exchange.operation == "call" and exchange.name in t.FLOWS]
    if event.t >= asked(calls[-1]) + _shortest_s(history, history.timers.response_mdm_s):
        return [history.unknown(_ESSENTIAL, expected, f"{observed}, but the bench asked too late", [event])]
    return [history.finding(Verdict.FAIL, (*smi(67), *_ESSENTIAL), expected, observed, [event])]


@smi_judge(GrantsPdi)
def pdi_available(history: History, _: GrantsPdi) -> Outcome:
    """Checks that the version check at the anchor is answered, so the device is not in maintenance."""
    expected = "an answer to the version check"
    if (answer := _answer(history)) is None:
        return _unanswered(history, _ESSENTIAL, expected)
    event, telegram = answer
    verdict = Verdict.PASS if isinstance(telegram, sci.MsgPdiVersionCheck) else Verdict.FAIL
    return [history.finding(verdict, _ESSENTIAL, expected, in_words(history.profile, event), [event], until=event.t)]


@smi_judge(ChecksumCoversItem)
def pdi_checksum(history: History, _: ChecksumCoversItem) -> Outcome:
    """Checks that the different version of `item` changes the PDI checksum just if the item is safety-relevant."""
    assert history.profile.smi
    item = next(item for item in history.profile.smi.items if item.name == history.item)
    original, declared = history.profile.sci.checksum, item.different.pdi_checksum
    counts = item.safety_relevant or item.kind == "engineering"  # Eu.LS.757
    expected = f"the PDI checksum {'to change' if counts else 'to stay as it was'} with {item.name}"
    if (answer := _answer(history)) is None:
        return _unanswered(history, (), expected)
    event, telegram = answer
    if not isinstance(telegram, sci.MsgPdiVersionCheck) or telegram.result is not sci.VersionResult.MATCH:
        return [history.unknown((), expected, in_words(history.profile, event), [event])]
    changed = telegram.checksum != original
    observed = f"it is {telegram.checksum.hex()}, and was {original.hex()}"
    if counts and declared == original:
        return [history.unknown((), expected, "needs a different version with other safety-relevant data", [event])]
    if counts and changed and telegram.checksum != declared:
        observed += f", but the profile has {declared.hex()} for this version; check its pdi_checksum"
        return [history.unknown((), expected, observed, [event])]
    return [
        history.finding(
            Verdict.PASS if changed == counts else Verdict.FAIL, (), expected, observed, [event], grounds=None
        )
    ]


@smi_judge(PdiIsUndisturbed)
def pdi_undisturbed(history: History, _: PdiIsUndisturbed) -> Outcome:
    """Checks that the device keeps the PDI connection, from the anchor until an answer's time has passed."""
    window, expected = history.window, "the PDI connection to stay established"
    ends = (sci.MsgPdiNotAvailable, sci.MsgResetPdi)
    if end := next((traced.event for traced in window.from_device if isinstance(traced.telegram, ends)), None):
        return [history.finding(Verdict.FAIL, _ESSENTIAL, expected, in_words(history.profile, end), [end])]
    if (connection := window.ended_connection) and (lost := connection.down):
        verdict = Verdict.FAIL if connection.ended_by_device else Verdict.INCONCLUSIVE
        return [history.finding(verdict, _ESSENTIAL, expected, in_words(history.profile, lost), [lost])]
    calls = [exchange.t for exchange in window.all(OpcUa) if exchange.operation == "call"]
    due = max([history.arrived, *calls]) + history.limits.answer_s
    if (heard := window.heard_after(due)) is None:
        return window.until_heard(due, _ESSENTIAL, expected)
    return [history.finding(Verdict.PASS, _ESSENTIAL, expected, "it did", [], until=heard)]


def _shortest_s(history: History, timer_s: float) -> float:
    return timer_s - history.limits.timer_tolerance_s


def _silent_since(history: History) -> float:
    """Returns the time of our last request. By Eu.Gen-SMI.166, even a read starts the timer anew (M10)."""
    ours = (
        exchange.t for exchange in history.after if exchange.operation in ("read", "write", "call", "connect", "closed")
    )
    return max([history.arrived, *ours])


def _suspension(history: History) -> Event | None:
    """Returns the event since which the device has owed us Msg_PDI_Available."""
    timeline, last = history.window.timeline, history.window.check.recorded
    refusals = (
        traced.event for traced in timeline.from_device() if isinstance(traced.telegram, sci.MsgPdiNotAvailable)
    )
    earlier = (event for event in (*history.releases, *refusals) if event.index < last)
    return max(earlier, key=lambda event: event.index, default=None)


def _offer(history: History) -> TracedTelegram | None:
    if (since := _suspension(history)) is None:
        return None
    end = history.window.closed_by
    offers = (
        traced for traced in history.window.timeline.from_device() if isinstance(traced.telegram, sci.MsgPdiAvailable)
    )
    return next((traced for traced in offers if since.index < traced.event.index < (end.index if end else inf)), None)


def _no_offer(history: History, cited: tuple[str, ...], expected: str, due: float) -> Outcome:
    since, window = _suspension(history), history.window
    links = (link for link in window.timeline.all(Link) if not link.up and link.t <= due)
    if since is None or any(link.index > since.index for link in links):
        return [history.unknown(cited, expected, "no safe connection was up on which the device could send it")]
    if window.heard_after(due) is None:
        return window.until_heard(due, cited, expected)
    observed = f"none came in {due - history.anchor.t:.2f} s"
    return [
        history.finding(
            Verdict.FAIL, cited, expected, observed, [], readings=("declared-limits",), grounds=window.silence(due)
        )
    ]


def _answer(history: History) -> tuple[Event, sci.SciTelegram] | None:
    answers = (sci.MsgPdiVersionCheck, sci.MsgPdiNotAvailable)
    received = history.window.from_device
    return next(((traced.event, traced.telegram) for traced in received if isinstance(traced.telegram, answers)), None)


def _unanswered(history: History, cited: tuple[str, ...], expected: str) -> Outcome:
    return Undecided(history.answer_due, cited, expected, "the version check was not answered")
