"""Faults of the output stages. The logic and its reports are right, so only a rig can see them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from eulynx_codecs import sci
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import Deviation, fault
from eulynx_reference.deviations.terms import (
    ASPECT_TABLE,
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    OBSERVE_ASPECT,
    OBSERVE_LUMINOSITY,
    ls_requirements,
    sd,
    suffixed,
)
from eulynx_reference.drivers import LampDriver, OutputDriver
from eulynx_reference.element import Element
from eulynx_reference.head import Feed
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState

_OUTPUTS = suffixed("outputs")
_LAMPS = (CONTROL_ASPECT, OBSERVE_ASPECT)
_INDICATOR = ("Eu.LS.6127", "Eu.LS.8072")
_BALISE = ("Eu.LS.6124", "Eu.LS.737")
_ROUTE = ("Eu.LS.6093", "Eu.LS.6124", "Eu.LS.6127")
_LEGACY = ("Eu.LS.6124", "Eu.LS.736")

# Lamps


@fault("wrong-lamps", breaks=_LAMPS, diagrams=sd("2.1.1"))
class WrongLamps(LampDriver):
    """Lights aspect 2 while it reports aspect 1."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        configuration = self.element.configuration
        if aspect and aspect.name == configuration.roles.aspect_1 and configuration.roles.aspect_2:
            aspect = configuration.aspect(configuration.roles.aspect_2)
        super().show(aspect, dark, luminosity)


@fault("lamp-missing", breaks=[*_LAMPS, "Eu.LS.8090"], diagrams=sd("2.1.1"))
class LampMissing(LampDriver):
    """Lights only the first steady lamp of an aspect."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        super().show(aspect and aspect.model_copy(update={"lamps": aspect.lamps[:1]}), dark, luminosity)


@fault("stop-lamp-stays-on", breaks=_LAMPS, diagrams=sd("2.1.1"))
class StopLampStaysOn(LampDriver):
    """Leaves the lamps of the most restrictive aspect lit beside any other."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        stop = self.element.configuration.most_restrictive.lamps
        super().show(aspect and aspect.model_copy(update={"lamps": aspect.lamps + stop}), dark, luminosity)


@fault("never-flashes", breaks=[*_LAMPS, ASPECT_TABLE], configuration=suffixed("lamps"), diagrams=sd("2.1.1"))
class NeverFlashes(LampDriver):
    """Lights steadily the lamps that should flash."""

    def switch(self, feed: Feed) -> None:
        super().switch(Feed(feed.lamps, frozenset(), feed.luminosity))


@fault("never-dims", breaks=[CONTROL_LUMINOSITY, OBSERVE_LUMINOSITY], diagrams=sd("2.2.1 2.2.4"))
class NeverDims(LampDriver):
    """Reports night luminosity, but feeds its lamps as by day."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        super().show(aspect, dark, luminosity and "day")


@fault("lit-while-reported-dark", breaks=[*_LAMPS, *ls_requirements(326, 355)], diagrams=sd("2.1.7 2.1.8"))
class LitWhileReportedDark(LampDriver):
    """Reports that it is dark, but stays lit."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        super().show(aspect, False, luminosity)


@fault("flashes-new-aspect-while-dark", breaks=[CONTROL_ASPECT, *ls_requirements(326)], diagrams=sd("2.1.7 2.1.9"))
class FlashesNewAspectWhileDark(LampDriver):
    """Lights a new aspect for 150 ms although it is commanded dark."""

    aspect: Aspect | None = None

    @cached_property
    def _darkening(self) -> DelayLine:
        return DelayLine(self.element.sequencer)

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        new, self.aspect = aspect != self.aspect, aspect
        super().show(aspect, dark and not new, luminosity)
        if dark and new:
            self._darkening.add(0.15, self.switch, Feed())

    def switch(self, feed: Feed) -> None:
        self._darkening.clear()
        super().switch(feed)


