"""Steps that bring an interlocking's connection to a state of S_SCI_EfeS_Prim, whatever went before."""

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.operating import Operator
from eulynx_model.expectations.interlocking import IsInState
from eulynx_model.rig import Capability, PrimaryState
from eulynx_steps.interlocking.words import played
from eulynx_steps.phrases import perform, phrase

_ENDS_LINK = "the signal ends the safe connection"
_WAYS: dict[str, tuple[str, ...]] = {
    "WAITING_FOR_INITIALISATION": (
        "WAITING_FOR_VERSION_CHECK",
        "the signal answers the version check",
        "the interlocking sends Cd_Initialisation_Request",
    ),
    "RECEIVING_STATUS": ("WAITING_FOR_INITIALISATION", "the signal sends Msg_Start_Initialisation"),
    "ESTABLISHED": ("RECEIVING_STATUS", "the signal sends its status", "the signal sends Msg_Initialisation_Completed"),
    "SUSPENDED": ("ESTABLISHED", "the signal sends Msg_PDI_Not_Available"),
    "REQUESTED_NO_SCP": ("WAITING_FOR_VERSION_CHECK", _ENDS_LINK),
    "IMPERMISSIBLE": ("ESTABLISHED", "the signal sends Msg_Reset_PDI for a protocol error"),
    "IMPERMISSIBLE_NO_SCP": ("IMPERMISSIBLE", "the interlocking is in IMPERMISSIBLE", _ENDS_LINK),
    "DISCONNECTED": (
        "ESTABLISHED",
        "the interlocking is in ESTABLISHED",
        "the operator disables the connection",
        "the interlocking sends Cd_Close_PDI for a normal close",
    ),
    "DISCONNECTED_NO_SCP": ("DISCONNECTED", _ENDS_LINK),
}
"""To each state: the state before it, and the steps from there."""
_BY_THE_SIGNAL = "|".join(["WAITING_FOR_VERSION_CHECK", *(state for state in _WAYS if "DISCONNECTED" not in state)])


@phrase(rf"the connection has been brought to (?P<state>{_BY_THE_SIGNAL})")
def is_brought_to(bench: Bench, state: str) -> None:
    """Starts on a new safe connection, and takes the shortest way. The signal then sends only what steps send."""
    _go_to(bench, state)
    bench.expect(IsInState(state=PrimaryState(state)))


@phrase(r"the connection has been brought to (?P<state>DISCONNECTED(?:_NO_SCP)?)", needs=[Capability.ENABLE])
def is_disabled(bench: Bench, state: str) -> None:
    """Does the same for the states that only the operator can bring about."""
    is_brought_to(bench, state)


@phrase(rf"all has been done that leads to (?P<state>{_BY_THE_SIGNAL})", needs=[Capability.SEE_STATE])
def is_led_to(bench: Bench, state: str) -> None:
    """Takes the same way, and leaves it to a Then to check the state."""
    _go_to(bench, state)


@phrase(
    r"all has been done that leads to (?P<state>DISCONNECTED(?:_NO_SCP)?)",
    needs=[Capability.SEE_STATE, Capability.ENABLE],
)
def is_led_to_disabled(bench: Bench, state: str) -> None:
    _go_to(bench, state)


@phrase(r"the signal answers by itself from now on")
def answers_by_itself(bench: Bench) -> None:
    """Lets the signal go through every later handshake, and report what it is commanded."""
    played(bench).manual = False


def _go_to(bench: Bench, state: str) -> None:
    if state not in _WAYS:
        bench.call(bench.attach(Operator).reach_initial_state())
        return
    before, *steps = _WAYS[state]
    _go_to(bench, before)
    for step in steps:
        perform(bench, step)
