"""How the device's state appears in OPC UA, where the standard leaves a choice. Needs no OPC UA library."""

from eulynx_reference.smi.states import ActivationState, PreloadState, Slot


class Presentation:
    """The default binding: the names of Eu.Doc.120, numbered as in the diagnostic model of Baseline 4 Release 3."""

    initialisation_flag = "UpdateInitState"
    operation_states: tuple[str, ...] = ("NotMaintenance", "Maintenance")
    preload_states: tuple[str, ...] = ("na", *(state.value for state in PreloadState))
    activation_states: tuple[str, ...] = ("na", *(state.value for state in ActivationState))
    sampling_s = 0.0
    """If not zero, a subscriber learns only the last value of each such interval."""
    takes_timestamps = True
    """Whether a written value may carry a time."""
    refusal: str | None = "BadInvalidState"
    """The answer to a stimulus in the wrong state. None is `Good`."""

    def spelling(self, name: str) -> str:
        return name

    def preload_state(self, slot: Slot) -> str:
        return slot.preload.value

    def activation_state(self, slot: Slot) -> str:
        return slot.activation.value
