"""The states of the two generic machines, by the standard's names."""

from enum import StrEnum


class EssentialState(StrEnum):
    """The innermost states of F_EST_EfeS (Eu.Gen.3294)."""

    NO_OPERATING_VOLTAGE = "NO_OPERATING_VOLTAGE"
    BOOTING = "BOOTING"
    WAITING_FOR_DATA_UPDATE = "WAITING_FOR_DATA_UPDATE"
    WAITING_FOR_NO_MAINTENANCE_TIMEOUT = "WAITING_FOR_NO_MAINTENANCE_TIMEOUT"
    WAITING_FOR_PDI_OR_MAINTENANCE = "WAITING_FOR_PDI_OR_MAINTENANCE"
    WAITING_FOR_PDI = "WAITING_FOR_PDI"
    OPERATIONAL = "OPERATIONAL"
    FALLBACK_MODE = "FALLBACK_MODE"

    @property
    def initialising(self) -> bool:
        return self.startswith("WAITING")

    @property
    def outer(self) -> str:
        """Returns the value of d51_EST_EfeS_State, to which the four WAITING states are all INITIALISING."""
        return "INITIALISING" if self.initialising else self.value


class PdiState(StrEnum):
    """The innermost states of F_SCI_EfeS_Sec (Eu.Doc.119)."""

    NOT_READY_FOR_PDI_NO_SCP = "NOT_READY_FOR_PDI_NO_SCP"
    READY_FOR_PDI_NO_SCP = "READY_FOR_PDI_NO_SCP"
    NOT_READY_FOR_PDI = "NOT_READY_FOR_PDI"
    READY_FOR_PDI = "READY_FOR_PDI"
    VERSION_UNEQUAL = "VERSION_UNEQUAL"
    READY_FOR_INITIALISATION = "READY_FOR_INITIALISATION"
    SENDING_STATUS = "SENDING_STATUS"
    ESTABLISHED = "ESTABLISHED"
    SUSPENDED = "SUSPENDED"

    @property
    def active(self) -> bool:
        return self in ("VERSION_UNEQUAL", "READY_FOR_INITIALISATION", "SENDING_STATUS", "ESTABLISHED")
