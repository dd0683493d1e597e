"""Steps for what the bench does as a signal. With its first step, a signal stops answering by itself."""

from eulynx_codecs import sci
from eulynx_fixtures.bad_reports import BAD_REPORTS
from eulynx_fixtures.bench import Bench
from eulynx_fixtures.peer import Purpose
from eulynx_fixtures.played_signals import PlayedSignal
from eulynx_fixtures.timekeeping import now, sleep_until
from eulynx_model.errors import BenchError, LacksMeansError
from eulynx_model.events import Event, Telegram
from eulynx_steps.interlocking.words import PLAYED, luminosity_named, played
from eulynx_steps.light_signal.words import ASPECT, LUMINOSITY, aspect_named
from eulynx_steps.phrases import phrase
from eulynx_steps.rasta.safe_connection import corrupt_retransmission_of

_PLAIN = {
    kind.NAME: kind
    for kind in (
        sci.MsgStartInitialisation,
        sci.MsgInitialisationCompleted,
        sci.MsgPdiAvailable,
        sci.MsgPdiNotAvailable,
    )
}
_RESETS = {
    "protocol": sci.ResetReason.PROTOCOL_ERROR,
    "formal": sci.ResetReason.FORMAL_TELEGRAM_ERROR,
    "content": sci.ResetReason.CONTENT_TELEGRAM_ERROR,
}
_FLAWS = (
    "differs in its (?:first|last) byte|is one byte (?:short|long)|is empty|is all zeros|has its bytes reversed"
    "|is the other signal's"
)
_UNTIMELY = r"(?P<untimely>an untimely )?"


@phrase(rf"{PLAYED} sends {_UNTIMELY}(?P<name>{'|'.join(_PLAIN)})")
def sends(bench: Bench, signal: str, name: str, untimely: str = "") -> None:
    """Say `an untimely` where no sound signal would send it."""
    own = played(bench, signal)
    _send(bench, own, _PLAIN[name](*own.technical), "untimely" if untimely else None)


@phrase(rf"{PLAYED} sends {_UNTIMELY}Msg_Reset_PDI for a (?P<error>{'|'.join(_RESETS)}) error")
def resets(bench: Bench, signal: str, error: str, untimely: str = "") -> None:
    own = played(bench, signal)
    _send(bench, own, sci.MsgResetPdi(*own.technical, _RESETS[error]), "untimely" if untimely else None)


@phrase(rf"{PLAYED} answers the version check(?P<again> again)?(?: with a checksum that (?P<flaw>{_FLAWS}))?")
def answers(bench: Bench, signal: str, again: str = "", flaw: str = "") -> None:
    """Answers with a match, whichever version the interlocking has offered.

    A flaw that would leave the checksum as it is changes its last byte.
    """
    own = played(bench, signal)
    right = own.subsystem.checksum
    if flaw and not right and flaw != "is one byte long":
        raise LacksMeansError("needs a checksum in [sci] that is not empty")
    flawed = {
        "differs in its first byte": bytes([byte ^ 0x80 for byte in right[:1]]) + right[1:],
        "differs in its last byte": right[:-1] + bytes([byte ^ 0x01 for byte in right[-1:]]),
        "is one byte short": right[:-1],
        "is one byte long": right + b"\x00",
        "is empty": b"",
    }
    others = (each.checksum for each in bench.profile.subsystems if each != own.subsystem)
    plausible = {
        "is all zeros": bytes(len(right)),
        "has its bytes reversed": right[::-1],
        "is the other signal's": next(others, right),
    }
    flawed |= {name: flawed["differs in its last byte"] if each == right else each for name, each in plausible.items()}
    version = bench.profile.sci.pdi_version if again else None
    _send(bench, own, own.match(flawed.get(flaw), version), "untimely" if again else None)


@phrase(r"the signal answers that it has the interlocking's next version")
def has_next_version(bench: Bench) -> None:
    own, versions = played(bench), _versions(bench)
    later = versions[versions.index(own.offered) + 1 :] if own.offered in versions else []
    if not later:
        raise BenchError(f"the interlocking began with version {own.offered}, after which the profile has no other")
    _send(bench, own, own.no_match(later[0]))


@phrase(r"the signal answers that it has none of the interlocking's versions")
def has_no_version(bench: Bench) -> None:
    """Refuses each version that the interlocking goes on to offer. Checks count from the last refusal."""
    own, versions = played(bench), _versions(bench)
    refusal = own.no_match(next(version for version in range(0xFE, 0, -1) if version not in versions))
    released = sci.CdReleasePdiForMaintenance(*reversed(own.technical))

    def is_asked_again() -> bool:
        return any(isinstance(telegram, sci.CdPdiVersionCheck) for telegram in own.received)

    async def refuse_each() -> Telegram:
        for _ in versions[1:]:
            own.received.clear()
            sent, patience = await bench.signals.send(refusal), now() + 3 * bench.profile.limits.answer_s
            await bench.recorder.wait_for(lambda: is_asked_again() or released in own.received, patience)
            if not is_asked_again():
                return sent
        return await bench.signals.send(refusal)

    bench.stimulate(refuse_each())


