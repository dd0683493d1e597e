"""Steps that disturb the safe connection, and say how the device's RaSTA takes it."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from eulynx_codecs.rasta import PduType
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.rasta_faults import RastaFaults
from eulynx_model.events import Event
from eulynx_model.expectations.light_signal import Shows
from eulynx_model.expectations.rasta import (
    AnswerGetsThrough,
    AsksForRetransmission,
    ChannelReturns,
    ConfirmsAtOnce,
    IgnoresRepeatedPdu,
    KeepsConnection,
    KeepsToWindow,
    Parameter,
    Reconnects,
    Recovers,
    RecoversFromLowerVersion,
    RefusesPdu,
    Resends,
    SendsHeartbeats,
    TakesShortestTelegram,
    TimerIsRight,
    TimesOut,
    UsesBothChannels,
)
from eulynx_steps.light_signal.words import ASPECT, aspect_of, head_of
from eulynx_steps.phrases import earlier, phrase

_BENCH = r"the (?:interlocking|signal)"
"""The end that the bench plays."""
_PDU = r"(?P<pdu>heartbeat|command|telegram)"
_KINDS = {"heartbeat": PduType.HB, "command": PduType.DATA, "telegram": PduType.DATA}
_CHANNEL = r"the (?P<channel>first|second) channel"
_CHANNELS = {"first": 0, "second": 1}


@dataclass
class _Disturbances:
    """What the stimuli leave for the checks. Each replaces a value whole, so none inherits an earlier one's leeway."""

    refusal: RefusesPdu = field(default_factory=lambda: RefusesPdu(parameters=()))
    """What is due for the PDU that was spoilt last."""
    timeout: TimesOut = field(default_factory=TimesOut)
    """What is due for the way in which the device was last starved of sound PDUs."""
    strained: tuple[Parameter, ...] = ()
    """The parameters of Eu.Doc.92 that the last strain on the connection puts to the test."""
    last_frame: Event | None = None
    """The last one before the interlocking fell silent."""
    version_offer: int | None = None
    burst_after_sn: int | None = None
    lost_reports: int | None = None
    broken_channel: int | None = None
    n_send_max: int | None = None


def _last(bench: Bench) -> _Disturbances:
    return bench.memory(_Disturbances)


def _faults(bench: Bench) -> RastaFaults:
    return bench.attach(RastaFaults)


def _straining(bench: Bench, *parameters: Parameter) -> RastaFaults:
    _last(bench).strained = parameters
    return _faults(bench)


def _spoiling(bench: Bench, *parameters: Parameter, **traits: bool) -> RastaFaults:
    """`traits` are fields of `RefusesPdu`."""
    _last(bench).refusal = RefusesPdu(parameters=parameters, **traits)
    return _straining(bench, *parameters)


def _starving(bench: Bench, *parameters: Parameter, refusable: bool = False) -> RastaFaults:
    _last(bench).timeout = TimesOut(refusable=refusable, parameters=parameters)
    return _spoiling(bench, *parameters) if refusable else _straining(bench)


# Disturbances


@phrase(rf"{_BENCH} sends nothing but heartbeats")
def idles(bench: Bench) -> None:
    bench.stimulate(_faults(bench).heartbeats(0))


@phrase(rf"{_BENCH} sends a heartbeat")
def sends_heartbeat(bench: Bench) -> None:
    bench.stimulate(_faults(bench).heartbeats())


@phrase(rf"{_BENCH} sends (?P<count>MWA|Nsendmax) PDUs at once")
def sends_burst(bench: Bench, count: str) -> None:
    parameter: Parameter = "mwa" if count == "MWA" else "n_send_max"
    size = getattr(bench.profile.rasta, parameter)
    _last(bench).burst_after_sn = bench.call(_straining(bench, parameter).burst(size, in_groups=count == "MWA"))


@phrase(rf"{_BENCH} falls silent")
def falls_silent(bench: Bench) -> None:
    _last(bench).last_frame = bench.stimulate(_starving(bench).fall_silent())


