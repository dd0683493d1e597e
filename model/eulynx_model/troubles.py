"""Trouble of the bench or the network, and what a fail rests on. Together they decide whether the fail stands."""

from enum import StrEnum

from pydantic import Field

from eulynx_model.base import Record


class TroubleKind(StrEnum):
    STALL = "stall"  # the tester did not run, or acted too late
    PAUSE = "pause"  # a device in software was kept from running
    LOSS = "loss"  # frames of the device were seen to be lost, late or out of order
    RESENDING = "resending"  # the device said that it lacked a PDU
    UNCONFIRMED = "unconfirmed"  # the device gave no sign of having a stimulus
    OUTAGE = "outage"  # the device was not heard, and may have lost the safe connection
    BREAK_UP = "break-up"  # one end gave the safe connection up, as it must after certain losses
    GAP = "gap"  # the rigs did not watch
    MISREADING = "misreading"  # the rigs see no light, or name lamps otherwise than the profile
    SUSPICION = "suspicion"  # nothing shows it, but a frame may have been lost or held up


class Trouble(Record):
    kind: TroubleKind
    since: float
    until: float
    words: str = Field(description="What happened, as a clause")
    stimulus: int | None = Field(None, description="The event of the stimulus that it concerns")


class Basis(StrEnum):
    """What a fail rests on, if that is anything but the bytes that the device sent."""

    TIME = "time"  # something came too late or too soon
    SILENCE = "silence"  # something did not come on the wire
    EXCHANGE = "exchange"  # the safe connection went wrong, unless a frame was lost
    STATE = "state"  # the device was in the state that the scenario had led it to, unless it lost the safe connection
    NO_REACTION = "no-reaction"  # lamps or outputs stayed as they were
    VIEW = "view"  # lamps or outputs that no timeout explains
    DUTY = "duty"  # the safe state was not reached although the connection was gone


class Grounds(Record):
    basis: Basis
    since: float
    until: float = Field(description="When it became a fail")
    excess_s: float = Field(0.0, description="By how much a limit was passed, at the least")
    stimuli: tuple[int, ...] = Field((), description="The events of the stimuli that the device must have had")
    mark: str = Field("", description="Tells whether another attempt failed at the same place")


class Voiding(Record):
    """Says why a finding that was a fail is inconclusive."""

    original: str = "fail"
    trouble: Trouble
