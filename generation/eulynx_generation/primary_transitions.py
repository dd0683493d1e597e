"""A scenario for each transition of S_SCI_EfeS_Prim, from each state that it can leave.

A scenario brings the connection to the state, gives the trigger, and expects the effect and the new state. Since no rig
may see that state, it ends with a *probe*: a stimulus to which the other states would react otherwise.

One more for each state checks that the interlocking makes it known, and others that it stays there on all events for
which it has no transition.
"""

from collections.abc import Iterator

from eulynx_codecs import sci
from eulynx_generation.gherkin import Draft
from eulynx_model.rig import PrimaryState
from eulynx_oracle.conditions import WHERE_THE_RIG_CAN
from eulynx_oracle.pdi.exchange import transition as requirement_of
from eulynx_oracle.pdi.primary.table import ENTRY, START, TABLE, TRANSITIONS, Transition, Trigger

S, T = PrimaryState, Trigger
_LOCKED_OUT = (S.IMPERMISSIBLE, S.IMPERMISSIBLE_NO_SCP)
_VERSION_CHECK = "Cd_PDI_Version_Check"
_OFFER = "the signal offers a safe connection"
_TRIGGERS = {
    T.ENABLE: "the operator enables the connection",
    T.DISABLE: "the operator disables the connection",
    T.MAINTAIN: "the operator releases the signal for maintenance",
    T.CLEAR_ERROR: "the operator clears the error",
    T.SCP_UP: _OFFER,
    T.SCP_DOWN: "the signal ends the safe connection",
    T.TIMEOUT: "the signal stays silent",
    T.MATCH: "the signal answers the version check",
    T.WRONG_CHECKSUM: "the signal answers the version check with a checksum that differs in its last byte",
    T.NO_MATCH: "the signal answers that it has none of the interlocking's versions",
    T.START_INITIALISATION: "the signal sends Msg_Start_Initialisation",
    T.INITIALISATION_COMPLETED: "the signal sends Msg_Initialisation_Completed",
    T.PDI_AVAILABLE: "the signal sends Msg_PDI_Available",
    T.PDI_NOT_AVAILABLE: "the signal sends Msg_PDI_Not_Available",
    T.RESET_FOR_PROTOCOL_ERROR: "the signal sends Msg_Reset_PDI for a protocol error",
    T.RESET_FOR_FORMAL_TELEGRAM_ERROR: "the signal sends Msg_Reset_PDI for a formal error",
    T.RESET_FOR_CONTENT_TELEGRAM_ERROR: "the signal sends Msg_Reset_PDI for a content error",
    T.PROTOCOL_ERROR: "the signal sends an untimely Msg_Start_Initialisation",
    T.FORMAL_TELEGRAM_ERROR: "the signal sends a report that is one byte too short",
    T.CONTENT_TELEGRAM_ERROR: "the signal sends a reset with an undefined reason",
}
"""IL SD 1.1.3 takes the two transitions through OTHER_VERSION_REQUIRED, a state that does not last."""
_CLOSES = {
    sci.CloseReason.NORMAL_CLOSE: "a normal close",
    sci.CloseReason.PROTOCOL_ERROR: "a protocol error",
    sci.CloseReason.FORMAL_TELEGRAM_ERROR: "a formal error",
    sci.CloseReason.CONTENT_TELEGRAM_ERROR: "a content error",
}
_UNTIMELY_START_IS_NONE = (START, S.WAITING_FOR_INITIALISATION)
"""In the first it may trail an earlier connection, and in the second it is due."""

_ASKS = f"Then the interlocking sends {_VERSION_CHECK}"
_SILENT = "Then the interlocking sends no PDI telegram"
_STAYS = f"{_SILENT} for longer than Con_tmax_PDI_Connection"
_COMPLETES = ["When the signal sends its status", "When the signal sends Msg_Initialisation_Completed"]
_NEEDLESSLY_AVAILABLE = "When the signal sends an untimely Msg_PDI_Available"
_PROBES = {
    START: [f"When {_TRIGGERS[T.MATCH]}", "Then the interlocking sends Cd_Initialisation_Request"],
    S.WAITING_FOR_INITIALISATION: [f"When {_TRIGGERS[T.START_INITIALISATION]}", *_COMPLETES, _SILENT],
    S.RECEIVING_STATUS: [*_COMPLETES, _STAYS],
    S.ESTABLISHED: ["When the signal stays silent", _STAYS],
    S.SUSPENDED: [f"When {_TRIGGERS[T.PDI_AVAILABLE]}", _ASKS],
    S.REQUESTED_NO_SCP: [f"When {_OFFER}", _ASKS],
    S.IMPERMISSIBLE: [_NEEDLESSLY_AVAILABLE, _SILENT],
    S.IMPERMISSIBLE_NO_SCP: [f"When {_OFFER}", _SILENT],
    S.DISCONNECTED: [_NEEDLESSLY_AVAILABLE, _SILENT, f"When {_TRIGGERS[T.ENABLE]}", _ASKS],
    S.DISCONNECTED_NO_SCP: [f"When {_OFFER}", _SILENT, f"When {_TRIGGERS[T.ENABLE]}", _ASKS],
}
_OPERATORS_ACTS = (T.DISABLE, T.MAINTAIN, T.ENABLE, T.CLEAR_ERROR)
_STRAY_TELEGRAMS = {
    T.RESET_FOR_PROTOCOL_ERROR: "the signal sends an untimely Msg_Reset_PDI for a protocol error",
    T.PDI_NOT_AVAILABLE: "the signal sends an untimely Msg_PDI_Not_Available",
    T.PDI_AVAILABLE: _NEEDLESSLY_AVAILABLE.removeprefix("When "),
    T.MATCH: "the signal answers the version check again",
    T.INITIALISATION_COMPLETED: "the signal sends an untimely Msg_Initialisation_Completed",
    T.START_INITIALISATION: _TRIGGERS[T.PROTOCOL_ERROR],
}
"""In this order, an interlocking that has wrongly left its state answers a later one."""
_WAYS_OUT = {
    S.ESTABLISHED: 387,
    S.SUSPENDED: 353,
    S.REQUESTED_NO_SCP: 349,
    S.IMPERMISSIBLE: 339,
    S.IMPERMISSIBLE_NO_SCP: 343,
    S.DISCONNECTED: 331,
    S.DISCONNECTED_NO_SCP: 335,
}
"""The states that last, each with a transition that is among the only ways out."""