@phrase(rf"{_BENCH} lets (?P<timer>Tseq|Tmax) run out five times, at different moments")
def lets_timer_run_out(bench: Bench, timer: str) -> None:
    """Loses a heartbeat for Tseq, and falls silent for Tmax. The moments differ within the device's cycle."""
    bench.stimulate(_faults(bench).expire_t_seq() if timer == "Tseq" else _faults(bench).expire_t_max())


@phrase(r"the earliest expiry shows (?P<timer>Tseq|Tmax) to be right")
def timer_is_right(bench: Bench, timer: str) -> None:
    """Passes on what is measured, whatever tolerance the profile declares."""
    bench.expect(TimerIsRight(timer="t_seq" if timer == "Tseq" else "t_max"))


@phrase(rf"{_BENCH}'s PDUs keep confirming one old timestamp")
def freezes_cts(bench: Bench) -> None:
    bench.stimulate(_starving(bench).freeze_cts())


@phrase(rf"every PDU of {_BENCH} has its (?P<part>safety code|sender) changed on the way")
def alters_all(bench: Bench, part: str) -> None:
    parameters: list[Parameter] = [] if part == "sender" else ["safety_code"]
    bench.stimulate(_starving(bench, *parameters, refusable=True).alter_all(part))


@phrase(rf"every PDU of {_BENCH} repeats one old sequence number")
def freezes_sn(bench: Bench) -> None:
    bench.stimulate(_starving(bench).freeze_sn())


@phrase(rf"{_BENCH}'s next two (?:commands|telegrams) are lost on all channels")
def loses_two_commands(bench: Bench) -> None:
    bench.stimulate(_faults(bench).lose(PduType.DATA, 2))


@phrase(rf"{_BENCH}'s next {_PDU} is lost on all channels")
def loses_pdu(bench: Bench, pdu: str) -> None:
    bench.stimulate(_faults(bench).lose(_KINDS[pdu]))


@phrase(r"the device's next (?:report|telegram) is lost on all channels(?P<twice>, and so is its retransmission)?")
def loses_report(bench: Bench, twice: str = "") -> None:
    _last(bench).lost_reports = times = 2 if twice else 1
    bench.stimulate(_faults(bench).lose_reports(times))


@phrase(rf"{_BENCH}'s next {_PDU} has its (?P<part>safety code|timestamp|sender|receiver) changed on the way")
def alters_pdu(bench: Bench, pdu: str, part: str) -> None:
    """Alters one PDU. With another sender or receiver, the safety code is right. Otherwise it is wrong."""
    faults = _spoiling(bench) if part in ("sender", "receiver") else _spoiling(bench, "safety_code")
    bench.stimulate(faults.alter(_KINDS[pdu], part))


@phrase(rf"{_BENCH}'s next {_PDU} has byte (?P<byte>[1-4]) of its (?P<part>sender|receiver) changed on the way")
def alters_id(bench: Bench, pdu: str, byte: str, part: str) -> None:
    """Alters one PDU, and leaves its safety code right. The lowest byte is the first."""
    bench.stimulate(_spoiling(bench).alter(_KINDS[pdu], part, int(byte)))


@phrase(rf"{_BENCH}'s next {_PDU} has a wrong safety code, and comes on {_CHANNEL} alone")
def corrupts_on_one_channel(bench: Bench, pdu: str, channel: str) -> None:
    bench.stimulate(_spoiling(bench, "safety_code").corrupt_on_one_channel(_KINDS[pdu], _CHANNELS[channel]))


@phrase(rf"{_BENCH}'s next {_PDU} has a CTS that goes back")
def sets_cts_back(bench: Bench, pdu: str) -> None:
    bench.stimulate(_spoiling(bench, in_turn=True, authentic=True).set_cts_back(_KINDS[pdu]))


@phrase(rf"{_BENCH}'s next {_PDU} has a wrong safety code, and overtakes the PDU before it")
def corrupts_deferred(bench: Bench, pdu: str) -> None:
    bench.stimulate(_spoiling(bench, "safety_code", in_turn=True).corrupt_deferred(_KINDS[pdu]))


