"""The transitions of S_SCI_EfeS_Prim (Eu.Gen-SCI.344), by the number of their requirement.

A way through the junctions after Msg_PDI_Version_Check is one event here, under the number of its last leg. A
transition to WAITING_FOR_VERSION_CHECK enters ESTABLISHING afresh (Eu.Gen-SCI.386, 366).
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto

from eulynx_codecs import sci
from eulynx_codecs.sci import CloseReason
from eulynx_model.rig import PrimaryState as State

ESTABLISHING = (
    State.WAITING_FOR_VERSION_CHECK,
    State.OTHER_VERSION_REQUIRED,
    State.WAITING_FOR_INITIALISATION,
    State.RECEIVING_STATUS,
)
ACTIVE = (*ESTABLISHING, State.ESTABLISHED)
START = State.WAITING_FOR_VERSION_CHECK


class Event(Enum):
    ENABLE = auto()
    DISABLE = auto()
    INITIATE_MAINTENANCE = auto()
    RESET_SEVERE_ERROR = auto()
    SCP_ESTABLISHED = auto()
    SCP_TERMINATED = auto()
    TIMEOUT = auto()
    OTHER_VERSION_AVAILABLE = auto()
    PROTOCOL_ERROR = auto()
    FORMAL_ERROR = auto()
    CONTENT_ERROR = auto()
    CHECKSUM_EQUAL = auto()
    CHECKSUM_UNEQUAL = auto()
    VERSION_REFUSED = auto()
    LAST_VERSION_REFUSED = auto()
    START_INITIALISATION = auto()
    INITIALISATION_COMPLETED = auto()
    AVAILABLE = auto()
    NOT_AVAILABLE = auto()
    RESET_FOR_PROTOCOL_ERROR = auto()
    RESET_FOR_FORMAL_ERROR = auto()
    RESET_FOR_CONTENT_ERROR = auto()


@dataclass(frozen=True)
class Transition:
    sources: Collection[State]
    event: Event
    target: State
    sends: type[sci.SciTelegram] | CloseReason | None = None
    """A telegram without payload, or the reason of a Cd_Close_PDI."""


TRANSITIONS = {
    330: Transition([State.DISCONNECTED], Event.SCP_TERMINATED, State.DISCONNECTED_NO_SCP),
    331: Transition([State.DISCONNECTED], Event.ENABLE, START),
    334: Transition([State.DISCONNECTED_NO_SCP], Event.SCP_ESTABLISHED, State.DISCONNECTED),
    335: Transition([State.DISCONNECTED_NO_SCP], Event.ENABLE, State.REQUESTED_NO_SCP),
    338: Transition([State.IMPERMISSIBLE], Event.SCP_TERMINATED, State.IMPERMISSIBLE_NO_SCP),
    339: Transition([State.IMPERMISSIBLE], Event.RESET_SEVERE_ERROR, START),
    342: Transition([State.IMPERMISSIBLE_NO_SCP], Event.SCP_ESTABLISHED, State.IMPERMISSIBLE),
    343: Transition([State.IMPERMISSIBLE_NO_SCP], Event.RESET_SEVERE_ERROR, State.REQUESTED_NO_SCP),
    349: Transition([State.REQUESTED_NO_SCP], Event.SCP_ESTABLISHED, START),
    350: Transition([State.REQUESTED_NO_SCP], Event.DISABLE, State.DISCONNECTED_NO_SCP),
    353: Transition([State.SUSPENDED], Event.AVAILABLE, START),
    358: Transition([START], Event.LAST_VERSION_REFUSED, State.SUSPENDED, sci.CdReleasePdiForMaintenance),
    359: Transition([START], Event.VERSION_REFUSED, State.OTHER_VERSION_REQUIRED, CloseReason.OTHER_VERSION_REQUIRED),
    364: Transition(ESTABLISHING, Event.TIMEOUT, START, CloseReason.TIMEOUT),
    374: Transition([START], Event.CHECKSUM_UNEQUAL, State.SUSPENDED, sci.CdReleasePdiForMaintenance),
    375: Transition([START], Event.CHECKSUM_EQUAL, State.WAITING_FOR_INITIALISATION, sci.CdInitialisationRequest),
    377: Transition([State.RECEIVING_STATUS], Event.INITIALISATION_COMPLETED, State.ESTABLISHED),
    380: Transition([State.WAITING_FOR_INITIALISATION], Event.START_INITIALISATION, State.RECEIVING_STATUS),
    387: Transition(ACTIVE, Event.NOT_AVAILABLE, State.SUSPENDED),
    388: Transition(ACTIVE, Event.RESET_FOR_PROTOCOL_ERROR, State.IMPERMISSIBLE),
    389: Transition(ACTIVE, Event.RESET_FOR_CONTENT_ERROR, State.IMPERMISSIBLE),
    390: Transition(ACTIVE, Event.RESET_FOR_FORMAL_ERROR, State.IMPERMISSIBLE),
    391: Transition(ACTIVE, Event.PROTOCOL_ERROR, State.IMPERMISSIBLE, CloseReason.PROTOCOL_ERROR),
    392: Transition(ACTIVE, Event.FORMAL_ERROR, State.IMPERMISSIBLE, CloseReason.FORMAL_TELEGRAM_ERROR),
    393: Transition(ACTIVE, Event.CONTENT_ERROR, State.IMPERMISSIBLE, CloseReason.CONTENT_TELEGRAM_ERROR),
    394: Transition(ACTIVE, Event.INITIATE_MAINTENANCE, State.SUSPENDED, sci.CdReleasePdiForMaintenance),
    395: Transition(ACTIVE, Event.DISABLE, State.DISCONNECTED, CloseReason.NORMAL_CLOSE),
    397: Transition([State.OTHER_VERSION_REQUIRED], Event.OTHER_VERSION_AVAILABLE, START),
    398: Transition(ACTIVE, Event.SCP_TERMINATED, State.REQUESTED_NO_SCP),
    472: Transition([State.SUSPENDED], Event.SCP_TERMINATED, State.REQUESTED_NO_SCP),
    473: Transition([State.SUSPENDED], Event.DISABLE, State.DISCONNECTED),
}
