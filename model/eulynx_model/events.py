"""The trace: one append-only timeline of all that was sent, received, switched and seen.

Times are seconds on the lane's monotonic clock. An event happened within `t - u` and `t + u`. Events stand in the
order in which the bench learnt of them, which for a rig's observations is later than they happened.
"""

from enum import StrEnum
from typing import Annotated, Literal

from pydantic import Field, JsonValue

from eulynx_model.base import Hex, Record
from eulynx_model.rig import Action, View


class Direction(StrEnum):
    """Named from the device's side, whichever end of the interface that is. The values say what the bench did."""

    TO_DEVICE = "sent"
    FROM_DEVICE = "received"


class Timed(Record):
    index: int = Field(-1, description="Position in the attempt's trace; checks and findings refer to it")
    t: float
    u: float = Field(0.0, ge=0)

    @property
    def earliest(self) -> float:
        return self.t - self.u

    @property
    def latest(self) -> float:
        return self.t + self.u


class Step(Timed):
    """A Gherkin step began."""

    type: Literal["step"] = "step"
    kind: Literal["given", "when", "then"]
    keyword: str
    text: str


class Phase(Timed):
    """The bench began a new phase of the attempt.

    `baseline`: the initial state was confirmed: no faults, the most restrictive aspect, the default luminosity.
    `recovery`: it was not, and the bench is restarting it. `teardown`: the scenario is over, and the bench tidies up.
    """

    type: Literal["phase"] = "phase"
    name: Literal["baseline", "recovery", "teardown"]


class OnTheWire(Timed):
    direction: Direction

    @property
    def from_device(self) -> bool:
        return self.direction == Direction.FROM_DEVICE


class Frame(OnTheWire):
    """One RaSTA redundancy PDU on one channel."""

    type: Literal["frame"] = "frame"
    channel: int
    data: Hex
    source: str
    destination: str
    disturbed: str | None = Field(
        None,
        description="What the bench did to it on purpose. `withheld`: a sent frame never left, "
        "a received one was hidden from our stack. Others: `altered`, `delayed`, `duplicated`, `injected`",
    )
    sealed: bool | None = Field(
        None, description="Whether a received frame's safety code was right. Noted where the key is kept secret"
    )
    packet: int | None = Field(None, description="In a checked capture, the number of the packet that held it")


class Link(Timed):
    """The safe connection came up or went down."""

    type: Literal["link"] = "link"
    up: bool
    by: Literal["interlocking", "device", "timeout", "transport"] | None = Field(
        None, description="Who ended it; `timeout` is our own supervision of a silent device"
    )
    reason: int | None = Field(None, description="The RaSTA reason of the disconnection")
    detail: str = ""


class Telegram(OnTheWire):
    """One SCI telegram, as raw bytes: it may well be invalid."""

    type: Literal["telegram"] = "telegram"
    data: Hex
    frame: int | None = Field(None, description="Index of the first frame that carried it")
    purpose: Literal["invalid", "untimely", "repeated"] | None = Field(
        None, description="Set when the bench breaks a rule on purpose"
    )


class Switched(Timed):
    """The rig acted on the device."""

    type: Literal["switched"] = "switched"
    action: Action
    target: str | None = None
    signal: str | None = None
    rig: str = ""


class Seen(Timed):
    """What a signal shows from now on, by the rigs' sensors or a person's eyes."""

    type: Literal["seen"] = "seen"
    view: View
    signal: str | None = None
    rig: str = ""
    by_human: bool = Field(False, description="A person's word: it shows a state, and proves no deadline")
    sequence: int | None = None
    rig_time: float | None = None


class SensorValue(Record):
    name: str = Field(description="Such as `lamp red`, `luminosity` or `supply voltage`")
    value: float
    unit: str = ""


class Sensed(Timed):
    """What a rig's instruments read. It is evidence for the reader, and decides no verdict."""

    type: Literal["sensed"] = "sensed"
    values: tuple[SensorValue, ...]
    signal: str | None = None
    rig: str = ""
    routine: bool = Field(False, description="Nothing was switched, and no lamp changed, since the last ones")


class Watched(Timed):
    """The rigs missed no change from `since` to `t`. Time outside such intervals is unobserved."""

    type: Literal["watched"] = "watched"
    since: float


class OpcUa(Timed):
    """One exchange with the device's OPC UA server. `t` is the answer's or notification's arrival."""

    type: Literal["opcua"] = "opcua"
    interface: Literal["SMI", "SDI"] = "SMI"
    operation: str = Field(description="Such as `connect`, `call`, `read`, `write`, `notification`, `closed`")
    name: str = Field("", description="The standard's name of the variable or event, whatever the device calls it")
    item: str | None = None
    value: JsonValue = None
    status: str = "Good"
    requested: float | None = Field(None, description="When the request left")
    detail: dict[str, JsonValue] = {}


class Stall(Timed):
    """The tester itself did not run from `since` to `t`."""

    type: Literal["stall"] = "stall"
    since: float


class Paused(Timed):
    """A device that is software on the bench's own computer was kept from running from `since` to `t`."""

    type: Literal["paused"] = "paused"
    since: float


class Logged(Timed):
    """A line of the device's own log, dated when the bench read it. Such lines stand last, and are never judged."""

    type: Literal["logged"] = "logged"
    log: str
    text: str


Event = Annotated[
    Step | Phase | Frame | Link | Telegram | Switched | Seen | Sensed | Watched | OpcUa | Stall | Paused | Logged,
    Field(discriminator="type"),
]
