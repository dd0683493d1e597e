"""Finds the troubles of the bench and of the network in a trace. `eulynx_oracle.troubles` says what they void."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING

from eulynx_model.events import Paused, Seen, Stall, Watched
from eulynx_model.text import counted, some
from eulynx_model.troubles import Trouble, TroubleKind
from eulynx_oracle.timeline.pdus import RETR_REQ, ahead

if TYPE_CHECKING:
    from eulynx_oracle.timeline.timeline import Timeline


def find_troubles(timeline: "Timeline") -> list[Trouble]:
    """Lists the troubles in a trace.

    One that is not over yet lasts until the next time at which the trace could tell more.
    """
    return [
        *_of_the_machine(timeline),
        *_of_the_rigs(timeline),
        *_losses(timeline),
        *_resendings(timeline),
        *_outages(timeline),
        *_unconfirmed(timeline),
    ]


def _of_the_machine(timeline: "Timeline") -> Iterator[Trouble]:
    for stall in timeline.all(Stall):
        words = f"the bench itself stalled for {stall.t - stall.since:.2f} s"
        yield Trouble(kind=TroubleKind.STALL, since=stall.since, until=stall.t, words=words)
    for pause in timeline.all(Paused):
        words = f"the computer held the device up for {pause.t - pause.since:.2f} s"
        yield Trouble(kind=TroubleKind.PAUSE, since=pause.since, until=pause.t, words=words)


def _of_the_rigs(timeline: "Timeline") -> Iterator[Trouble]:
    for before, after in pairwise(timeline.all(Watched)):
        if after.since > before.t:
            words = f"the rig did not watch for {after.since - before.t:.2f} s"
            yield Trouble(kind=TroubleKind.GAP, since=before.t, until=after.since, words=words)
    views = [seen.view for seen in timeline.all(Seen)]
    if unknown := timeline.element.unknown_names(views):
        words = f"the rig saw {some(map(repr, unknown))}, which the profile does not name"
    elif views and not any(view.lamps or view.flashing or view.outputs or view.belief for view in views):
        words = "the rig saw nothing at all in this scenario, so its sensors may be at fault"
    else:
        return
    yield Trouble(kind=TroubleKind.MISREADING, since=timeline.events[0].earliest, until=timeline.now, words=words)


def _losses(timeline: "Timeline") -> Iterator[Trouble]:
    for connection in timeline.safe_connections:
        for before, after in pairwise(timeline.pdus_of(connection.theirs)):
            times = {"since": min(before.frame.t, after.frame.t), "until": after.frame.t}
            if (missing := ahead(after.pdu.rsn, before.pdu.rsn) - 1) > 0:
                words = f"the network lost {counted(missing, 'PDU')} of the device on all channels"
                yield Trouble(kind=TroubleKind.LOSS, words=words, **times)
            elif timeline.wire.is_held_up(after):
                words = f"the network held a PDU of the device up for {after.delay_s:.2f} s"
                yield Trouble(kind=TroubleKind.LOSS, words=words, **times)


def _resendings(timeline: "Timeline") -> Iterator[Trouble]:
    for traced in timeline.wire.pdus:
        if traced.pdu.type == RETR_REQ and traced.frame.from_device:
            words = "the device asked for a retransmission"
            yield Trouble(kind=TroubleKind.RESENDING, since=traced.sent_earliest, until=traced.frame.t, words=words)


def _outages(timeline: "Timeline") -> Iterator[Trouble]:
    for connection in timeline.safe_connections:
        down = connection.down
        if connection.ended_by_device or connection.silenced or not (connection.lost or connection.in_doubt):
            continue
        kind = TroubleKind.OUTAGE if connection.fell_silent and not connection.halted else TroubleKind.BREAK_UP
        words = "the device fell silent"
        if down and connection.lost:
            words = f"the safe connection was lost: {down.detail or down.by}"
        until = down.latest if down else _soon(timeline)
        yield Trouble(kind=kind, since=min(connection.last_heard, until), until=until, words=words)


def _unconfirmed(timeline: "Timeline") -> Iterator[Trouble]:
    """Yields the stimuli that may not have reached the device.

    An end of the connection that takes effect before the device could have timed out has arrived.
    """
    for signal in timeline.signals:
        for stimulus in timeline.stimuli(signal):
            traced = timeline.telegram_of(stimulus.event)
            connection = traced.safe_connection if traced else timeline.safe_connection_at(stimulus.event.index)
            if connection is None or (traced.confirmed if traced else stimulus.surely_by <= stimulus.latest):
                continue
            if traced or stimulus.event is connection.down:
                what = "the telegram" if traced else "the bench's DiscReq"
                until = _soon(timeline) if connection.gone_by == inf else connection.gone_by + stimulus.limit_s
                since = stimulus.earliest if traced else min(max(stimulus.earliest, connection.held_until), until)
                words = f"the device did not confirm that {what} had reached it"
                yield Trouble(
                    kind=TroubleKind.UNCONFIRMED, since=since, until=until, words=words, stimulus=stimulus.event.index
                )


def _soon(timeline: "Timeline") -> float:
    return timeline.now + timeline.profile.rasta.t_h_ms / 1000