@fault("lamps-left-on-without-aspect", breaks=_LAMPS, diagrams=sd("2.1.3 2.1.5"))
class LampsLeftOnWithoutAspect(LampDriver):
    """Reports no aspect, but leaves the whole lamps of the last one lit."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        if aspect or self.element.essential.state is not EssentialState.OPERATIONAL:
            super().show(aspect, dark, luminosity)


@fault("keeps-aspect-in-fallback", breaks=[CONTROL_ASPECT], diagrams=sd("2.3.1"))
class KeepsAspectInFallback(LampDriver):
    """Leaves its lamps as they are when it falls back."""

    def show_national_aspect(self) -> None:
        if self.element.essential.state is not EssentialState.FALLBACK_MODE:
            super().show_national_aspect()


@fault("dark-in-fallback", breaks=[CONTROL_ASPECT], diagrams=sd("2.3.1 1.4.4 1.4.8 1.4.9 1.4.12"))
class DarkInFallback(LampDriver):
    """Shows nothing in fallback, instead of the national aspect."""

    def show_national_aspect(self) -> None:
        self.switch(Feed())


@fault("keeps-aspect-without-voltage", breaks=[CONTROL_ASPECT], diagrams=sd("2.3.4"))
class KeepsAspectWithoutVoltage(LampDriver):
    """Its lamps have a supply of their own, and stay lit when the controller's fails."""

    def show_national_aspect(self) -> None:
        if self.element.essential.state is not EssentialState.NO_OPERATING_VOLTAGE:
            super().show_national_aspect()


# Indicators, Eurobalises and legacy train protection


def _stuck(name: str, kind: str, noun: str, breaks: Sequence[str], configuration: str = _OUTPUTS) -> Deviation:
    class Stuck(OutputDriver):
        def values(self, aspect: Aspect | None, route: int | None) -> dict[str, str]:
            kinds = self.element.configuration.outputs
            stuck = {name: value for name, value in super().values(None, None).items() if kinds[name] == kind}
            return stuck | {name: value for name, value in super().values(aspect, route).items() if kinds[name] != kind}

    summary = f"Leaves {noun} as for the most restrictive aspect."
    return Deviation(name, summary, (Stuck,), tuple(breaks), configuration)


STUCK = (
    _stuck("indicator-stuck", "indicator", "its indicators", (*_INDICATOR, "Eu.LS.6090")),
    _stuck("balise-stuck", "eurobalise", "its balise telegram", _BALISE),
    _stuck("legacy-output-stuck", "legacy", "its legacy train protection", _LEGACY),
    _stuck(
        "balise-only-stuck", "eurobalise", "the balise, its only output,", (*_BALISE, "Eu.LS.6852"), suffixed("balise")
    ),
)


@fault("ignores-route", breaks=["Eu.LS.6093", "Eu.LS.6124", "Eu.LS.6127"], configuration=_OUTPUTS)
class IgnoresRoute(OutputDriver):
    """Takes no notice of the route information in byte 50."""

    def values(self, aspect: Aspect | None, route: int | None) -> dict[str, str]:
        return super().values(aspect, None)


@fault("keeps-previous-route", breaks=_ROUTE, configuration=_OUTPUTS)
class KeepsPreviousRoute(Commands):
    """Goes on using the last route when a command carries none."""

    def set_aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        super().set_aspect(replace(command, route=command.route or self.route), telegram)


@fault("keeps-route-when-degraded", breaks=_ROUTE, configuration=_OUTPUTS)
class KeepsRouteWhenDegraded(Commands):
    """Keeps the route of the command before for an aspect that has to be degraded."""

    def set_aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        degrades = self.element.configuration.aspect(command.aspect).depends_on & self.element.head.broken_lamps
        super().set_aspect(replace(command, route=self.route) if degrades else command, telegram)


@fault("keeps-route-after-close", breaks=_ROUTE, configuration=_OUTPUTS)
class KeepsRouteAfterClose(Commands):
    """Uses the route of the last connection if the first command of the next carries none."""

    kept: int | None = None

    def forget(self) -> None:
        self.kept = self.route or self.kept
        super().forget()

    def set_aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        kept, self.kept = self.kept, None
        super().set_aspect(replace(command, route=command.route or kept), telegram)


@fault("outputs-follow-command", breaks=[*_INDICATOR, *_BALISE, "Eu.LS.736"], configuration=_OUTPUTS)
class OutputsFollowCommand(OutputDriver):
    """Drives its outputs for the commanded aspect, even when that has degraded."""

    element: Element

    def follow(self, aspect: Aspect | None, route: int | None) -> None:
        command = self.element.commands.last_aspect
        super().follow(self.element.receiver.aspect_of(bytes(command.vector)) if command else aspect, route)


@fault("outputs-stay-after-close", breaks=[*_INDICATOR, *_BALISE, "Eu.LS.736"], configuration=_OUTPUTS)
class OutputsStayAfterClose(OutputDriver):
    """Leaves its outputs permissive when the PDI connection ends."""

    def follow(self, aspect: Aspect | None, route: int | None) -> None:
        if not self.element.essential.state.initialising:
            super().follow(aspect, route)
