"""Checks on the safe connection (Eu.Doc.92)."""

from typing import Literal

from pydantic import Field

from eulynx_model.expectations.base import Expectation

Parameter = Literal[
    "t_max", "t_h", "t_seq", "safety_code", "n_send_max", "mwa", "n_defer", "n_max_packet", "channels", "check_code"
]


class SendsHeartbeats(Expectation):
    KIND = "rasta-heartbeats"


class UsesBothChannels(Expectation):
    KIND = "rasta-both-channels"


class TimesOut(Expectation):
    KIND = "rasta-times-out"

    refusable: bool = Field(False, description="The bench's PDUs go on, but are spoilt so that none may be confirmed")
    parameters: tuple[Parameter, ...] = Field((), description="Those that confirming such a PDU breaks")


class AsksForRetransmission(Expectation):
    KIND = "rasta-asks"


class ConfirmsAtOnce(Expectation):
    """A burst of MWA PDUs is confirmed without waiting for a heartbeat."""

    KIND = "rasta-confirms-at-once"

    after_sn: int = Field(description="The device's PDU that the burst follows")


class Reconnects(Expectation):
    """A new connection is sought or accepted within the span of Eu.SCI.44."""

    KIND = "rasta-reconnects"


class Recovers(Expectation):
    """A new connection follows a set-up that came to nothing."""

    KIND = "rasta-recovers"


class RecoversFromLowerVersion(Expectation):
    """A new connection follows a set-up in which the bench offered a lower version."""

    KIND = "rasta-recovers-from-version"

    offer: int = Field(description="The event of the frame that offered it")


class ChannelReturns(Expectation):
    KIND = "rasta-channel-returns"

    channel: int


class RefusesPdu(Expectation):
    """The PDU that the bench altered is never confirmed."""

    KIND = "rasta-refuses"

    parameters: tuple[Parameter, ...] = Field(description="Those that the stimulus puts to the test")
    greeting: bool = Field(False, description="It was a ConnReq or ConnResp")
    halting: bool = Field(False, description="It was malformed, so the device may halt")
    in_turn: bool = Field(False, description="The refusal counts only if the device had accepted the PDU before it")
    authentic: bool = Field(False, description="Its safety code and IDs are right, so a DiscReq may confirm it")


class KeepsConnection(Expectation):
    """The connection lasts, and the device confirms all that was sent."""

    KIND = "rasta-keeps"

    sn: int = Field(description="The last PDU that was sent")
    parameters: tuple[Parameter, ...] = Field(description="Those that the stimulus puts to the test")
    unasked: bool = Field(False, description="It must do so without a retransmission")
    tmax: int = Field(0, description="For how many times Tmax it must last")


class AnswerGetsThrough(Expectation):
    """The command arrives, and its answer comes back."""

    KIND = "rasta-obeys"

    aspect: str = Field(description="What was commanded")


class TakesShortestTelegram(Expectation):
    KIND = "rasta-shortest-telegram"


class IgnoresRepeatedPdu(Expectation):
    KIND = "rasta-ignores"


class Resends(Expectation):
    KIND = "rasta-resends"

    times: int = Field(description="How often the bench loses the telegram")


class KeepsToWindow(Expectation):
    KIND = "rasta-window"

    n_send_max: int = Field(description="What the bench announced")


class TimerIsRight(Expectation):
    """The earliest of several expiries shows the timer to have its configured value."""

    KIND = "rasta-timer-value"

    timer: Literal["t_seq", "t_max"]
