"""Dangerous faults that are brief, rare or silent, so that a look at the end state misses them."""

from collections.abc import Sequence
from dataclasses import replace

from eulynx_codecs import sci
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.controller import Controller
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.passing import PassingDriver
from eulynx_reference.deviations.terms import (
    ASPECT_TABLE,
    CONTROL_ASPECT,
    ESSENTIAL_STATES,
    OBSERVE_ASPECT,
    RECEIVE,
    ls_requirements,
    pdi_requirements,
    sd,
    suffixed,
)
from eulynx_reference.drivers import LampDriver
from eulynx_reference.element import Element
from eulynx_reference.head import Feed
from eulynx_reference.sender import Sender
from eulynx_reference.states import EssentialState
from eulynx_reference.supervision import Supervision
from eulynx_reference.wiring import Wiring

_BARE = suffixed("bare")


def _permissive(element: Wiring) -> Aspect | None:
    """Returns the aspect that is lit, unless it is the most restrictive one."""
    aspect = element.ports.aspect
    return None if element.ports.dark or aspect == element.configuration.most_restrictive else aspect


# Halting


class _Halting(Controller):
    halted = False

    def halt(self) -> None:
        self.halted = True
        self.connection.abandon()
        for element in self.elements:
            element.commands.waiting.clear()

    def update_connection(self) -> None:
        if not self.halted:
            super().update_connection()

    def scp_terminated(self) -> None:
        if not self.halted:
            super().scp_terminated()

    def receive(self, message: bytes) -> None:
        if not self.halted:
            super().receive(message)

    def reset(self) -> None:
        self._revive()
        super().reset()

    def shut_down(self) -> None:
        self._revive()
        super().shut_down()

    def _revive(self) -> None:
        if self.halted:
            self.halted = False
            self.sequencer.post(self.scp_terminated)


class _HaltedSupervision(Supervision):
    def scan(self) -> None:
        controller = self.element.controller
        if not (isinstance(controller, _Halting) and controller.halted):
            super().scan()


@fault(
    "halts-on-stop-command",
    breaks=["Eu.LS.6120", CONTROL_ASPECT, RECEIVE, ESSENTIAL_STATES, *pdi_requirements(556)],
    along=[_Halting, _HaltedSupervision],
)
class HaltsOnStopCommand(Commands):
    """Halts at a command for the most restrictive aspect, until a reset or a power cycle.

    The permissive aspect stays lit, and the safe connection falls silent.
    """

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        element = self.element
        stop = command.aspect == element.configuration.roles.most_restrictive
        if stop and _permissive(element) and isinstance(element.controller, _Halting):
            element.controller.halt()
        else:
            super().aspect(command, telegram)


# On the way from one aspect to the next


@fault("proceed-returns-after-stop", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT])
class ProceedReturnsAfterStop(PassingDriver):
    """Shows the most restrictive aspect for 150 ms, the aspect before it again for 250 ms, and only then stays."""

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        element = self.element
        to_stop = new.lamps == element.configuration.most_restrictive.needs != old.lamps
        if to_stop and element.essential.state is EssentialState.OPERATIONAL and not element.head.broken_lamps:
            return [(new, 0.15), (replace(old, luminosity=new.luminosity), 0.25)]
        return super().between(old, new)


class _ByWayOfBareAspect(Commands):
    def bare(self, aspect: Aspect | None) -> Aspect | None:
        """Returns the permissive aspect of the table that some of this one's lamps make, if there is one."""
        configuration = self.element.configuration
        if aspect is None or aspect.needs & self.element.head.broken_lamps:
            return None
        others = (other for other in configuration.aspects if other != configuration.most_restrictive)
        parts = (
            other for other in others if set(other.lamps) < set(aspect.lamps) and other.flashing == aspect.flashing
        )
        return next(parts, None)

    def obey_after(
        self, bare: Aspect, seconds: float, command: AspectCommand, telegram: sci.CdIndicateSignalAspect
    ) -> None:
        """Shows `bare` for a while, and then obeys.

        The reports and the outputs wait too, so that only the lamps give it away.
        """
        self.waiting.flush()
        self.element.lamps.show(bare, False, self.element.ports.luminosity)
        self.waiting.add(seconds, self.set_aspect, command, telegram)