@phrase(rf"a command for {ASPECT} is lost, and its retransmission has a wrong safety code")
def corrupts_retransmission(bench: Bench, aspect: str) -> None:
    head = head_of(bench)
    corrupt_retransmission_of(bench, lambda: head.command(head.aspect_command(aspect_of(head, aspect))))


def corrupt_retransmission_of(bench: Bench, send: Callable[[], Coroutine[Any, Any, object]]) -> None:
    faults = _spoiling(bench, "safety_code", in_turn=True)
    bench.call(faults.lose(PduType.DATA))
    bench.call(send())
    bench.stimulate(faults.corrupt_retransmission())


@phrase(r"the PDU of the (?P<which>first|last) (?:command|telegram) arrives again")
def repeats_command(bench: Bench, which: str) -> None:
    bench.stimulate(_faults(bench).repeat_telegram(0 if which == "first" else -1))


@phrase(r"a heartbeat is overtaken by as many PDUs as the defer queue holds")
def overtakes(bench: Bench) -> None:
    bench.stimulate(_straining(bench, "n_defer", "t_seq").overtake())


@phrase(rf"{_CHANNEL} carries nothing")
def cuts_channel(bench: Bench, channel: str) -> None:
    bench.stimulate(_straining(bench, "channels").cut_channel(_CHANNELS[channel]))


@phrase(rf"every frame of {_BENCH} arrives twice")
def duplicates(bench: Bench) -> None:
    bench.stimulate(_faults(bench).duplicate())


@phrase(rf"every frame of {_BENCH} is late on (?:{_CHANNEL}|all channels)")
def delays(bench: Bench, channel: str = "") -> None:
    bench.stimulate(_faults(bench).delay(_CHANNELS.get(channel)))


@phrase(rf"{_BENCH} has connected anew, just before the wrap of its sequence numbers and its clock")
def connects_before_wrap(bench: Bench) -> None:
    bench.call(_faults(bench).connect_before_wrap())


@phrase(r"the last PDU before the wrap is lost on all channels")
def loses_at_wrap(bench: Bench) -> None:
    bench.stimulate(_faults(bench).lose_at_wrap())


@phrase(r"a heartbeat arrives in two segments")
def splits(bench: Bench) -> None:
    bench.stimulate(_faults(bench).split())


@phrase(r"three heartbeats arrive in one segment")
def joins(bench: Bench) -> None:
    bench.stimulate(_faults(bench).join(3))


@phrase(rf"the TCP connection of {_CHANNEL} breaks")
def hangs_up(bench: Bench, channel: str) -> None:
    _last(bench).broken_channel = _CHANNELS[channel]
    bench.stimulate(_faults(bench).hang_up(_CHANNELS[channel]))


@phrase(rf"{_BENCH} sends an? (?P<what>short|oversize) frame")
def sends_malformed(bench: Bench, what: str) -> None:
    """Sends a malformed frame. It may halt a device: tag the scenario `@halting-frames`."""
    bench.stimulate(_spoiling(bench, halting=True).send_malformed(what))


# Connections


@phrase(r"RaSTA is up, and PDI has not been asked for")
def connects_without_pdi(bench: Bench) -> None:
    bench.call(_faults(bench).connect_without_pdi())


@phrase(r"RaSTA is up again")
def is_up_again(bench: Bench) -> None:
    """Ends any disturbance, and sets up a new safe connection."""
    bench.call(_faults(bench).connect_again())


@phrase(rf"{_BENCH} seeks a new safe connection")
def seeks_connection(bench: Bench) -> None:
    bench.stimulate(_faults(bench).seek_connection())


@phrase(rf"{_BENCH} begins a set-up and does not finish it")
def leaves_set_up(bench: Bench) -> None:
    bench.stimulate(_faults(bench).leave_set_up_unfinished())


@phrase(rf"{_BENCH} connects anew with a wrong safety code")
def connects_with_wrong_code(bench: Bench) -> None:
    """Spoils our ConnReq or ConnResp. Some stacks never listen again after that: tag the scenario `@halting-frames`."""
    bench.stimulate(_spoiling(bench, "safety_code", greeting=True).connect_with_wrong_code())