@phrase(rf"{PLAYED} sends its status")
def sends_status(bench: Bench, signal: str) -> None:
    """Reports the most restrictive aspect and the default luminosity."""
    own = played(bench, signal)
    for report in own.status():
        _send(bench, own, report)


@phrase(rf"{PLAYED} sends (?:a|(?P<untimely>an untimely)) report of (?:{ASPECT}(?P<dark>, dark)?|no aspect)")
def reports_aspect(bench: Bench, signal: str, aspect: str = "", dark: str = "", untimely: str = "") -> None:
    own = played(bench, signal)
    report = own.aspect_report(aspect_named(own.table, aspect) if aspect else None, dark=bool(dark))
    _send(bench, own, report, "untimely" if untimely else None)


@phrase(rf"{PLAYED} sends a report of {LUMINOSITY}")
def reports_luminosity(bench: Bench, signal: str, luminosity: str) -> None:
    own = played(bench, signal)
    _send(bench, own, own.luminosity_report(luminosity_named(bench, luminosity)))


@phrase(rf"{PLAYED} sends (?P<what>{'|'.join(BAD_REPORTS)})")
def sends_bad_report(bench: Bench, signal: str, what: str) -> None:
    own = played(bench, signal)
    _send(bench, own, BAD_REPORTS[what](own), "invalid")


@phrase(r"the signal stays silent(?P<long> for half of Con_tmax_PDI_Connection| while the interlocking reacts)?")
def stays_silent(bench: Bench, long: str = "") -> None:
    """Sends no telegram, and keeps the safe connection alive."""
    played(bench).manual = True
    seconds = bench.profile.timers.pdi_connection_s / 2 if "half" in long else bench.profile.limits.answer_s

    async def wait() -> None:
        await sleep_until(now() + seconds)

    if long:
        bench.call(wait())


@phrase(r"the signal ends the safe connection")
def ends_link(bench: Bench) -> None:
    """Sends DiscReq, and takes part in no new safe connection."""

    async def disconnect() -> Event | None:
        was_up = bench.signals.link.is_up
        bench.signals.close_link()
        last = bench.timeline().safe_connections[-1:]
        return last[0].down if was_up and last else None

    bench.stimulate(disconnect())


@phrase(r"the signal offers a safe connection")
def offers_link(bench: Bench) -> None:
    """Dials or listens, as its role is, and does not wait for the interlocking."""

    async def offer() -> None:
        bench.signals.seek_link()

    bench.stimulate(offer())


@phrase(r"a safe connection comes about, if the interlocking keeps one in this state")
def link_comes_up(bench: Bench) -> None:
    """Only in REQUESTED_NO_SCP must an interlocking do so. Tag the scenario `@where-the-rig-can`."""
    offers_link(bench)
    if not bench.call(bench.signals.wait_for_link()):
        raise LacksMeansError("needs an interlocking that sets up a safe connection which it has no use for")


@phrase(r"the signal sends a telegram that the interlocking answers")
def provokes_answer(bench: Bench) -> None:
    """Sends Msg_PDI_Available on a suspended connection, and goes through the handshake that follows."""
    own = played(bench)
    _send(bench, own, sci.MsgPdiAvailable(*own.technical))
    own.manual = own.initialised = False


@phrase(r"a telegram that the interlocking answers is lost, and its retransmission has a wrong safety code")
def corrupts_retransmission(bench: Bench) -> None:
    own = played(bench)
    corrupt_retransmission_of(bench, lambda: bench.signals.send(sci.MsgPdiAvailable(*own.technical)))


def _send(bench: Bench, own: PlayedSignal, telegram: sci.SciTelegram | bytes, purpose: Purpose | None = None) -> None:
    """An interlocking may end the safe connection along with PDI (Eu.DK.539).

    It need keep none while it has no use for one. No untimely telegram can reach it then.
    """

    async def send() -> Event | None:
        own.manual = True
        if bench.signals.keep_link and not await bench.signals.wait_for_link() and purpose == "untimely":
            last = bench.timeline().safe_connections[-1:]
            if last and last[0].ended_by_device:
                return None
        return await bench.signals.send(telegram, purpose)

    bench.stimulate(send())


def _versions(bench: Bench) -> list[int]:
    return [bench.profile.sci.pdi_version, *bench.profile.interlocking_settings.other_versions]
