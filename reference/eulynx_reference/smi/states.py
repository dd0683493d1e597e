"""The states of F_SMI_EfeS and the values of its variables, by the standard's names."""

from dataclasses import dataclass
from enum import StrEnum

from eulynx_model.profile.smi import Item
from eulynx_reference.smi.data import Data


class SmiState(StrEnum):
    """The innermost states that last. INITIALIZATION is passed through within one step."""

    NO_SMI_CONNECTION = "NO_SMI_CONNECTION"
    ESTABLISH_SMI_CONNECTION = "ESTABLISH_SMI_CONNECTION"
    SMI_CONNECTION_ESTABLISHED = "SMI_CONNECTION_ESTABLISHED"
    MDM_INTERACTION = "MDM_INTERACTION_FOR_ITEM_i"
    PRELOADING = "PRELOADING"
    ACTIVATING = "ACTIVATING"

    @property
    def data_update(self) -> bool:
        return self in (SmiState.MDM_INTERACTION, SmiState.PRELOADING, SmiState.ACTIVATING)


class PreloadState(StrEnum):
    NOT_YET_PRELOADABLE = "NotYetPreloadable"
    READY = "ReadyForPreload"
    PRELOADING = "Preloading"
    ABORTED = "PreloadingAborted"


class ActivationState(StrEnum):
    NOT_YET_ACTIVATABLE = "NotYetActivatable"
    READY = "ReadyForActivation"
    ACTIVATING = "Activating"
    ABORTED = "ActivationAborted"


class Timer(StrEnum):
    """Each value is a key of `[timers]`."""

    CONNECTION = "smi_connection_s"
    RESPONSE = "response_mdm_s"
    TRANSMISSION = "data_transmission_s"
    INSTALLATION = "data_installation_s"


@dataclass
class Slot:
    """The volatile memory of one configuration item."""

    item: Item
    preload: PreloadState = PreloadState.NOT_YET_PRELOADABLE
    activation: ActivationState = ActivationState.NOT_YET_ACTIVATABLE
    preloaded: Data | None = None
    """Valid data that awaits activation: D22in_item_i_activation_readiness."""
    identifier: str = ""
    safety_relevant: bool = False
    checksum: bytes = b""
    """With the two before it, what the MDM has written about the file that it sends."""

    @property
    def preloaded_version(self) -> str:
        return self.preloaded.version if self.preloaded else ""
