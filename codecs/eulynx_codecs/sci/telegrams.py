"""The telegrams of SCI-LS as values. Identifiers are held without their padding."""

from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, ClassVar

from eulynx_codecs.signal_vector import SignalVector

if TYPE_CHECKING:
    from eulynx_codecs.sci.layouts import Layout

NO_INFORMATION = 0xFE


class VersionResult(IntEnum):
    NO_MATCH = 0x01
    MATCH = 0x02


class CloseReason(IntEnum):
    PROTOCOL_ERROR = 0x01
    FORMAL_TELEGRAM_ERROR = 0x02
    CONTENT_TELEGRAM_ERROR = 0x03
    NORMAL_CLOSE = 0x04
    OTHER_VERSION_REQUIRED = 0x05
    TIMEOUT = 0x06
    CHECKSUM_MISMATCH = 0x07


class ResetReason(IntEnum):
    PROTOCOL_ERROR = 0x01
    FORMAL_TELEGRAM_ERROR = 0x02
    CONTENT_TELEGRAM_ERROR = 0x03


class Darkness(IntEnum):
    LIT = 0x01
    DARK = 0x0F
    NOT_APPLICABLE = 0xFF


class Luminosity(IntEnum):
    DAY = 0x01
    NIGHT = 0x02


@dataclass(frozen=True)
class SciTelegram:
    """What all telegrams share.

    A generic telegram (Eu.Doc.93) names the signal by its technical identifier, any other by its operational one.
    """

    NAME: ClassVar[str]
    MESSAGE_TYPE: ClassVar[int]
    FROM_INTERLOCKING: ClassVar[bool]
    GENERIC: ClassVar[bool]

    sender: str
    receiver: str


@dataclass(frozen=True)
class AspectTelegram(SciTelegram):
    """The payload that the aspect command and its message have in common."""

    vector: SignalVector
    downgrade: int = NO_INFORMATION
    route: int = NO_INFORMATION
    intentionally_dark: Darkness = Darkness.LIT
    national: bytes = bytes([NO_INFORMATION]) * 9


@dataclass(frozen=True)
class ElementTelegram(SciTelegram):
    """One of another element's own telegrams. Its `Protocol` makes a subclass for each message type."""

    GENERIC = False
    LAYOUT: ClassVar["Layout"]

    payload: bytes = b""


@dataclass(frozen=True)
class CdPdiVersionCheck(SciTelegram):
    NAME = "Cd_PDI_Version_Check"
    MESSAGE_TYPE = 0x0024
    FROM_INTERLOCKING = True
    GENERIC = True

    pdi_version: int


@dataclass(frozen=True)
class MsgPdiVersionCheck(SciTelegram):
    NAME = "Msg_PDI_Version_Check"
    MESSAGE_TYPE = 0x0025
    FROM_INTERLOCKING = False
    GENERIC = True

    result: VersionResult
    pdi_version: int
    checksum: bytes = b""


@dataclass(frozen=True)
class CdInitialisationRequest(SciTelegram):
    NAME = "Cd_Initialisation_Request"
    MESSAGE_TYPE = 0x0021
    FROM_INTERLOCKING = True
    GENERIC = True


@dataclass(frozen=True)
class MsgStartInitialisation(SciTelegram):
    NAME = "Msg_Start_Initialisation"
    MESSAGE_TYPE = 0x0022
    FROM_INTERLOCKING = False
    GENERIC = True


@dataclass(frozen=True)
class MsgInitialisationCompleted(SciTelegram):
    NAME = "Msg_Initialisation_Completed"
    MESSAGE_TYPE = 0x0023
    FROM_INTERLOCKING = False
    GENERIC = True


@dataclass(frozen=True)
class CdClosePdi(SciTelegram):
    NAME = "Cd_Close_PDI"
    MESSAGE_TYPE = 0x0027
    FROM_INTERLOCKING = True
    GENERIC = True

    reason: CloseReason


@dataclass(frozen=True)
class CdReleasePdiForMaintenance(SciTelegram):
    NAME = "Cd_Release_PDI_for_Maintenance"
    MESSAGE_TYPE = 0x0028
    FROM_INTERLOCKING = True
    GENERIC = True


@dataclass(frozen=True)
class MsgPdiAvailable(SciTelegram):
    NAME = "Msg_PDI_Available"
    MESSAGE_TYPE = 0x0029
    FROM_INTERLOCKING = False
    GENERIC = True


@dataclass(frozen=True)
class MsgPdiNotAvailable(SciTelegram):
    NAME = "Msg_PDI_Not_Available"
    MESSAGE_TYPE = 0x002A
    FROM_INTERLOCKING = False
    GENERIC = True


@dataclass(frozen=True)
class MsgResetPdi(SciTelegram):
    NAME = "Msg_Reset_PDI"
    MESSAGE_TYPE = 0x002B
    FROM_INTERLOCKING = False
    GENERIC = True

    reason: ResetReason


@dataclass(frozen=True)
class CdIndicateSignalAspect(AspectTelegram):
    NAME = "Cd_Indicate_Signal_Aspect"
    MESSAGE_TYPE = 0x0001
    FROM_INTERLOCKING = True
    GENERIC = False


@dataclass(frozen=True)
class MsgIndicatedSignalAspect(AspectTelegram):
    NAME = "Msg_Indicated_Signal_Aspect"
    MESSAGE_TYPE = 0x0003
    FROM_INTERLOCKING = False
    GENERIC = False


@dataclass(frozen=True)
class CdSetLuminosity(SciTelegram):
    NAME = "Cd_Set_Luminosity"
    MESSAGE_TYPE = 0x0002
    FROM_INTERLOCKING = True
    GENERIC = False

    luminosity: Luminosity


@dataclass(frozen=True)
class MsgSetLuminosity(SciTelegram):
    NAME = "Msg_Set_Luminosity"
    MESSAGE_TYPE = 0x0004
    FROM_INTERLOCKING = False
    GENERIC = False

    luminosity: Luminosity