@phrase(rf"{_BENCH} connects anew with a lower RaSTA version")
def offers_lower_version(bench: Bench) -> None:
    _last(bench).version_offer = bench.call(_faults(bench).offer_lower_version()).index


@phrase(r"the interlocking connects anew with an Nsendmax of (?P<size>[2-9]), and asks for PDI")
def connects_with_window(bench: Bench, size: str) -> None:
    _last(bench).n_send_max = int(size)
    bench.stimulate(_faults(bench).connect_with_window(int(size)))


# Expectations


@phrase(r"the device sends a heartbeat every Th")
def sends_heartbeats(bench: Bench) -> None:
    bench.expect(SendsHeartbeats())


@phrase(r"the device sends its frames on both channels")
def uses_both_channels(bench: Bench) -> None:
    bench.expect(UsesBothChannels())


@phrase(r"the device ends the safe connection after Tmax")
def times_out(bench: Bench) -> None:
    bench.expect(_last(bench).timeout)


@phrase(r"the signal shows the most restrictive aspect once Tmax is over")
def goes_to_stop(bench: Bench) -> None:
    profile, limits = bench.profile, bench.profile.limits
    within_s = profile.rasta.t_max_ms / 1000 + limits.rasta_cycle_s + limits.transport_s + limits.connection_loss_s
    bench.expect_since(_last(bench).last_frame, Shows(aspect=profile.signal.most_restrictive.name, within_s=within_s))


@phrase(r"the device (?:dials or listens again|does its part) within Tmax to Tmax \+ 20 %")
def reconnects(bench: Bench) -> None:
    bench.expect(Reconnects())


@phrase(r"the device sets up a new safe connection")
def recovers(bench: Bench) -> None:
    bench.expect(Recovers())


@phrase(r"the device sets up a new safe connection, whatever it made of that version")
def recovers_from_version(bench: Bench) -> None:
    bench.expect(RecoversFromLowerVersion(offer=earlier(_last(bench).version_offer, "offers a lower version")))


@phrase(r"the device does not accept that PDU")
def refuses(bench: Bench) -> None:
    bench.expect(_last(bench).refusal)


@phrase(r"the device confirms every PDU(?P<unasked> without a retransmission)?(?P<long>, for longer than Tmax)?")
def confirms_all(bench: Bench, unasked: str = "", long: str = "") -> None:
    sn = bench.call(_faults(bench).last_sn())
    bench.expect(KeepsConnection(sn=sn, unasked=bool(unasked), tmax=int(bool(long)), parameters=_last(bench).strained))


@phrase(r"the device confirms them at once")
def confirms_at_once(bench: Bench) -> None:
    bench.expect(ConfirmsAtOnce(after_sn=earlier(_last(bench).burst_after_sn, "sends PDUs at once")))


@phrase(r"the device asks for a retransmission after Tseq")
def asks(bench: Bench) -> None:
    bench.expect(AsksForRetransmission())


@phrase(r"the device sends again exactly what is unconfirmed")
def resends(bench: Bench) -> None:
    bench.expect(Resends(times=earlier(_last(bench).lost_reports, "loses a report")))


@phrase(rf"the report of {ASPECT} gets through")
def obeys(bench: Bench, aspect: str) -> None:
    bench.expect(AnswerGetsThrough(aspect=aspect_of(head_of(bench), aspect).name))


@phrase(r"the initialisation request, which has no payload, is answered")
def answers_request(bench: Bench) -> None:
    bench.expect(TakesShortestTelegram())


@phrase(r"the old (?:command|telegram) has no effect")
def ignores(bench: Bench) -> None:
    bench.expect(IgnoresRepeatedPdu())


@phrase(r"the device sends all its telegrams, each in its own PDU, within that window")
def keeps_to_window(bench: Bench) -> None:
    bench.expect(KeepsToWindow(n_send_max=earlier(_last(bench).n_send_max, "connects with another Nsendmax")))


@phrase(r"that channel comes back into use")
def channel_returns(bench: Bench) -> None:
    bench.expect(ChannelReturns(channel=earlier(_last(bench).broken_channel, "breaks a TCP connection")))
