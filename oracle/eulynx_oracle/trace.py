"""A trace with its telegrams decoded and its observations in order, ready to be judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

from eulynx_codecs import sci
from eulynx_codecs.sci.codec import unpad
from eulynx_codecs.sci.layouts import IDENTIFIER_LENGTH
from eulynx_model.checks import Check
from eulynx_model.events import Event, Phase, Seen, Telegram, Watched
from eulynx_model.profile import Profile
from eulynx_model.record import Attempt, RigRecord
from eulynx_model.rig import SEEING, Capability

E = TypeVar("E", bound=Event)


@dataclass(frozen=True, slots=True)
class Decoded:
    event: Telegram
    telegram: sci.SciTelegram | None
    """None if the bytes are invalid."""
    signal: str | None
    """The neighbour that it concerns; None for the main signal, and for identifiers that we do not know."""


@lru_cache(maxsize=4096)
def decode_or_none(data: bytes) -> sci.SciTelegram | None:
    try:
        return sci.decode(data)
    except sci.TelegramError:
        return None


def signal_of(profile: Profile, telegram: sci.SciTelegram | None) -> str | None:
    if telegram is None:
        return None
    name = telegram.receiver if telegram.FROM_INTERLOCKING else telegram.sender
    named = (each for each in profile.neighbours if name in (each.technical_id, each.operational_id))
    return next((each.operational_id for each in named), None)


def neighbour_named_in(profile: Profile, data: bytes) -> str | None:
    """For bytes that are no valid telegram: the neighbour whose identifier stands in their header, if any."""
    names = {unpad(data[start : start + IDENTIFIER_LENGTH]) for start in (3, 3 + IDENTIFIER_LENGTH)}
    named = (each for each in profile.neighbours if names & {each.technical_id, each.operational_id})
    return next((each.operational_id for each in named), None)


@dataclass(frozen=True)
class Trace:
    profile: Profile
    events: Sequence[Event]
    checks: Sequence[Check]
    rigs: Sequence[RigRecord]
    now: float
    """All that arrived on the wire up to this time is in `events`."""

    @classmethod
    def of_attempt(cls, attempt: Attempt, profile: Profile) -> "Trace":
        return cls(profile, attempt.events, attempt.checks, attempt.rigs, attempt.end)

    def all(self, kind: type[E]) -> list[E]:
        return [event for event in self.events if type(event) is kind]

    @cached_property
    def telegrams(self) -> list[Decoded]:
        decoded = ((event, decode_or_none(event.data)) for event in self.all(Telegram))
        profile = self.profile
        return [
            Decoded(event, each, signal_of(profile, each) if each else neighbour_named_in(profile, event.data))
            for event, each in decoded
        ]

    def received(self, signal: str | None = None) -> list[Decoded]:
        return [each for each in self.telegrams if each.event.direction == "received" and each.signal == signal]

    def sent(self, signal: str | None = None) -> list[Decoded]:
        return [each for each in self.telegrams if each.event.direction == "sent" and each.signal == signal]

    def views(self, signal: str | None = None) -> list[Seen]:
        return [event for event in self.all(Seen) if event.signal == signal]

    def phase(self, name: str) -> Phase | None:
        return next((event for event in self.all(Phase) if event.name == name), None)

    def watched_until(self, since: float) -> float:
        """The end of the unbroken watching that covers `since`, or `since` itself if that was unobserved."""
        until = since
        for interval in sorted(self.all(Watched), key=lambda each: each.since):
            if interval.since <= until:
                until = max(until, interval.t)
        return until

    def can(self, capability: Capability) -> bool:
        return any(capability in rig.info.capabilities for rig in self.rigs)

    @cached_property
    def _watchers(self) -> list[RigRecord]:
        return [rig for rig in self.rigs if not SEEING.isdisjoint(rig.info.capabilities)]

    @property
    def sees_lamps(self) -> bool:
        """Whether the rigs see every lamp. With one unseen, no aspect could be told from all others."""
        lamp_rigs = [rig.info for rig in self._watchers if Capability.SEE_LAMPS in rig.info.capabilities]
        all_lamps = self.profile.signal.lamps_with_national
        return bool(lamp_rigs) and set(all_lamps) <= {lamp for rig in lamp_rigs for lamp in rig.lamps or all_lamps}

    @property
    def continuous(self) -> bool:
        """Whether the rigs watch all the time, rather than look when asked."""
        return bool(self._watchers) and all(rig.info.continuous for rig in self._watchers)

    @property
    def settling_s(self) -> float:
        return max((rig.info.settling_s for rig in self._watchers), default=0.0)
