"""The telegrams of a trace, decoded, and the PDI connections that they make up."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from eulynx_codecs import sci
from eulynx_codecs.sci.codec import unpad
from eulynx_codecs.sci.layouts import IDENTIFIER_LENGTH
from eulynx_model.events import Event, Telegram
from eulynx_model.profile import Profile
from eulynx_oracle.timeline.pdi_phases import ACTIVE, PdiPhase, ends_connection, phase_after

if TYPE_CHECKING:
    from eulynx_oracle.timeline.safe_connections import SafeConnection


@lru_cache(maxsize=4096)
def _decoded(data: bytes, protocol: sci.Protocol) -> sci.SciTelegram | sci.TelegramError:
    try:
        return sci.decode(data, protocol)
    except sci.TelegramError as error:
        error.__context__ = None
        return error.with_traceback(None)  # or the cache would keep its callers' traces alive


def decode_or_none(data: bytes, protocol: sci.Protocol = sci.LIGHT_SIGNAL) -> sci.SciTelegram | None:
    decoded = _decoded(data, protocol)
    return None if isinstance(decoded, sci.TelegramError) else decoded


def telegram_in(profile: Profile, data: bytes) -> sci.SciTelegram | None:
    return decode_or_none(data, protocol_in(profile, data))


def protocol_in(profile: Profile, data: bytes) -> sci.Protocol:
    """Returns the protocol of the element that a telegram names."""
    return (profile.of_element(signal_of(profile, data)) if profile.other_elements else profile).protocol


def problem_of(data: bytes, profile: Profile | None = None) -> sci.TelegramError | None:
    decoded = _decoded(data, protocol_in(profile, data) if profile else sci.LIGHT_SIGNAL)
    return decoded if isinstance(decoded, sci.TelegramError) else None


def signal_of(profile: Profile, data: bytes) -> str | None:
    """Returns the neighbour that a telegram concerns, valid or not.

    None is the main signal, or one that we do not know.
    """
    if not (profile.neighbours or profile.other_elements):
        return None
    if telegram := decode_or_none(data):
        names = {telegram.receiver if telegram.FROM_INTERLOCKING else telegram.sender}
    else:
        names = {unpad(data[start : start + IDENTIFIER_LENGTH]) for start in (3, 3 + IDENTIFIER_LENGTH)}
    named = (other for other in profile.subsystems[1:] if names & profile.names_of(other))
    return next((other.operational_id for other in named), None)


@dataclass(slots=True, eq=False)
class TracedTelegram:
    """A telegram, with the bounds of the moment at which the device sent it or received it."""

    event: Telegram
    telegram: sci.SciTelegram | None
    """None if the bytes are invalid."""
    signal: str | None
    earliest: float
    latest: float
    """For a telegram of ours that is not `confirmed`, this holds only if it arrived."""
    confirmed: bool = True
    confirmed_at: float | None = None
    """When the device's first sign of having a telegram of ours reached us."""
    safe_connection: "SafeConnection | None" = None
    connection: "PdiConnection | None" = None
    """The PDI connection that stood, or that it began."""


@dataclass(slots=True, eq=False)
class PdiConnection:
    """One PDI connection of one signal, from the answer to the version check until whatever ended it."""

    accepted: TracedTelegram
    requested: TracedTelegram | None = None
    started: TracedTelegram | None = None
    completed: TracedTelegram | None = None
    end: Event | None = None
    """A telegram of either end, the end of the safe connection, or a rig's halting of the device."""

    def stood_at(self, index: int) -> bool:
        """Says whether the connection had been established, and not ended, before that event."""
        return self.completed is not None and self.completed.event.index < index and not self.ended_before(index)

    def ended_before(self, index: int) -> bool:
        return self.end is not None and self.end.index < index


class PdiHistory:
    """Gathers the telegrams of one signal, and the PDI connections in them."""

    def __init__(self) -> None:
        self.to_device: list[TracedTelegram] = []
        self.from_device: list[TracedTelegram] = []
        self.connections: list[PdiConnection] = []
        self._phase = PdiPhase.IDLE
        self._early_end: Event | None = None
        """A telegram of ours that ended the connection before the answer to its version check had come."""

    @property
    def standing(self) -> PdiConnection | None:
        return self.connections[-1] if self.connections and self.connections[-1].end is None else None

    def add(self, traced: TracedTelegram) -> None:
        event, telegram, connection = traced.event, traced.telegram, self.standing
        traced.connection = connection
        if not event.from_device:
            self.to_device.append(traced)
            if connection and isinstance(telegram, sci.CdInitialisationRequest) and not event.purpose:
                connection.requested = connection.requested or traced
            elif ends_connection(telegram) and not event.purpose:
                self._early_end = None if connection else self._early_end or event
                self.end(event)
            elif isinstance(telegram, sci.CdPdiVersionCheck):
                self._early_end = None
            return
        self.from_device.append(traced)
        self._phase = phase_after(self._phase, telegram)
        if isinstance(telegram, sci.MsgPdiVersionCheck):
            self.end(event)
            traced.connection, self._early_end = PdiConnection(traced, end=self._early_end), None
            self.connections.append(traced.connection)
        elif self._phase not in ACTIVE:
            self.end(event)
        elif connection and self._phase is PdiPhase.SENDING_STATUS:
            connection.started = connection.started or traced
        elif connection and self._phase is PdiPhase.ESTABLISHED:
            connection.completed = connection.completed or traced

    def end(self, event: Event) -> None:
        if connection := self.standing:
            connection.end = event
