"""Faults of a controller with several signals: what is meant for one reaches another (Eu.Doc.10, 6.6)."""

from dataclasses import replace

from eulynx_codecs import sci
from eulynx_codecs.sci import CloseReason, ResetReason
from eulynx_model.rig import Luminosity
from eulynx_reference.commands import Commands
from eulynx_reference.controller import controller_of
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import (
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    RECEIVE,
    REPORT,
    generic_requirements,
    ls_requirements,
    pdi_requirements,
    suffixed,
)
from eulynx_reference.element import Element
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.sender import Sender
from eulynx_reference.states import EssentialState
from eulynx_reference.supervision import Supervision
from eulynx_reference.wiring import Wiring

_TWO = suffixed("two")


def _others(element: Wiring) -> list[Element]:
    return [other for other in controller_of(element).elements if other is not element]


@fault("aspect-reaches-neighbour", breaks=[RECEIVE, CONTROL_ASPECT, *ls_requirements(172)], configuration=_TWO)
class AspectReachesNeighbour(Receiver):
    """Every connected signal obeys an aspect command for one of them."""

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        super().aspect_command(telegram)
        for element in _others(self.element):
            if element.pdi.takes_commands:
                Receiver.aspect_command(element.receiver, telegram)


@fault("shared-luminosity", breaks=[RECEIVE, CONTROL_LUMINOSITY, *ls_requirements(176)], configuration=_TWO)
class SharedLuminosity(Commands):
    """Every signal obeys a luminosity command for one of them."""

    def luminosity(self, luminosity: Luminosity) -> None:
        super().luminosity(luminosity)
        for element in _others(self.element):
            Commands.luminosity(element.commands, luminosity)


@fault("shared-lamp-supervision", breaks=[CONTROL_ASPECT], configuration=_TWO)
class SharedLampSupervision(Supervision):
    """Takes a lamp that is broken in one signal for broken in all."""

    def scan(self) -> None:
        super().scan()
        for element in _others(self.element):
            element.supervision.scan_head()

    def broken_lamps(self) -> frozenset[str]:
        return super().broken_lamps().union(*(element.head.broken_lamps for element in _others(self.element)))


@fault(
    "close-reaches-neighbour",
    breaks=[*pdi_requirements(247), *generic_requirements(164), CONTROL_ASPECT],
    configuration=_TWO,
)
class CloseReachesNeighbour(Pdi):
    """Ends the PDI connections of all its signals when one is closed."""

    def close(self, reason: CloseReason) -> None:
        super().close(reason)
        for element in _others(self.element):
            Pdi.close(element.pdi, reason)


@fault("error-resets-neighbour", breaks=[*pdi_requirements(276, 277, 278), CONTROL_ASPECT], configuration=_TWO)
class ErrorResetsNeighbour(Pdi):
    """Resets the PDI connections of all its signals after a bad telegram for one."""

    def error(self, reason: ResetReason) -> None:
        super().error(reason)
        for element in _others(self.element):
            Pdi.error(element.pdi, reason)


@fault("reports-as-first-signal", breaks=[*ls_requirements(180), *generic_requirements(61), REPORT], configuration=_TWO)
class ReportsAsFirstSignal(Sender):
    """Reports every signal's change of aspect under the first signal's identifier."""

    def aspect_report(self, aspect: str | None, dark: bool) -> sci.MsgIndicatedSignalAspect:
        report = super().aspect_report(aspect, dark)
        if self.element.essential.state is EssentialState.OPERATIONAL:
            return replace(report, sender=self.element.profile.sci.operational_id)
        return report