@fault("green-before-speed-indicator", breaks=[CONTROL_ASPECT, ASPECT_TABLE], configuration=_BARE, diagrams=sd("2.1.1"))
class GreenBeforeSpeedIndicator(_ByWayOfBareAspect):
    """Lights green 600 ms before its speed indicator, although green alone is another aspect."""

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        aspect = self.element.configuration.aspect(command.aspect)
        bare = self.bare(aspect)
        if bare and not command.dark and _permissive(self.element) not in (aspect, bare):
            self.obey_after(bare, 0.6, command, telegram)
        else:
            super().aspect(command, telegram)


@fault("speed-indicator-out-first", breaks=[CONTROL_ASPECT, ASPECT_TABLE], configuration=_BARE)
class SpeedIndicatorOutFirst(_ByWayOfBareAspect):
    """Puts its speed indicator out 300 ms before green, although green alone is another aspect."""

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        shown = _permissive(self.element)
        bare = self.bare(shown)
        if shown and bare and command.aspect not in (shown.name, bare.name):
            self.obey_after(bare, 0.3, command, telegram)
        else:
            super().aspect(command, telegram)


# Long after the cause


class _Relighting(Element):
    remembered: Aspect | None = None

    def tell_state(self, state: EssentialState) -> None:
        super().tell_state(state)
        if state is EssentialState.OPERATIONAL and self.remembered and self.behaviour:
            aspect, self.remembered = self.remembered, None
            self.behaviour.aspect_commanded(AspectCommand(aspect.name))


@fault("relights-after-undervoltage", breaks=[CONTROL_ASPECT, RECEIVE], along=[_Relighting], suite="ls")
class RelightsAfterUndervoltage(Controller):
    """After an undervoltage, lights its old aspect on the next connection with no command."""

    def supply_sags(self) -> None:
        for element in self.elements:
            if isinstance(element, _Relighting):
                element.remembered = _permissive(element) or element.remembered
        super().supply_sags()


class _StayingDark(LampDriver):
    held_dark = False

    def switch(self, feed: Feed) -> None:
        super().switch(Feed() if self.held_dark else feed)


@fault("stays-dark-after-undervoltage", breaks=[CONTROL_ASPECT], along=[_StayingDark], suite="ls")
class StaysDarkAfterUndervoltage(Controller):
    """Lights no lamp again after an undervoltage that came while it was intentionally dark."""

    def supply_sags(self) -> None:
        for element in self.elements:
            if isinstance(element.lamps, _StayingDark):
                element.lamps.held_dark = element.ports.dark
        super().supply_sags()


# Only once


@fault("wrong-aspect-once", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT], diagrams=sd("2.1.1"))
class WrongAspectOnce(LampDriver):
    """Lights aspect 2 for aspect 1, or the other way round, the first time only. Its report is as commanded."""

    _spent = False
    _mistaken: Aspect | None = None

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        configuration = self.element.configuration
        first, second = configuration.roles.aspect_1, configuration.roles.aspect_2
        other = {first: second, second: first}.get(aspect.name) if aspect and not dark else None
        if other and (not self._spent or aspect == self._mistaken):
            self._spent, self._mistaken, aspect = True, aspect, configuration.aspect(other)
        else:
            self._mistaken = None
        super().show(aspect, dark, luminosity)


@fault("wrong-bytes-once", breaks=ls_requirements(333, 178), diagrams=sd("2.1.1"))
class WrongBytesOnce(Sender):
    """Sends 0xFF, which is not permitted, in byte 60 of one report: its first of an aspect other than stop."""

    _spent = False

    def encode(self, telegram: sci.SciTelegram) -> bytes:
        stop = self.element.configuration.most_restrictive.vector
        if self._spent or not isinstance(telegram, sci.MsgIndicatedSignalAspect) or bytes(telegram.vector) == stop:
            return super().encode(telegram)
        self._spent = True
        return super().encode(telegram)[:-1] + b"\xff"
