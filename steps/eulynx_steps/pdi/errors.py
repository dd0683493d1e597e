"""Steps that send a telegram which is invalid or comes at the wrong moment, and judge the reaction."""

from dataclasses import dataclass, replace

from eulynx_codecs import sci
from eulynx_fixtures.bad_telegrams import BAD_TELEGRAMS
from eulynx_fixtures.bench import Bench
from eulynx_model.expectations.light_signal import TakesPermittedValue
from eulynx_model.expectations.pdi import NotesStrayCommand, Resets, SendsNoPdiTelegram
from eulynx_steps.light_signal.words import AT, SIGNAL, head_of
from eulynx_steps.pdi.connection import pdi_of
from eulynx_steps.phrases import phrase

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


@phrase(r"the signal sends no PDI telegram, or at most a reset")
def does_not_go_on(bench: Bench) -> None:
    bench.expect(SendsNoPdiTelegram(stray=True))


@phrase(r"(?:any effect of the command on its lamps is recorded|what its lamps make of the command is noted)")
def notes_stray_command(bench: Bench) -> None:
    bench.expect(NotesStrayCommand())
