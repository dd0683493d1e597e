"""Follows the phase of a PDI connection (Eu.Doc.119), as far as listening can tell.

The two directions cross on the way. So the phase goes by the field element's own telegrams alone.
"""

from enum import StrEnum

from eulynx_codecs import sci


class PdiPhase(StrEnum):
    UNKNOWN = "in an unknown state"
    IDLE = "with no PDI connection"
    VERSION_UNEQUAL = "after the versions had differed"
    READY_FOR_INITIALISATION = "before Msg_Start_Initialisation"
    SENDING_STATUS = "during its initialisation"
    ESTABLISHED = "in an established connection"
    SUSPENDED = "while it was suspended"


ACTIVE = (PdiPhase.VERSION_UNEQUAL, PdiPhase.READY_FOR_INITIALISATION, PdiPhase.SENDING_STATUS, PdiPhase.ESTABLISHED)
ERROR_HANDLING = {
    sci.ResetReason.PROTOCOL_ERROR: "Eu.Gen-SCI.276",
    sci.ResetReason.FORMAL_TELEGRAM_ERROR: "Eu.Gen-SCI.277",
    sci.ResetReason.CONTENT_TELEGRAM_ERROR: "Eu.Gen-SCI.278",
}
"""The transition by which a field element refuses each class of error."""


def phase_after(phase: PdiPhase, message: sci.SciTelegram | None) -> PdiPhase:
    """Returns the phase that a field element is in once it has sent this telegram."""
    match message:
        case sci.MsgPdiVersionCheck(result=sci.VersionResult.MATCH):
            return PdiPhase.READY_FOR_INITIALISATION
        case sci.MsgPdiVersionCheck():
            return PdiPhase.VERSION_UNEQUAL
        case sci.MsgStartInitialisation():
            return PdiPhase.SENDING_STATUS
        case sci.MsgInitialisationCompleted():
            return PdiPhase.ESTABLISHED
        case sci.MsgPdiNotAvailable():
            return PdiPhase.SUSPENDED
        case sci.MsgPdiAvailable():
            return PdiPhase.IDLE
        case sci.MsgResetPdi():
            return PdiPhase.UNKNOWN if phase is PdiPhase.SUSPENDED else PdiPhase.IDLE
    return phase


def ends_connection(command: sci.SciTelegram | None) -> bool:
    """Says whether the interlocking ends a PDI connection with it.

    No transition takes a close for a checksum mismatch.
    """
    if isinstance(command, sci.CdClosePdi):
        return command.reason is not sci.CloseReason.CHECKSUM_MISMATCH
    return isinstance(command, sci.CdReleasePdiForMaintenance)
