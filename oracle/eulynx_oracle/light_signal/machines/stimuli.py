"""What can happen to a light signal, in the terms of the standard's model, and the ways it can be configured."""

from enum import StrEnum
from itertools import product
from typing import NamedTuple

from eulynx_oracle.light_signal.machines.interpreter import Value


class Configuration(NamedTuple):
    """The configuration values that the machines read, under the names of their ports."""

    default_day: bool = True
    fixed: bool = False
    direct: bool = False
    switchable: bool = False
    mdm_used: bool = False

    def __str__(self) -> str:
        words = (("night", "day"), ("changeable", "fixed"), ("stepwise", "direct"), ("nodark", "dark"))
        return ",".join(pair[value] for pair, value in zip(words, self, strict=False)) + ",mdm" * self.mdm_used


CONFIGURATIONS = tuple(
    Configuration(not night, fixed, direct, not nodark)
    for night, fixed, direct, nodark in product((False, True), repeat=4)
)
"""The 16 that matter to the six Light Signal machines."""


class ModelInput(StrEnum):
    """A command is named by what it asks for, with `*` for intentionally dark. `+` is a fault, `-` its repair."""

    MR = "MR"
    A1 = "A1"
    A2 = "A2"
    MR_DARK = "MR*"
    A1_DARK = "A1*"
    A2_DARK = "A2*"
    DAY = "Day"
    NIGHT = "Night"
    BREAK_1 = "+L1"
    BREAK_2 = "+L2"
    BREAK_MR = "+LMR"
    BREAK_DAY = "+DAY"
    BREAK_NIGHT = "+NIGHT"
    MEND_1 = "-L1"
    MEND_2 = "-L2"
    MEND_MR = "-LMR"
    MEND_DAY = "-DAY"
    MEND_NIGHT = "-NIGHT"
    POWER_ON = "on"
    POWER_OFF = "off"
    RESET = "reset"
    FALLBACK = "fallback"
    BAD_BASIC_DATA = "bad-basic-data"
    BOOTED = "booted"
    SCP_UP = "scp-up"
    SCP_DOWN = "scp-down"
    VERSION_CHECK = "version-check"
    OTHER_VERSION = "other-version"
    INITIALISE = "initialise"
    CLOSE = "close"
    CLOSE_OTHER_VERSION = "close-other-version"
    CLOSE_TIMEOUT = "close-timeout"
    CLOSE_PROTOCOL = "close-protocol"
    CLOSE_FORMAL = "close-formal"
    CLOSE_CONTENT = "close-content"
    RELEASE = "release"
    PROTOCOL_ERROR = "protocol-error"
    FORMAL_ERROR = "formal-error"
    CONTENT_ERROR = "content-error"
    MAINTENANCE_TIMEOUT = "maintenance-timeout"
    UPDATE_FINISHED = "update-finished"
    MDM_MAINTENANCE = "mdm-maintenance"
    MDM_RESET = "mdm-reset"
    REBOOT = "reboot"


class MachineInput(NamedTuple):
    signal: str = ""
    ports: dict[str, Value] = {}


ASPECT_COMMANDS = {
    ModelInput(aspect + "*" * dark): (aspect, dark) for dark in (False, True) for aspect in ("MR", "A1", "A2")
}
LUMINOSITY_COMMANDS = {ModelInput.DAY: "DAY", ModelInput.NIGHT: "NIGHT"}
COMMANDS = (*ASPECT_COMMANDS, *LUMINOSITY_COMMANDS)

_FAULT_PORTS = {"L1": "fault_1", "L2": "fault_2", "LMR": "fault_mr", "DAY": "fault_day", "NIGHT": "fault_night"}
FAULTS = {ModelInput(f"+{name}"): port for name, port in _FAULT_PORTS.items()}
REPAIRS = {ModelInput(f"-{name}"): port for name, port in _FAULT_PORTS.items()}

_CLOSE_REASONS = {
    ModelInput.CLOSE: "NORMAL_CLOSE",
    ModelInput.CLOSE_OTHER_VERSION: "OTHER_VERSION_REQUIRED",
    ModelInput.CLOSE_TIMEOUT: "TIMEOUT",
    ModelInput.CLOSE_PROTOCOL: "PROTOCOL_ERROR",
    ModelInput.CLOSE_FORMAL: "FORMAL_TELEGRAM_ERROR",
    ModelInput.CLOSE_CONTENT: "CONTENT_TELEGRAM_ERROR",
}

INPUTS: dict[ModelInput, MachineInput] = {
    **{
        stimulus: MachineInput("Cd_Indicate_Signal_Aspect", {"commanded": aspect, "commanded_dark": dark})
        for stimulus, (aspect, dark) in ASPECT_COMMANDS.items()
    },
    **{
        stimulus: MachineInput("Cd_Set_Luminosity", {"commanded": value})
        for stimulus, value in LUMINOSITY_COMMANDS.items()
    },
    **{stimulus: MachineInput(ports={port: True}) for stimulus, port in FAULTS.items()},
    **{stimulus: MachineInput(ports={port: False}) for stimulus, port in REPAIRS.items()},
    **{stimulus: MachineInput("Cd_Close_PDI", {"commanded": reason}) for stimulus, reason in _CLOSE_REASONS.items()},
    ModelInput.POWER_ON: MachineInput("Power_On_Detected"),
    ModelInput.POWER_OFF: MachineInput("Power_Off_Detected"),
    ModelInput.RESET: MachineInput("Reset"),
    ModelInput.FALLBACK: MachineInput("SIL_Not_Fulfilled"),
    ModelInput.BAD_BASIC_DATA: MachineInput("Invalid_Or_Missing_Basic_Data"),
    ModelInput.BOOTED: MachineInput("Booted"),
    ModelInput.SCP_UP: MachineInput("SCP_Connection_Established"),
    ModelInput.SCP_DOWN: MachineInput("SCP_Connection_Terminated"),
    ModelInput.VERSION_CHECK: MachineInput("Cd_PDI_Version_Check", {"commanded": "OWN_VERSION"}),
    ModelInput.OTHER_VERSION: MachineInput("Cd_PDI_Version_Check", {"commanded": "OTHER_VERSION"}),
    ModelInput.INITIALISE: MachineInput("Cd_Initialisation_Request"),
    ModelInput.RELEASE: MachineInput("Cd_Release_PDI_for_Maintenance"),
    ModelInput.PROTOCOL_ERROR: MachineInput("Protocol_Error"),
    ModelInput.FORMAL_ERROR: MachineInput("Formal_Telegram_Error"),
    ModelInput.CONTENT_ERROR: MachineInput("Content_Telegram_Error"),
    ModelInput.MAINTENANCE_TIMEOUT: MachineInput("No_Maintenance_Timeout"),
    ModelInput.UPDATE_FINISHED: MachineInput("Data_Update_Finished"),
    ModelInput.MDM_MAINTENANCE: MachineInput("MDM_Commanded_Maintenance"),
    ModelInput.MDM_RESET: MachineInput("MDM_Triggered_Reset"),
    ModelInput.REBOOT: MachineInput("Reboot_Required"),
}
