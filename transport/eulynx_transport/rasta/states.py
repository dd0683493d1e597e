"""The state table of the safety and retransmission layer.

A cell lists its steps in order: an Action to take, a State to enter, or a Reason to disconnect with. Its remaining
steps are skipped once the connection is closed. A PDU comes here only after the checks of `SafetyLayer.objection`.
"""

from enum import StrEnum, auto

from eulynx_codecs.rasta import PduType, Reason


class State(StrEnum):
    """The layer's states. The standard's Start is split by role, since the two roles share few of its cells."""

    CLOSED = auto()
    DOWN = auto()
    START_CLIENT = auto()
    START_SERVER = auto()
    UP = auto()
    RETR_REQ = auto()
    RETR_RUN = auto()


CONNECTED = frozenset({State.UP, State.RETR_REQ, State.RETR_RUN})


class Trigger(StrEnum):
    """The layer's inputs. A PDU with a gap is one whose SN is not the one awaited."""

    OPEN = auto()
    CLOSE = auto()
    SEND = auto()
    CONN_REQ = auto()
    CONN_RESP = auto()
    DISC_REQ = auto()
    HB = auto()
    HB_GAP = auto()
    DATA = auto()
    DATA_GAP = auto()
    RETR_DATA = auto()
    RETR_DATA_GAP = auto()
    RETR_REQ = auto()
    RETR_REQ_GAP = auto()
    RETR_RESP = auto()
    TH_OVER = auto()
    TI_OVER = auto()


TRIGGERS: dict[int, tuple[Trigger, Trigger]] = {
    PduType.CONN_REQ: (Trigger.CONN_REQ, Trigger.CONN_REQ),
    PduType.CONN_RESP: (Trigger.CONN_RESP, Trigger.CONN_RESP),
    PduType.DISC_REQ: (Trigger.DISC_REQ, Trigger.DISC_REQ),
    PduType.HB: (Trigger.HB, Trigger.HB_GAP),
    PduType.DATA: (Trigger.DATA, Trigger.DATA_GAP),
    PduType.RETR_DATA: (Trigger.RETR_DATA, Trigger.RETR_DATA_GAP),
    PduType.RETR_REQ: (Trigger.RETR_REQ, Trigger.RETR_REQ_GAP),
    PduType.RETR_RESP: (Trigger.RETR_RESP, Trigger.RETR_RESP),
}
"""For each type: its trigger in sequence, and with a gap."""


class Action(StrEnum):
    """Each names a method of SafetyLayer, which is given the PDU received, if there is one."""

    BEGIN = auto()
    GIVE_UP = auto()
    TAKE_SET_UP = auto()
    ACCEPT = auto()
    TAKE_CS = auto()
    ANSWER = auto()
    HEARTBEAT = auto()
    ASK = auto()
    AWAIT_ANSWER = auto()
    RESEND = auto()
    TAKE_DISC_REQ = auto()


Cell = tuple[Action | State | Reason, ...]

_COLUMNS = (State.CLOSED, State.DOWN, State.START_CLIENT, State.START_SERVER, State.UP, State.RETR_REQ, State.RETR_RUN)

_: Cell = ()
_0: Cell = (Reason.USER_REQUEST,)
_2: Cell = (Reason.UNEXPECTED_TYPE,)
_3: Cell = (Reason.SEQUENCE_ERROR,)
_4: Cell = (Reason.TIMEOUT,)
_5: Cell = (Reason.SERVICE_NOT_ALLOWED,)
_BEGIN: Cell = (Action.BEGIN,)
_QUIT: Cell = (Action.GIVE_UP,)
_DISC: Cell = (Action.TAKE_DISC_REQ,)
_BEAT: Cell = (Action.HEARTBEAT,)
_ANSWER: Cell = (State.START_SERVER, Action.TAKE_SET_UP, Action.ANSWER)
_CONFIRM: Cell = (Action.TAKE_SET_UP, Action.HEARTBEAT, State.UP)
_TAKE: Cell = (Action.ACCEPT,)
_TAKE_UP: Cell = (Action.ACCEPT, State.UP)
_TAKE_RUN: Cell = (Action.ACCEPT, State.RETR_RUN)
_ASK: Cell = (Action.ASK, State.RETR_REQ)
_AWAIT: Cell = (Action.AWAIT_ANSWER,)
_RESEND: Cell = (Action.ACCEPT, Action.RESEND)
_CROSS: Cell = (Action.TAKE_CS, Action.RESEND)
_CROSS_ASK: Cell = (*_CROSS, *_ASK)
_CROSSED: Cell = (*_CROSS, *_AWAIT)

# fmt: off
_ROWS: dict[Trigger, tuple[Cell, ...]] = {
    #                       Closed  Down     Start,    Start,    Up          RetrReq    RetrRun
    #                                        client    server
    Trigger.OPEN:          (_BEGIN, _QUIT,   _5,       _5,       _5,         _5,        _5),
    Trigger.CLOSE:         (_,      _QUIT,   _0,       _0,       _0,         _0,        _0),
    Trigger.SEND:          (_,      _QUIT,   _5,       _5,       _,          _,         _),  # blank: it is queued
    Trigger.CONN_REQ:      (_,      _ANSWER, _2,       _2,       _2,         _2,        _2),
    Trigger.CONN_RESP:     (_,      _,       _CONFIRM, _2,       _2,         _2,        _2),
    Trigger.DISC_REQ:      (_,      _,       _DISC,    _DISC,    _DISC,      _DISC,     _DISC),
    Trigger.HB:            (_,      _,       _2,       _TAKE_UP, _TAKE,      _AWAIT,    _TAKE_UP),
    Trigger.HB_GAP:        (_,      _,       _2,       _3,       _ASK,       _AWAIT,    _ASK),
    Trigger.DATA:          (_,      _,       _2,       _2,       _TAKE,      _AWAIT,    _TAKE_UP),
    Trigger.DATA_GAP:      (_,      _,       _2,       _2,       _ASK,       _AWAIT,    _ASK),
    Trigger.RETR_DATA:     (_,      _,       _2,       _2,       _2,         _AWAIT,    _TAKE),
    Trigger.RETR_DATA_GAP: (_,      _,       _2,       _2,       _2,         _AWAIT,    _ASK),
    Trigger.RETR_REQ:      (_,      _,       _2,       _2,       _RESEND,    _RESEND,   _2),
    Trigger.RETR_REQ_GAP:  (_,      _,       _2,       _2,       _CROSS_ASK, _CROSSED,  _CROSS_ASK),
    Trigger.RETR_RESP:     (_,      _,       _2,       _2,       _2,         _TAKE_RUN, _2),
    Trigger.TH_OVER:       (_,      _,       _,        _BEAT,    _BEAT,      _BEAT,     _BEAT),
    Trigger.TI_OVER:       (_,      _,       _4,       _4,       _4,         _4,        _4),
}
# fmt: on

TABLE: dict[tuple[State, Trigger], Cell] = {
    (state, trigger): cell for trigger, row in _ROWS.items() for state, cell in zip(_COLUMNS, row, strict=True)
}
