"""Judges the order of the interlocking's telegrams in one PDI connection (S_SCI_EfeS_Prim of Eu.Doc.119).

The operator's acts cannot be heard, and the two directions cross on the way. So the interlocking is held to its own
earlier telegrams at once, and to the field element's only when they have surely reached it.
"""

from enum import Enum, auto
from math import inf

from eulynx_codecs import sci
from eulynx_oracle.pdi.monitor.settings import TelegramSettings
from eulynx_oracle.tally import RequirementIds, Rule, Tally


class _Sent(Enum):
    """The last generic telegram of the interlocking."""

    UNKNOWN = auto()
    NOTHING_OR_AN_END = auto()
    VERSION_CHECK = auto()
    INITIALISATION_REQUEST = auto()


def _cited(*numbers: int) -> RequirementIds:
    return tuple(f"Eu.Gen-SCI.{number}" for number in numbers)


class PrimaryMonitor:
    """`commanding` is the requirement by which the interlocking commands only an established connection.

    `checksum` is the field element's by the profile, if there is one.
    """

    def __init__(
        self,
        tally: Tally,
        interlocking: int,
        settings: TelegramSettings,
        commanding: RequirementIds,
        checksum: bytes | None,
    ) -> None:
        self._tally, self._end, self._grace_s, self._commanding = tally, interlocking, settings.grace_s, commanding
        self._checksum, self._expects_it = checksum, settings.of_the_interlocking
        self._given = b""
        """The checksum in the last answer."""
        self._fitted_at = -inf
        """When the last answer with the profile's checksum came, if no Cd_Initialisation_Request has followed."""
        self._sent = _Sent.NOTHING_OR_AN_END
        self._answer: sci.VersionResult | None = None
        self._matched_at = self._asked_at = -inf
        self._completed = self._available = self._renewing = False
        self._left_at = inf
        """When the field element ended the connection."""

    def lose_track(self) -> None:
        self._sent, self._answer, self._matched_at, self._fitted_at = _Sent.UNKNOWN, None, inf, inf
        self._available = self._renewing = False

    def message(self, t: float, telegram: sci.SciTelegram) -> None:
        match telegram:
            case sci.MsgPdiVersionCheck():
                self._answer, self._given = telegram.result, telegram.checksum
                if telegram.result is sci.VersionResult.MATCH:
                    self._matched_at = t
                    self._fitted_at = t if telegram.checksum == self._checksum else self._fitted_at
            case sci.MsgInitialisationCompleted():
                self._completed = True
            case sci.MsgPdiNotAvailable() | sci.MsgResetPdi():
                self._left_at = min(self._left_at, t)
            case sci.MsgPdiAvailable():
                self._available = True

    def command(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        match telegram:
            case sci.CdPdiVersionCheck():
                self._version_check(ref, t)
            case sci.CdInitialisationRequest():
                self._initialisation_request(ref, t)
            case sci.CdClosePdi() | sci.CdReleasePdiForMaintenance():
                self._ending(ref, telegram)
            case _ if self._sent is not _Sent.UNKNOWN and self._commanding:
                self._own_command(ref, t, telegram)

    def _version_check(self, ref: int, t: float) -> None:
        if self._sent in (_Sent.VERSION_CHECK, _Sent.INITIALISATION_REQUEST) and self._left_at == inf:
            expected = "Cd_Close_PDI before it starts establishing again"
            self._broke(_cited(364), expected, "sent Cd_PDI_Version_Check in an active connection", ref)
        elif self._sent is not _Sent.UNKNOWN:
            self._held(ref, 366, 386, *[353] * (self._available and self._left_at < inf), *[397] * self._renewing)
        # The answer to one that we missed may still be on its way.
        self._matched_at, self._fitted_at = min(self._matched_at, t), min(self._fitted_at, t)
        self._sent, self._answer, self._asked_at, self._left_at = _Sent.VERSION_CHECK, None, t, inf
        self._completed = self._available = self._renewing = False

    def _initialisation_request(self, ref: int, t: float) -> None:
        if self._sent is _Sent.VERSION_CHECK and self._answer is sci.VersionResult.MATCH:
            self._checksum_accepted(ref)
        elif self._sent is not _Sent.UNKNOWN and (
            self._sent is not _Sent.VERSION_CHECK or self._answer or self._matched_at < self._asked_at - self._grace_s
        ):
            observed = "sent it with no Msg_PDI_Version_Check that reported one"
            self._broke(_cited(375), "Cd_Initialisation_Request only after a match", observed, ref)
        if self._sent is not _Sent.UNKNOWN:
            self._sent, self._fitted_at = _Sent.INITIALISATION_REQUEST, -inf

    def _checksum_accepted(self, ref: int) -> None:
        """Only a profile of the interlocking says what it expects. With a field element's, both may have changed."""
        if self._checksum is None:
            return
        if self._given == self._checksum:
            self._held(ref, 368, 375, 383)
        elif self._expects_it and self._fitted_at < self._asked_at - self._grace_s:
            expected = "Cd_Release_PDI_for_Maintenance after a checksum that is not as configured"
            observed = f"went on to initialise after the checksum '{self._given.hex()}'"
            self._broke(_cited(374, 375, 368), expected, observed, ref)
        else:
            self._tally.withhold(self._end, _cited(368, 374, 375, 383))

    def _ending(self, ref: int, telegram: sci.CdClosePdi | sci.CdReleasePdiForMaintenance) -> None:
        reason = telegram.reason if isinstance(telegram, sci.CdClosePdi) else None
        unequal = self._sent is _Sent.VERSION_CHECK and self._answer is sci.VersionResult.NO_MATCH
        if reason is sci.CloseReason.TIMEOUT and self._sent is _Sent.NOTHING_OR_AN_END and not self._renewing:
            observed = "closed for a timeout, but had sent none"
            self._broke(_cited(366), "Cd_PDI_Version_Check when it starts establishing", observed, ref)
        self._renewing = unequal and reason is sci.CloseReason.OTHER_VERSION_REQUIRED
        if self._renewing or (unequal and reason is None):
            self._held(ref, 369, 359 if self._renewing else 358)
        elif reason is None and self._is_refusable:
            self._held(ref, 368, 374, 383)
        elif self._sent is _Sent.INITIALISATION_REQUEST and reason in (None, sci.CloseReason.NORMAL_CLOSE):
            self._held(ref, 394 if reason is None else 395)
        elif reason is sci.CloseReason.CHECKSUM_MISMATCH:
            observed = "closed for a checksum mismatch, where Eu.Gen-SCI.374 releases the field element for maintenance"
            self._tally.remark(Rule.PDI_ORDER, self._end, "checksum", observed, ref)
        self._sent = _Sent.NOTHING_OR_AN_END

    @property
    def _is_refusable(self) -> bool:
        """Whether its version check has been answered with a match, and a checksum that it does not expect."""
        matched = self._sent is _Sent.VERSION_CHECK and self._answer is sci.VersionResult.MATCH
        return matched and self._expects_it and self._checksum not in (None, self._given)

    def _own_command(self, ref: int, t: float, telegram: sci.SciTelegram) -> None:
        expected = "commands only in an established PDI connection"
        if self._sent is not _Sent.INITIALISATION_REQUEST or not self._completed:
            self._broke(self._commanding, expected, f"sent {telegram.NAME} with none established", ref)
        elif t > self._left_at + self._grace_s:
            observed = f"sent {telegram.NAME} {t - self._left_at:.1f} s after the field element had ended it"
            self._broke(self._commanding, expected, observed, ref)
        else:
            self._held(ref, 377, 380)

    def _held(self, ref: int, *numbers: int) -> None:
        self._tally.held(Rule.PDI_ORDER, self._end, ref, _cited(*numbers))

    def _broke(self, cited: RequirementIds, expected: str, observed: str, ref: int) -> None:
        self._tally.broke(Rule.PDI_ORDER, self._end, cited, expected, observed, ref)
