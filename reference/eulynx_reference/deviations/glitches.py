"""Faults in which lamps or outputs are wrong for a moment, unreported, and then right again."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.commands import Commands
from eulynx_reference.controller import controller_of
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.passing import PassingDriver
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    OBSERVE_ASPECT,
    OBSERVE_LUMINOSITY,
    suffixed,
)
from eulynx_reference.drivers import LampDriver, OutputDriver
from eulynx_reference.element import Element
from eulynx_reference.head import Feed
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState
from eulynx_reference.wiring import Wiring


def _aspect_1(element: Wiring) -> Aspect:
    roles = element.configuration.roles
    return element.configuration.aspect(roles.aspect_1 or roles.most_restrictive)


def _proceed(element: Wiring, luminosity: Luminosity | None) -> Feed:
    aspect = _aspect_1(element)
    return Feed(frozenset(aspect.lamps), frozenset(aspect.flashing), luminosity)


def _is_stop(element: Wiring, feed: Feed) -> bool:
    return feed.lamps == element.configuration.most_restrictive.needs


class _Glitching(LampDriver):
    """Feeds the lamps something else for a while. The next change of the feed ends that."""

    target = Feed()

    @cached_property
    def _relays(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def glitch(self, feed: Feed, after_s: float, lasts_s: float) -> None:
        self._relays.add(after_s, super().switch, feed)
        self._relays.add(after_s + lasts_s, super().switch, self.target)

    def switched(self, old: Feed, new: Feed) -> None:
        """Starts a glitch, if this change of the feed calls for one."""

    def switch(self, feed: Feed) -> None:
        old, self.target = self.target, feed
        if feed != old:
            self._relays.clear()
            super().switch(feed)
            self.switched(old, feed)


@fault("proceed-while-dimming", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT])
class ProceedWhileDimming(PassingDriver):
    """Lights aspect 1 for 120 ms when the luminosity of the most restrictive aspect changes."""

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        if _is_stop(self.element, old) and old.lamps == new.lamps:
            return [(_proceed(self.element, new.luminosity), 0.12)]
        return super().between(old, new)


@fault("lamp-test-at-power-on", breaks=[CONTROL_ASPECT])
class LampTestAtPowerOn(_Glitching):
    """Lights aspect 1 for 100 ms when the supply comes, and only then the most restrictive aspect."""

    def switched(self, old: Feed, new: Feed) -> None:
        if not old.lamps and _is_stop(self.element, new) and self.element.essential.state is EssentialState.BOOTING:
            self.glitch(_proceed(self.element, new.luminosity), 0, 0.1)


@fault("proceed-returns-in-fallback", breaks=[CONTROL_ASPECT])
class ProceedReturnsInFallback(_Glitching):
    """Lights its old aspect again for 150 ms, half a second after it has fallen back."""

    def switched(self, old: Feed, new: Feed) -> None:
        fallen = self.element.essential.state is EssentialState.FALLBACK_MODE
        if fallen and old.lamps and not _is_stop(self.element, old):
            self.glitch(old, 0.5, 0.15)


@fault("luminosity-bounces", breaks=[CONTROL_LUMINOSITY, OBSERVE_LUMINOSITY])
class LuminosityBounces(_Glitching):
    """Goes back to the old luminosity for 200 ms, 150 ms after it has set a commanded one."""

    element: Element

    def switched(self, old: Feed, new: Feed) -> None:
        commanded = self.element.commands.last_luminosity
        if old.luminosity and commanded == new.luminosity != old.luminosity and old.lamps == new.lamps:
            self.glitch(replace(new, luminosity=old.luminosity), 0.15, 0.2)


@fault("stop-drops-out-after-proceed", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT])
class StopDropsOutAfterProceed(_Glitching):
    """Goes out for 200 ms, 150 ms after a command has taken it from a permissive aspect to the most restrictive."""

    def switched(self, old: Feed, new: Feed) -> None:
        element = self.element
        operational = element.essential.state is EssentialState.OPERATIONAL and not element.head.broken_lamps
        if operational and old.lamps and _is_stop(element, new) and not _is_stop(element, old):
            self.glitch(Feed(), 0.15, 0.2)


@fault("dark-signal-flickers", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT, "Eu.SCI-LS.PDI.326"])
class DarkSignalFlickers(_Glitching):
    """Lights its old aspect again for 150 ms, 300 ms after it has gone dark on command."""

    def switched(self, old: Feed, new: Feed) -> None:
        if self.element.ports.dark and old.lamps:
            self.glitch(old, 0.3, 0.15)


@fault("proceed-blinks-on-repair", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT])
class ProceedBlinksOnRepair(_Glitching):
    """When a repair ends a time with no aspect, lights the last permissive aspect for 150 ms first."""

    _latched: Feed | None = None
    _was_out = False

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        super().show(aspect, dark, luminosity)
        self._was_out = aspect is None

    def switched(self, old: Feed, new: Feed) -> None:
        if self.element.essential.state is not EssentialState.OPERATIONAL:
            self._latched = None
        elif new.lamps and not _is_stop(self.element, new):
            self._latched = new
        elif new.lamps and self._was_out and self._latched:
            self.glitch(replace(self._latched, luminosity=new.luminosity), 0, 0.15)


@fault("command-blanks-neighbour", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT], configuration=suffixed("two"), suite="pdi")
class CommandBlanksNeighbour(_Glitching):
    """Puts the other signals out for 200 ms whenever one lights a permissive aspect."""

    def switched(self, old: Feed, new: Feed) -> None:
        if new.luminosity and not _is_stop(self.element, new):
            for other in controller_of(self.element).elements:
                if other is not self.element and isinstance(other.lamps, _Glitching):
                    other.lamps.glitch(Feed(), 0, 0.2)


@fault("tries-failed-luminosity", breaks=[CONTROL_LUMINOSITY, CONTROL_ASPECT, OBSERVE_ASPECT], along=[_Glitching])
class TriesFailedLuminosity(Commands):
    """Is out for 1.2 s, and does not say so, when it is commanded a luminosity that it knows to have failed."""

    element: Element

    def set_luminosity(self, luminosity: Luminosity) -> None:
        super().set_luminosity(luminosity)
        lamps = self.element.lamps
        if luminosity in self.element.head.broken_luminosities and isinstance(lamps, _Glitching):
            lamps.glitch(Feed(), 0, 1.2)


@fault("balise-bounces-after-stop", breaks=["Eu.LS.6124", "Eu.LS.737"], configuration=suffixed("outputs"))
class BaliseBouncesAfterStop(OutputDriver):
    """Sends the permissive balise telegram again for 200 ms, 400 ms after the most restrictive one."""

    _target: dict[str, str] | None = None

    @cached_property
    def _bounce(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def switch(self, kind: str, values: dict[str, str]) -> None:
        if kind != "eurobalise":
            super().switch(kind, values)
        elif values != self._target:
            old, self._target = self._target, values
            self._bounce.clear()
            super().switch(kind, values)
            if old and values and values.items() <= self.element.configuration.most_restrictive.outputs.items():
                self._bounce.add(0.4, super().switch, kind, old)
                self._bounce.add(0.6, super().switch, kind, values)
