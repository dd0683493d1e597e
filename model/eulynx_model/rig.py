"""The messages of the rig protocol. Times in them are seconds on the rig's own monotonic clock."""

from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Literal, Protocol

from pydantic import ConfigDict, Field

from eulynx_model.base import Record

Luminosity = Literal["day", "night"]


class RigMessage(Record):
    """A message of a rig. Unknown keys are ignored, so that a rig may speak a later version of the protocol."""

    model_config = ConfigDict(extra="ignore")


class Capability(StrEnum):
    """Something that a rig can do to the device, or see of it."""

    POWER = "power"
    UNDERVOLTAGE = "undervoltage"
    OVERVOLTAGE = "overvoltage"
    RESET = "reset"
    FALLBACK = "fallback"
    BASIC_DATA = "basic-data"
    LAMP_FAULT = "lamp-fault"
    FILAMENT_FAULT = "filament-fault"
    OUTPUT_FAULT = "output-fault"
    LUMINOSITY_FAULT = "luminosity-fault"
    SEE_LAMPS = "see-lamps"
    SEE_LUMINOSITY = "see-luminosity"
    SEE_OUTPUTS = "see-outputs"
    # Of an interlocking
    ENABLE = "enable"
    RELEASE = "release"
    CLEAR_ERROR = "clear-error"
    WANT = "want"
    SEE_STATE = "see-state"
    SEE_REPORTS = "see-reports"


SEEING_BELIEFS = frozenset({Capability.SEE_STATE, Capability.SEE_REPORTS})
SEEING = frozenset({Capability.SEE_LAMPS, Capability.SEE_LUMINOSITY, Capability.SEE_OUTPUTS}) | SEEING_BELIEFS
OF_ANY_ELEMENT = (
    Capability.POWER,
    Capability.UNDERVOLTAGE,
    Capability.OVERVOLTAGE,
    Capability.RESET,
    Capability.FALLBACK,
    Capability.BASIC_DATA,
)
OF_AN_INTERLOCKING = SEEING_BELIEFS | {Capability.ENABLE, Capability.RELEASE, Capability.CLEAR_ERROR, Capability.WANT}


class Action(StrEnum):
    POWER_ON = "power-on"  # also ends an undervoltage or an overvoltage
    POWER_OFF = "power-off"
    LOWER_SUPPLY = "lower-supply"
    RAISE_SUPPLY = "raise-supply"
    RESET = "reset"
    FORCE_FALLBACK = "force-fallback"  # applies a cause of fallback, which stays until it is removed
    REMOVE_FALLBACK_CAUSE = "remove-fallback-cause"
    SPOIL_BASIC_DATA = "spoil-basic-data"  # makes it invalid or removes it, which the device finds as it boots
    RESTORE_BASIC_DATA = "restore-basic-data"
    BREAK_LAMP = "break-lamp"
    MEND_LAMP = "mend-lamp"
    BREAK_FILAMENT = "break-filament"  # of a lamp that has several: `red#2`
    MEND_FILAMENT = "mend-filament"
    BREAK_OUTPUT = "break-output"  # what a channel drives, such as an indicator
    MEND_OUTPUT = "mend-output"
    BREAK_LUMINOSITY = "break-luminosity"
    MEND_LUMINOSITY = "mend-luminosity"
    CLEAR = "clear"  # mends every fault of every signal, and leaves the supply as it is
    # What an interlocking's operator and logic do, each for one signal
    ENABLE = "enable"
    DISABLE = "disable"
    RELEASE = "release"  # for maintenance
    CLEAR_ERROR = "clear-error"
    WANT_ASPECT = "want-aspect"
    WANT_DARK = "want-dark"  # an aspect, intentionally dark
    WANT_LUMINOSITY = "want-luminosity"


SUPPLY_LOSSES = (Action.POWER_OFF, Action.LOWER_SUPPLY, Action.RAISE_SUPPLY)
"""The ways in which the supply leaves its operating range (Eu.Gen.3344). `POWER_ON` ends each."""

REPAIR_OF = {
    Action.BREAK_LAMP: Action.MEND_LAMP,
    Action.BREAK_FILAMENT: Action.MEND_FILAMENT,
    Action.BREAK_OUTPUT: Action.MEND_OUTPUT,
    Action.BREAK_LUMINOSITY: Action.MEND_LUMINOSITY,
}
"""The faults that have a target, each with its repair."""

WANTS = (Action.WANT_ASPECT, Action.WANT_DARK, Action.WANT_LUMINOSITY)

OF_THE_CONTROLLER = (
    Action.POWER_ON,
    *SUPPLY_LOSSES,
    Action.RESET,
    Action.SPOIL_BASIC_DATA,
    Action.RESTORE_BASIC_DATA,
    Action.CLEAR,
)
"""The actions that concern every signal of a controller."""