def drafts(*, locking_out: bool) -> Iterator[Draft]:
    """Yields those that lock the signal out, or all others."""
    for transition in TABLE:
        for source in transition.sources:
            wanted = locking_out == (source in _LOCKED_OUT or transition.target in _LOCKED_OUT)
            impossible = transition.trigger is T.PROTOCOL_ERROR and source in _UNTIMELY_START_IS_NONE
            if wanted and not impossible and transition.trigger in _TRIGGERS and source in _PROBES:
                yield _draft(transition, source)
        source = transition.sources[0]
        if transition.target is START and source in _PROBES and locking_out == (source in _LOCKED_OUT):
            yield _checksum_after(transition, source)
    for state in _PROBES:
        if locking_out == (state in _LOCKED_OUT):
            entry = requirement_of(ENTRY[state])
            steps = [f"Given all has been done that leads to {state}", f"Then the interlocking is in {state} [{entry}]"]
            yield Draft(f"IL ST {ENTRY[state]}", f"{state} becomes the connection state", (entry,), steps)
            yield from _staying(state) if state in _WAYS_OUT else ()


def _staying(state: PrimaryState) -> Iterator[Draft]:
    requirement = requirement_of(_WAYS_OUT[state])
    groups = {"operator": ({act: _TRIGGERS[act] for act in _OPERATORS_ACTS}, "acts of the operator")}
    if state in (S.SUSPENDED, S.IMPERMISSIBLE, S.DISCONNECTED):  # in ESTABLISHED they are errors
        groups["signal"] = _STRAY_TELEGRAMS, "telegrams"
    for case, (events, words) in groups.items():
        steps = [f"Given the connection has been brought to {state}"]
        for event in (event for trigger, event in events.items() if (state, trigger) not in TRANSITIONS):
            steps += [f"When {event}", *[_SILENT] * ("NO_SCP" not in state), f"Then the interlocking is in {state}"]
        cited = [f"{step} [{requirement}]" if step.startswith("Then") else step for step in steps + _PROBES[state]]
        yield Draft(f"IL NT {state}/{case}", f"{state} outlasts {words} that it has no use for", (requirement,), cited)


def _draft(transition: Transition, source: PrimaryState) -> Draft:
    requirement, trigger = requirement_of(transition.id), _TRIGGERS[transition.trigger]
    optional = transition.trigger is T.SCP_UP and transition.target is not START
    if optional:
        trigger = "a safe connection comes about, if the interlocking keeps one in this state"
    steps = [f"Given the connection has been brought to {source}"]
    steps += ["Given the signal sends its status"] * (transition.trigger is T.INITIALISATION_COMPLETED)
    steps += [f"When {trigger}", *_effect(transition), f"Then the interlocking is in {transition.target}"]
    steps += _PROBES[transition.target]
    cited = [f"{step} [{requirement}]" if step.startswith("Then") else step for step in steps]
    name = f"IL TR {transition.id}" + f"/{source}" * (len(transition.sources) > 1)
    title = f"From {source} to {transition.target} on {transition.trigger.name.lower().replace('_', ' ')}"
    return Draft(name, title, (requirement, *[WHERE_THE_RIG_CAN] * optional), cited)


def _checksum_after(transition: Transition, source: PrimaryState) -> Draft:
    """Each way into the version check must lead past the comparing of checksums."""
    refusal = requirement_of(TRANSITIONS[START, T.WRONG_CHECKSUM].id)
    steps = [
        f"Given the connection has been brought to {source}",
        f"When {_TRIGGERS[transition.trigger]}",
        *(f"{step} [{requirement_of(transition.id)}]" for step in _effect(transition)),
        f"When {_TRIGGERS[T.WRONG_CHECKSUM]}",
        f"Then the interlocking sends Cd_Release_PDI_for_Maintenance [{refusal}]",
    ]
    title = f"A wrong checksum is refused after {transition.trigger.name.lower().replace('_', ' ')}"
    return Draft(f"IL TR 374/after-{transition.id}", title, (refusal,), steps)


def _effect(transition: Transition) -> list[str]:
    if transition.trigger is T.TIMEOUT:
        return ["Then the interlocking closes for a timeout when Con_tmax_PDI_Connection has run out, and starts again"]
    sends = transition.sends
    if sends is None:
        return [_ASKS] * (transition.target is START)
    words = f"Cd_Close_PDI for {_CLOSES[sends]}" if isinstance(sends, sci.CloseReason) else sends.NAME
    return [f"Then the interlocking sends {words}"]
