"""A lamp driver whose relays do not go straight from one feed to the next."""

from collections.abc import Sequence
from functools import cached_property

from eulynx_reference.drivers import LampDriver
from eulynx_reference.head import Feed
from eulynx_reference.scheduling import DelayLine


class PassingDriver(LampDriver):
    target = Feed()

    @cached_property
    def _relays(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        """Returns the feeds that the lamps pass through, each with how long it lasts."""
        return ()

    def switch(self, feed: Feed) -> None:
        old, self.target = self.target, feed
        if feed != old:
            self._relays.clear()
            # Nothing is lit that darkness, fallback or a loss of supply forbids.
            passed = self.between(old, feed) if old.luminosity and feed.luminosity else ()
            delay_s = 0.0
            for passing, lasts_s in [*passed, (feed, 0)]:
                self._relays.add(delay_s, super().switch, passing)
                delay_s += lasts_s
