"""`[timers]`, which the standard makes configurable, and `[limits]`, which it leaves to be declared."""

from pydantic import Field

from eulynx_model.base import Record
from eulynx_model.profile.values import Seconds


class Timers(Record):
    """The timers as configured in the device. Defaults are the standard's."""

    pdi_connection_s: Seconds = Field(20, description="Con_tmax_PDI_Connection (Eu.Gen-SCI.438), the interlocking's")
    no_maintenance_s: Seconds = Field(10, description="Con_tmax_No_Maintenance (Eu.Gen.4261)")
    smi_connection_s: Seconds = Field(20, description="Con_tmax_SMI_Connection (Eu.Gen-SMI.167)")
    response_mdm_s: Seconds = Field(10, description="Con_tmax_Response_MDM (Eu.Gen-SMI.166)")
    data_transmission_s: Seconds = Field(300, description="Con_tmax_DataTransmission (Eu.Gen-SMI.165)")
    data_installation_s: Seconds = Field(60, description="Con_tmax_DataInstallation (Eu.Gen-SMI.164)")


class Limits(Record):
    """Declared time limits. A reaction that misses one fails the state machine that should have reacted."""

    boot_s: Seconds = Field(60, description="From power-on or reset to the end of BOOTING")
    fault_detection_s: Seconds = Field(1, description="From a fault, a repair or a loss of supply to the reaction")
    connection_loss_s: Seconds = Field(1, description="From the end of the PDI connection to the restrictive aspect")
    answer_s: Seconds = Field(2, description="From a generic PDI telegram or an SMI call to its effect")
    timer_tolerance_s: Seconds = Field(0.5, description="How late a timer's effect may show; for SMI, how early too")
    rasta_cycle_s: Seconds = Field(0.06, description="How far a RaSTA timer of the device may be off, either way")
    transport_s: float = Field(0.05, ge=0, le=10, description="Greatest delay between bench and device (Eu.DK.569)")
