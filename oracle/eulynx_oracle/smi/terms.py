"""The names under which SMI exchanges stand in the trace, and the requirements of Eu.Doc.120."""

REGISTRATIONS_READY = "Registrations_Ready"
START_ASYNC_PRELOAD = "Start_Async_Preload"
MAINTAINING_FINISHED = "Maintaining_finished"
UPDATE_ABORTED = "Update_process_aborted"
REQUEST_RESET = "MDM_Request_Reset"
SAFE_MAINTENANCE = "MDM_Safe_Maintenance"
PRELOAD_STARTED = "Preload_item_i_started"
PRELOAD_FINISHED = "Preload_item_i_finished"
ACTIVATE = "Activating_item_i"
ITEM_FLOWS = (PRELOAD_STARTED, PRELOAD_FINISHED, ACTIVATE, UPDATE_ABORTED)
FLOWS = (REGISTRATIONS_READY, START_ASYNC_PRELOAD, MAINTAINING_FINISHED, REQUEST_RESET, SAFE_MAINTENANCE, *ITEM_FLOWS)
"""The calls that are inputs of F_SMI_EfeS."""

OPERATION_STATE = "OperationState"
INITIALISATION_DONE = "Initialisation_done"
PRELOAD_STATE = "PreloadState"
ACTIVATION_STATE = "ActivationState"
CURRENT_VERSION = "CurrentVersion"
PRELOADED_VERSION = "PreloadedVersion"
CHECKSUM_VALUE = "ChecksumValue"

MAINTENANCE = "Maintenance"
NOT_YET_PRELOADABLE = "NotYetPreloadable"
READY_FOR_PRELOAD = "ReadyForPreload"
PRELOADING = "Preloading"
PRELOADING_ABORTED = "PreloadingAborted"
NOT_YET_ACTIVATABLE = "NotYetActivatable"
READY_FOR_ACTIVATION = "ReadyForActivation"
ACTIVATING = "Activating"
ACTIVATION_ABORTED = "ActivationAborted"
STATES = {
    OPERATION_STATE: (MAINTENANCE,),
    PRELOAD_STATE: (NOT_YET_PRELOADABLE, READY_FOR_PRELOAD, PRELOADING, PRELOADING_ABORTED),
    ACTIVATION_STATE: (NOT_YET_ACTIVATABLE, READY_FOR_ACTIVATION, ACTIVATING, ACTIVATION_ABORTED),
}
"""The values that Eu.Doc.120 names."""

Variable = tuple[str | None, str]
"""An item's name, or None for the subsystem, and the variable's."""
DONE: Variable = (None, INITIALISATION_DONE)

CONFIGURED_TIMERS = "Eu.LS.732"
TIMER_READING = "M10"


def smi(*numbers: int) -> tuple[str, ...]:
    return tuple(f"Eu.Gen-SMI.{number}" for number in numbers)
