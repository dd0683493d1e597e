"""S_SCI_EfeS_Prim of Eu.Doc.119 as a table. The bench follows it, or holds an interlocking to it."""

from enum import Enum, auto
from typing import NamedTuple

from eulynx_codecs import sci
from eulynx_model.rig import PrimaryState


class Trigger(Enum):
    ENABLE = auto()
    DISABLE = auto()
    MAINTAIN = auto()
    CLEAR_ERROR = auto()
    SCP_UP = auto()
    SCP_DOWN = auto()
    TIMEOUT = auto()
    NEXT_VERSION = auto()
    MATCH = auto()
    WRONG_CHECKSUM = auto()
    NO_MATCH = auto()
    NO_MATCH_BUT_ANOTHER_VERSION = auto()
    START_INITIALISATION = auto()
    INITIALISATION_COMPLETED = auto()
    PDI_AVAILABLE = auto()
    PDI_NOT_AVAILABLE = auto()
    RESET_FOR_PROTOCOL_ERROR = auto()
    RESET_FOR_FORMAL_TELEGRAM_ERROR = auto()
    RESET_FOR_CONTENT_TELEGRAM_ERROR = auto()
    PROTOCOL_ERROR = auto()
    FORMAL_TELEGRAM_ERROR = auto()
    CONTENT_TELEGRAM_ERROR = auto()


class Transition(NamedTuple):
    id: int
    """Its number after `Eu.Gen-SCI.`"""
    sources: tuple[PrimaryState, ...]
    trigger: Trigger
    target: PrimaryState
    sends: type[sci.CdInitialisationRequest | sci.CdReleasePdiForMaintenance] | sci.CloseReason | None = None


S, T, Close, Release = PrimaryState, Trigger, sci.CloseReason, sci.CdReleasePdiForMaintenance
START = S.WAITING_FOR_VERSION_CHECK
"""Entering it restarts Con_tmax_PDI_Connection and sends the version check (Eu.Gen-SCI.366)."""
ESTABLISHING = (START, S.OTHER_VERSION_REQUIRED, S.WAITING_FOR_INITIALISATION, S.RECEIVING_STATUS)
ACTIVE = (*ESTABLISHING, S.ESTABLISHED)

TABLE = (
    Transition(335, (S.DISCONNECTED_NO_SCP,), T.ENABLE, S.REQUESTED_NO_SCP),
    Transition(334, (S.DISCONNECTED_NO_SCP,), T.SCP_UP, S.DISCONNECTED),
    Transition(331, (S.DISCONNECTED,), T.ENABLE, START),
    Transition(330, (S.DISCONNECTED,), T.SCP_DOWN, S.DISCONNECTED_NO_SCP),
    Transition(349, (S.REQUESTED_NO_SCP,), T.SCP_UP, START),
    Transition(350, (S.REQUESTED_NO_SCP,), T.DISABLE, S.DISCONNECTED_NO_SCP),
    Transition(375, (START,), T.MATCH, S.WAITING_FOR_INITIALISATION, sci.CdInitialisationRequest),
    Transition(374, (START,), T.WRONG_CHECKSUM, S.SUSPENDED, Release),
    Transition(358, (START,), T.NO_MATCH, S.SUSPENDED, Release),
    Transition(359, (START,), T.NO_MATCH_BUT_ANOTHER_VERSION, S.OTHER_VERSION_REQUIRED, Close.OTHER_VERSION_REQUIRED),
    Transition(397, (S.OTHER_VERSION_REQUIRED,), T.NEXT_VERSION, START),
    Transition(380, (S.WAITING_FOR_INITIALISATION,), T.START_INITIALISATION, S.RECEIVING_STATUS),
    Transition(377, (S.RECEIVING_STATUS,), T.INITIALISATION_COMPLETED, S.ESTABLISHED),
    Transition(364, ESTABLISHING, T.TIMEOUT, START, Close.TIMEOUT),
    Transition(387, ACTIVE, T.PDI_NOT_AVAILABLE, S.SUSPENDED),
    Transition(388, ACTIVE, T.RESET_FOR_PROTOCOL_ERROR, S.IMPERMISSIBLE),
    Transition(390, ACTIVE, T.RESET_FOR_FORMAL_TELEGRAM_ERROR, S.IMPERMISSIBLE),
    Transition(389, ACTIVE, T.RESET_FOR_CONTENT_TELEGRAM_ERROR, S.IMPERMISSIBLE),
    Transition(391, ACTIVE, T.PROTOCOL_ERROR, S.IMPERMISSIBLE, Close.PROTOCOL_ERROR),
    Transition(392, ACTIVE, T.FORMAL_TELEGRAM_ERROR, S.IMPERMISSIBLE, Close.FORMAL_TELEGRAM_ERROR),
    Transition(393, ACTIVE, T.CONTENT_TELEGRAM_ERROR, S.IMPERMISSIBLE, Close.CONTENT_TELEGRAM_ERROR),
    Transition(394, ACTIVE, T.MAINTAIN, S.SUSPENDED, Release),
    Transition(395, ACTIVE, T.DISABLE, S.DISCONNECTED, Close.NORMAL_CLOSE),
    Transition(398, ACTIVE, T.SCP_DOWN, S.REQUESTED_NO_SCP),
    Transition(353, (S.SUSPENDED,), T.PDI_AVAILABLE, START),
    Transition(472, (S.SUSPENDED,), T.SCP_DOWN, S.REQUESTED_NO_SCP),
    Transition(473, (S.SUSPENDED,), T.DISABLE, S.DISCONNECTED),
    Transition(339, (S.IMPERMISSIBLE,), T.CLEAR_ERROR, START),
    Transition(338, (S.IMPERMISSIBLE,), T.SCP_DOWN, S.IMPERMISSIBLE_NO_SCP),
    Transition(343, (S.IMPERMISSIBLE_NO_SCP,), T.CLEAR_ERROR, S.REQUESTED_NO_SCP),
    Transition(342, (S.IMPERMISSIBLE_NO_SCP,), T.SCP_UP, S.IMPERMISSIBLE),
)
TRANSITIONS = {(source, transition.trigger): transition for transition in TABLE for source in transition.sources}
ENTRY = {
    S.DISCONNECTED: 329,
    S.DISCONNECTED_NO_SCP: 333,
    S.IMPERMISSIBLE: 337,
    S.IMPERMISSIBLE_NO_SCP: 341,
    S.REQUESTED_NO_SCP: 348,
    S.SUSPENDED: 354,
    S.ESTABLISHED: 362,
    S.RECEIVING_STATUS: 378,
    S.WAITING_FOR_INITIALISATION: 381,
    S.WAITING_FOR_VERSION_CHECK: 384,
    S.OTHER_VERSION_REQUIRED: 471,
}
"""For each state, the requirement that the interlocking makes it its connection state."""
