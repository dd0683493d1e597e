"""Faults of an interlocking that takes what it should refuse."""

from collections.abc import Callable, Sequence

from eulynx_codecs import sci
from eulynx_model.rig import PrimaryState as State
from eulynx_reference.deviation import INTERLOCKING, Deviation
from eulynx_reference.deviations.interlocking_terms import RECEIVE, TWO, VERSIONS, il_fault, primary
from eulynx_reference.interlocking.partner import Partner
from eulynx_reference.interlocking.primary import Primary
from eulynx_reference.interlocking.receiver import Receiver
from eulynx_reference.interlocking.transitions import ESTABLISHING, Event, Transition

_FORMAL, _CONTENT = ([*primary(number), RECEIVE] for number in (392, 393))
_ASPECT, _LUMINOSITY, _RESET = b"\x03\x00", b"\x04\x00", b"\x2b\x00"
_VERSION = b"\x25\x00"
_LENGTHS = {_ASPECT: 61, _LUMINOSITY: 44, _RESET: 44} | {bytes([kind, 0]): 43 for kind in (0x22, 0x23, 0x29, 0x2A)}


def _mending(name: str, summary: str, breaks: Sequence[str], mend: Callable[[bytes], bytes]) -> Deviation:
    """Makes a fault that reads a bad telegram as if it were the good one which `mend` makes of it."""

    class Mending(Receiver):
        def decode(self, data: bytes) -> sci.SciTelegram:
            try:
                return super().decode(data)
            except sci.TelegramError:
                return super().decode(mend(data))

    return il_fault(name, breaks, summary=summary)(Mending)


def _overwrite(message_type: bytes, offset: int, value: bytes) -> Callable[[bytes], bytes]:
    end = offset + len(value)
    return lambda data: data[:offset] + value + data[end:] if data[1:3] == message_type and data[end - 1 :] else data


MENDING = [
    _mending(
        "takes-long-telegrams",
        "Ignores bytes after a telegram's end.",
        _FORMAL,
        lambda data: data[: _LENGTHS.get(data[1:3])],
    ),
    _mending(
        "takes-short-telegrams",
        "Reads past the end of a short telegram.",
        _FORMAL,
        lambda data: data.ljust(_LENGTHS.get(data[1:3], 0), b"\x01"),
    ),
    _mending("takes-any-protocol", "Does not check the protocol type.", _FORMAL, lambda data: b"\x30" + data[1:]),
    _mending(
        "reads-low-byte-of-type",
        "Reads only the low byte of the message type.",
        _FORMAL,
        lambda data: data[:2] + b"\0" + data[3:],
    ),
    _mending(
        "completes-on-status-completed",
        "Takes Msg_Status_Report_Completed for Msg_Initialisation_Completed.",
        primary(377, 392),
        _overwrite(b"\x26\x00", 1, b"\x23"),
    ),
    _mending(
        "takes-any-luminosity", "Reads an invalid luminosity as day.", _CONTENT, _overwrite(_LUMINOSITY, 43, b"\x01")
    ),
    _mending("takes-any-darkness", "Reads an invalid byte 51 as lit.", _CONTENT, _overwrite(_ASPECT, 51, b"\x01")),
    _mending(
        "takes-any-result", "Reads an invalid result as a match.", primary(393), _overwrite(_VERSION, 43, b"\x02")
    ),
    _mending(
        "takes-any-reset-reason", "Takes a reset with an invalid reason.", primary(393), _overwrite(_RESET, 43, b"\x01")
    ),
]


@il_fault("drops-formal-errors", primary(392))
class DropsFormalErrors(Receiver):
    """Drops a telegram of a wrong type or length, and carries on."""

    def malformed(self, data: bytes, error: sci.TelegramError) -> None:
        if error.category != "formal":
            super().malformed(data, error)


@il_fault("drops-content-errors", primary(393))
class DropsContentErrors(Receiver):
    """Drops a telegram with an invalid value, and carries on."""

    def malformed(self, data: bytes, error: sci.TelegramError) -> None:
        if error.category != "content":
            super().malformed(data, error)


@il_fault("drops-untimely-telegrams", primary(391))
class DropsUntimelyTelegrams(Receiver):
    """Drops a telegram that comes at the wrong moment, and carries on."""

    def untimely(self, telegram: sci.SciTelegram) -> None:
        """Does nothing."""


@il_fault("drops-commands", primary(392, 391))
class DropsCommands(Receiver):
    """Drops a telegram that only an interlocking may send, and carries on."""

    def wrong_direction(self, telegram: sci.SciTelegram) -> None:
        """Does nothing."""


@il_fault("reads-only-basic-aspect", _CONTENT)
class ReadsOnlyBasicAspect(Receiver):
    """Tells the aspect from byte 43 alone."""

    def aspect_of(self, vector: bytes) -> str | None:
        return next((each.name for each in self.partner.profile.signal.aspects if each.vector[0] == vector[0]), None)


@il_fault("takes-any-sender", _FORMAL)
class TakesAnySender(Receiver):
    """Believes a telegram whoever sent it."""

    def is_from_the_signal(self, telegram: sci.SciTelegram) -> bool:
        return True


