"""The values of the diagnostic data points (SDI), by the names of the model of Baseline 4 Release 3."""

from dataclasses import dataclass

from eulynx_model.profile.signal import Signal
from eulynx_model.rig import Luminosity
from eulynx_reference.maintenance import Diagnosis
from eulynx_reference.states import EssentialState, PdiState

# The misspelling is the model's.
OPERATION_STATUS = {
    EssentialState.NO_OPERATING_VOLTAGE: "Unknown",
    EssentialState.BOOTING: "Booting",
    EssentialState.WAITING_FOR_PDI_OR_MAINTENANCE: "InitialisingWaitingForPdiOrMaintenance",
    EssentialState.WAITING_FOR_PDI: "InitialisingWaitingForPdi",
    EssentialState.WAITING_FOR_DATA_UPDATE: "InitialisingWaitingForDataUpdate",
    EssentialState.WAITING_FOR_NO_MAINTENANCE_TIMEOUT: "InitialisingWaitingForNoMainteananceTimout",
    EssentialState.OPERATIONAL: "Operational",
    EssentialState.FALLBACK_MODE: "FallbackMode",
}
PDI_STATUS = {
    PdiState.NOT_READY_FOR_PDI_NO_SCP: "NotReadyForPdi",
    PdiState.NOT_READY_FOR_PDI: "NotReadyForPdi",
    PdiState.READY_FOR_PDI_NO_SCP: "ReadyForPdi",
    PdiState.READY_FOR_PDI: "ReadyForPdi",
    PdiState.READY_FOR_INITIALISATION: "ActiveEstablishing",
    PdiState.SENDING_STATUS: "ActiveEstablishing",
    PdiState.VERSION_UNEQUAL: "ActiveEstablishingVersionUnequal",
    PdiState.ESTABLISHED: "ActiveEstablished",
    PdiState.SUSPENDED: "Suspended",
}
_NO_COMMAND = b"\xff" * 18
_VECTOR_BYTES = 6


@dataclass(frozen=True)
class Diagnostics:
    """One reading of one signal. An enumeration is given by the name of its value."""

    configuration: Signal
    diagnosis: Diagnosis

    def signal(self) -> dict[str, str | list[int]]:
        diagnosis = self.diagnosis
        commanded, current = diagnosis.commanded_aspect or _NO_COMMAND, diagnosis.current_aspect
        health = "FailureNonCritical" if diagnosis.broken_lamps else "Ok"
        return {
            "OperationStatus": OPERATION_STATUS[diagnosis.essential_state],
            "StatusTechnical": "FailureCritical" if diagnosis.essential_state == "FALLBACK_MODE" else health,
            "SignalVectorCommanded": list(commanded[:_VECTOR_BYTES]),
            "SignalVectorCurrent": list(current[:_VECTOR_BYTES]),
            "SignalInformationAdditionalCommanded": list(commanded[_VECTOR_BYTES:]),
            "SignalInformationAdditionalCurrent": list(current[_VECTOR_BYTES:]),
            "LuminosityCommanded": _night_day(diagnosis.commanded_luminosity),
            "LuminosityCurrent": _night_day(diagnosis.current_luminosity),
        }

    def pdi(self) -> dict[str, str]:
        """Returns the connection states.

        The two names differ in one capital, and mean the PDI connection and the safe connection under it.
        """
        state = self.diagnosis.pdi_state
        safe_connection = "AvailableNotConnected" if state.endswith("NO_SCP") else "Connected"
        return {"Connectionstatus": PDI_STATUS[state], "ConnectionStatus": safe_connection}

    def light_point(self, lamp: str) -> dict[str, str]:
        vector = self.diagnosis.current_aspect[:_VECTOR_BYTES]
        flashes = any(aspect.vector == vector and lamp in aspect.flashing for aspect in self.configuration.aspects)
        lit = "Flashing" if flashes else "SwitchedOn"
        return {
            "LogicalLightPointStatus": lit if lamp in self.diagnosis.lit_lamps else "SwitchedOff",
            "StatusTechnical": "FailureCritical" if lamp in self.diagnosis.broken_lamps else "Ok",
        }

    def filament(self, lamp: str) -> dict[str, str]:
        return {"FilamentStatus": "Failure" if lamp in self.diagnosis.broken_lamps else "Ok"}


def _night_day(luminosity: Luminosity | None) -> str:
    return luminosity.capitalize() if luminosity else "Unknown"
