"""How the device's state appears in OPC UA, where the standard leaves a choice. Needs no OPC UA library."""

from eulynx_reference.smi.states import ActivationState, PreloadState, Slot
from eulynx_transport.opcua.habits import Habits


class Presentation:
    """The default binding: the names of Eu.Doc.120, numbered as in the diagnostic model of Baseline 4 Release 3."""

    initialisation_flag = "UpdateInitState"
    operation_states: tuple[str, ...] = ("NotMaintenance", "Maintenance")
    preload_states: tuple[str, ...] = ("na", *(state.value for state in PreloadState))
    activation_states: tuple[str, ...] = ("na", *(state.value for state in ActivationState))
    locks_files = False
    """Whether a file stays open until its session closes it or ends, even if its preload was aborted."""
    refusal: str | None = "BadInvalidState"
    """The answer to a stimulus in the wrong state. None is `Good`."""

    def habits(self) -> Habits:
        return Habits()

    def spelling(self, name: str) -> str:
        return name

    def preload_state(self, slot: Slot) -> str:
        return slot.preload.value

    def activation_state(self, slot: Slot) -> str:
        return slot.activation.value