@il_fault("takes-any-receiver", _FORMAL)
class TakesAnyReceiver(Receiver):
    """Believes a telegram that is meant for another interlocking."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        return True


@il_fault("takes-early-reports", primary(391))
class TakesEarlyReports(Receiver):
    """Takes reports before Msg_Start_Initialisation."""

    def takes_reports(self) -> bool:
        return self.partner.primary.state in ESTABLISHING or super().takes_reports()


@il_fault("checks-only-when-established", primary(392, 393))
class ChecksOnlyWhenEstablished(Receiver):
    """Drops a malformed telegram while it is establishing."""

    def malformed(self, data: bytes, error: sci.TelegramError) -> None:
        if self.partner.primary.state is State.ESTABLISHED:
            super().malformed(data, error)


@il_fault("takes-longer-names", [*_FORMAL, *primary(375)])
class TakesLongerNames(Receiver):
    """Compares only as much of a sender's name as the right one has."""

    def is_from_the_signal(self, telegram: sci.SciTelegram) -> bool:
        identity = self.partner.identity
        return telegram.sender.startswith(identity.technical_id if telegram.GENERIC else identity.operational_id)


@il_fault("takes-generic-for-anyone", primary(392, 375))
class TakesGenericForAnyone(Receiver):
    """Checks the receiver of reports only."""

    def is_for_us(self, telegram: sci.SciTelegram) -> bool:
        return telegram.GENERIC or super().is_for_us(telegram)


def _trusting(name: str, kind: type[sci.SciTelegram], breaks: Sequence[str]) -> Deviation:
    class Trusting(Receiver):
        def misaddressed(self, telegram: sci.SciTelegram) -> None:
            (self.dispatch if isinstance(telegram, kind) else super().misaddressed)(telegram)

    return il_fault(f"trusts-any-{name}", breaks, summary=f"Checks no names in {kind.NAME}.")(Trusting)


TRUSTING = [
    _trusting("luminosity-report", sci.MsgSetLuminosity, _FORMAL),
    _trusting("completion", sci.MsgInitialisationCompleted, primary(377, 392)),
    _trusting("availability", sci.MsgPdiAvailable, primary(353)),
]


@il_fault("learns-refused-checksum", primary(374))
class LearnsRefusedChecksum(Primary):
    """Takes a wrong checksum when it comes for the second time running."""

    _refused: bytes | None = None

    def checksum_fits(self, checksum: bytes) -> bool:
        fits = checksum == self._refused or super().checksum_fits(checksum)
        self._refused = None if fits else checksum
        return fits


def _lax(name: str, summary: str, takes: Callable[[Partner, bytes], bool], configuration: str) -> Deviation:
    class Lax(Primary):
        def checksum_fits(self, checksum: bytes) -> bool:
            return takes(self.partner, checksum) or super().checksum_fits(checksum)

    return il_fault(name, primary(374), configuration, summary=summary)(Lax)


def _unchecked_after(name: str, event: Event, words: str) -> Deviation:
    class Unchecked(Primary):
        _entered_on: Event | None = None

        def take(self, transition: Transition) -> None:
            self._entered_on = transition.event
            super().take(transition)

        def checksum_fits(self, checksum: bytes) -> bool:
            return self._entered_on is event or super().checksum_fits(checksum)

    return il_fault(f"no-checksum-after-{name}", primary(374), summary=f"Takes any checksum after {words}.")(Unchecked)


LAX = [
    _lax("takes-zero-checksum", "Takes a checksum of zeros.", lambda _, given: set(given) == {0}, INTERLOCKING),
    _lax(
        "takes-reversed-checksum",
        "Takes the checksum in either byte order.",
        lambda partner, given: given[::-1] == partner.identity.checksum,
        INTERLOCKING,
    ),
    _lax(
        "takes-neighbours-checksum",
        "Takes the checksum of any of its signals.",
        lambda partner, given: any(given == each.identity.checksum for each in partner.computer.partners),
        TWO,
    ),
    _lax(
        "checksum-of-first-signal-only",
        "Takes any checksum from its second signal.",
        lambda partner, _: partner is not partner.computer.partners[0],
        TWO,
    ),
    _unchecked_after("clearing", Event.RESET_SEVERE_ERROR, "its error has been cleared"),
    _unchecked_after("timeout", Event.TIMEOUT, "Con_tmax_PDI_Connection has run out"),
]


@il_fault("yields-to-second-refusal", primary(358, 369))
class YieldsToSecondRefusal(Primary):
    """Goes on to initialise when all its versions are refused for the second time running."""

    _was_refused = False

    def outcome(self, answer: sci.MsgPdiVersionCheck) -> Event:
        event = super().outcome(answer)
        if event is Event.VERSION_REFUSED:
            return event
        yields = self._was_refused and event is Event.LAST_VERSION_REFUSED
        self._was_refused = event is Event.LAST_VERSION_REFUSED and not yields
        return Event.CHECKSUM_EQUAL if yields else event


@il_fault("checksum-of-first-version-only", primary(374, 383), VERSIONS)
class ChecksumOfFirstVersionOnly(Primary):
    """Takes any checksum once it has changed to another PDI version."""

    def checksum_fits(self, checksum: bytes) -> bool:
        return self.versions[0] != self.partner.profile.sci.pdi_version or super().checksum_fits(checksum)
