"""Steps that send a telegram which is invalid or comes at the wrong moment, and judge the reaction."""

from dataclasses import dataclass, replace

from eulynx_codecs import sci
from eulynx_fixtures.bad_telegrams import BAD_TELEGRAMS
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import request_pdi
from eulynx_fixtures.near_misses import WORDS, NearMiss, error_in
from eulynx_model.errors import UsageError
from eulynx_model.expectations.light_signal import TakesPermittedValue
from eulynx_model.expectations.pdi import Connects, NotesStrayCommand, Resets, SendsNoPdiTelegram
from eulynx_steps.light_signal.words import AT, SIGNAL, head_of
from eulynx_steps.pdi.connection import is_at_stop, pdi_of
from eulynx_steps.phrases import phrase
from eulynx_steps.rasta.safe_connection import corrupt_retransmission_of

_NOT_APPLICABLE = 0xFF


@dataclass
class _LastTelegram:
    error: sci.ResetReason = sci.ResetReason.PROTOCOL_ERROR
    """The class of what was wrong with it."""
    lacked_a_used_field: bool = False


@phrase(rf"the interlocking sends (?P<what>{'|'.join(BAD_TELEGRAMS)}){AT}")
def sends_bad_telegram(bench: Bench, what: str, signal: str = "the signal") -> None:
    bad = BAD_TELEGRAMS[what]
    bench.memory(_LastTelegram).error = bad.error
    bench.stimulate(pdi_of(bench, signal).send(bad.make(head_of(bench, signal)), "invalid"))


@phrase(rf"the interlocking sends (?P<what>{WORDS})")
def sends_near_miss(bench: Bench, what: str) -> None:
    """Sends a telegram with other bytes or another length. If the signal has reset PDI, establishes it first."""
    head_of(bench).require_signal()
    packet = NearMiss.of_words(what).packet(bench.profile)
    if (error := error_in(bench.profile, bytes(packet))) is None:
        raise UsageError(f"{what} is a telegram that a signal may obey")
    is_established_again(bench)
    bench.memory(_LastTelegram).error = error
    bench.stimulate(pdi_of(bench).send(packet, "invalid"))


@phrase(r"the PDI connection has been established again, if it was reset")
def is_established_again(bench: Bench) -> None:
    async def stands() -> bool:
        return bench.timeline().pdi(None).standing is not None

    if not bench.call(stands()):
        bench.call(request_pdi(bench))
        bench.expect(Connects())


@phrase(rf"the interlocking sends an untimely (?P<what>version check|initialisation request|command for aspect 1){AT}")
def sends_untimely(bench: Bench, what: str, signal: str = "the signal") -> None:
    pdi, head = pdi_of(bench, signal), head_of(bench, signal)
    telegram: sci.SciTelegram
    if what == "version check":
        telegram = pdi.version_check()
    elif what == "initialisation request":
        telegram = sci.CdInitialisationRequest(*pdi.names)
    else:
        telegram = head.aspect_command(head.role("aspect_1"))
    bench.memory(_LastTelegram).error = sci.ResetReason.PROTOCOL_ERROR
    bench.stimulate(pdi.send(telegram, "untimely"))


@phrase(
    r'the interlocking commands aspect 1 with "not applicable" as its '
    r"(?P<field>degradation information|route information|darkness)"
)
def commands_not_applicable(bench: Bench, field: str) -> None:
    head = head_of(bench)
    command = head.aspect_command(head.role("aspect_1"))
    aspects = head.table.aspects
    if field == "darkness":
        command, used = replace(command, intentionally_dark=sci.Darkness.NOT_APPLICABLE), head.table.switchable_dark
    elif field == "route information":
        command, used = replace(command, route=_NOT_APPLICABLE), any(aspect.route_rules for aspect in aspects)
    else:
        command = replace(command, downgrade=_NOT_APPLICABLE)
        used = any(rule.information for aspect in aspects for rule in aspect.degradation_rules)
    bench.memory(_LastTelegram).lacked_a_used_field = used
    bench.stimulate(head.command(command))


@phrase(r"the signal reports aspect 1, unless it needs that field and resets the PDI connection")
def takes_permitted_value(bench: Bench) -> None:
    may_refuse = bench.memory(_LastTelegram).lacked_a_used_field
    bench.expect(TakesPermittedValue(aspect=head_of(bench).role("aspect_1").name, may_refuse=may_refuse))


@phrase(rf"{SIGNAL} resets the PDI connection(?P<may_ignore>, or drops the telegram)?")
def resets(bench: Bench, signal: str, may_ignore: str = "") -> None:
    """Checks for Msg_Reset_PDI.

    Any reason will do. The check cites the transition for the class of error that we would expect.
    """
    error = bench.memory(_LastTelegram).error
    bench.expect(Resets(error=error.name, may_ignore=bool(may_ignore), signal=head_of(bench, signal).name))


@phrase(r"the signal refuses (?P<may_ignore>or drops )?it, and lights nothing new")
def refuses_and_stays(bench: Bench, may_ignore: str = "") -> None:
    """Checks for Msg_Reset_PDI, and that the most restrictive aspect stays if a rig sees the lamps."""
    resets(bench, "the signal", may_ignore)
    is_at_stop(bench, "the signal", "keeps showing")


@phrase(r"the signal sends no PDI telegram, or at most a reset")
def does_not_go_on(bench: Bench) -> None:
    bench.expect(SendsNoPdiTelegram(stray=True))


@phrase(r"(?:any effect of the command on its lamps is recorded|what its lamps make of the command is noted)")
def notes_stray_command(bench: Bench) -> None:
    bench.expect(NotesStrayCommand())


@phrase(r"a version check is lost, and its retransmission has a wrong safety code")
def version_check_is_lost_and_spoilt(bench: Bench) -> None:
    pdi = pdi_of(bench)
    corrupt_retransmission_of(bench, lambda: pdi.send(pdi.version_check()))