NEEDED_FOR: dict[Action, Capability] = {
    Action.POWER_ON: Capability.POWER,
    Action.POWER_OFF: Capability.POWER,
    Action.LOWER_SUPPLY: Capability.UNDERVOLTAGE,
    Action.RAISE_SUPPLY: Capability.OVERVOLTAGE,
    Action.RESET: Capability.RESET,
    Action.FORCE_FALLBACK: Capability.FALLBACK,
    Action.REMOVE_FALLBACK_CAUSE: Capability.FALLBACK,
    Action.SPOIL_BASIC_DATA: Capability.BASIC_DATA,
    Action.RESTORE_BASIC_DATA: Capability.BASIC_DATA,
    Action.BREAK_LAMP: Capability.LAMP_FAULT,
    Action.MEND_LAMP: Capability.LAMP_FAULT,
    Action.BREAK_FILAMENT: Capability.FILAMENT_FAULT,
    Action.MEND_FILAMENT: Capability.FILAMENT_FAULT,
    Action.BREAK_OUTPUT: Capability.OUTPUT_FAULT,
    Action.MEND_OUTPUT: Capability.OUTPUT_FAULT,
    Action.BREAK_LUMINOSITY: Capability.LUMINOSITY_FAULT,
    Action.MEND_LUMINOSITY: Capability.LUMINOSITY_FAULT,
    Action.ENABLE: Capability.ENABLE,
    Action.DISABLE: Capability.ENABLE,
    Action.RELEASE: Capability.RELEASE,
    Action.CLEAR_ERROR: Capability.CLEAR_ERROR,
    **dict.fromkeys(WANTS, Capability.WANT),
}


def filament_of(target: str | None) -> tuple[str, int]:
    """Splits `red#2` into the lamp and the number of its filament, which is 0 if there is none."""
    lamp, mark, number = (target or "").rpartition("#")
    return (lamp, int(number)) if mark and number.isdecimal() else (target or "", 0)


class RigInfo(RigMessage):
    """What a rig says about itself."""

    protocol: int = 1
    name: str
    capabilities: tuple[Capability, ...]
    lamps: tuple[str, ...] = Field((), description="The lamps that it sees; empty means all of the profile's")
    settling_s: float = Field(0.0, ge=0, description="A view that lasts no longer than this is a switching transient")
    resolution_s: float = Field(0.0, ge=0, description="The most by which the time of an observation can be wrong")
    continuous: bool = Field(True, description="False if it looks only when asked, which proves no deadline")
    calibration: str = ""
    independent: bool = Field(False, description="Whether it sees the lamps without relying on the device")
    hosts_device: bool = Field(False, description="The device is software that stands still whenever the rig does")


class RigRequest(RigMessage):
    action: Action
    target: str | None = Field(None, description="The lamp, filament, output channel or aspect, or `day` or `night`")
    signal: str | None = Field(None, description="A neighbour's operational identifier; absent for the main signal")


class RigDone(RigMessage):
    """Says that the action took effect between these two times."""

    earliest: float
    latest: float


class PrimaryState(StrEnum):
    """The state of an interlocking's PDI connection (S_SCI_EfeS_Prim of Eu.Doc.119)."""

    DISCONNECTED_NO_SCP = "DISCONNECTED_NO_SCP"
    DISCONNECTED = "DISCONNECTED"
    REQUESTED_NO_SCP = "REQUESTED_NO_SCP"
    WAITING_FOR_VERSION_CHECK = "WAITING_FOR_VERSION_CHECK"
    OTHER_VERSION_REQUIRED = "OTHER_VERSION_REQUIRED"
    WAITING_FOR_INITIALISATION = "WAITING_FOR_INITIALISATION"
    RECEIVING_STATUS = "RECEIVING_STATUS"
    ESTABLISHED = "ESTABLISHED"
    SUSPENDED = "SUSPENDED"
    IMPERMISSIBLE = "IMPERMISSIBLE"
    IMPERMISSIBLE_NO_SCP = "IMPERMISSIBLE_NO_SCP"


class Belief(RigMessage):
    """What an interlocking holds to be true of one signal."""

    state: PrimaryState | None = Field(None, description="Absent if the rig cannot see it")
    aspect: str | None = Field(None, description="The name of the aspect that was reported; absent for none")
    dark: bool = Field(False, description="It was reported as intentionally dark")
    luminosity: Luminosity | None = None


class View(RigMessage):
    """What one signal really shows, or what an interlocking believes of it."""

    lamps: tuple[str, ...] = Field((), description="Steadily lit")
    flashing: tuple[str, ...] = ()
    luminosity: Luminosity | None = Field(None, description="Absent when nothing is lit or it is not measured")
    outputs: dict[str, str] = Field({}, description="Output channels that are not off, with their values")
    belief: Belief | None = Field(None, description="Only of an interlocking under test")


class Observation(RigMessage):
    """The view from `time` on. A stream starts with the present view of each signal."""

    type: Literal["observation"] = "observation"
    sequence: int
    time: float
    signal: str | None = None
    view: View


class Mark(RigMessage):
    """Says that every change up to `time` has been sent. Marks and observations share one unbroken sequence."""

    type: Literal["mark"] = "mark"
    sequence: int
    time: float
    paused_s: float = Field(0.0, ge=0, description="How long a rig that hosts the device stood still before `time`")


StreamMessage = Annotated[Observation | Mark, Field(discriminator="type")]


class RigBackend(Protocol):
    """The rig's side of the protocol without HTTP: what a rig server serves, and what a simulation calls."""

    def info(self) -> RigInfo: ...

    def now(self) -> float: ...

    def act(self, request: RigRequest) -> RigDone:
        """Carries an action out. Raises ValueError for an action or target that the rig does not have."""

    def subscribe(self, receive: Callable[[Observation | Mark], None]) -> Callable[[], None]:
        """Starts a stream. Returns the function that ends it."""
