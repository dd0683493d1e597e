"""Faults in the essential states, F_EST_EfeS."""

from eulynx_reference.controller import Controller
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import CONTROL_ASPECT, CONTROL_LUMINOSITY, ESSENTIAL_STATES, pdi_requirements, sd
from eulynx_reference.element import Element
from eulynx_reference.essential import EssentialStates
from eulynx_reference.states import EssentialState
from eulynx_reference.supervision import Supervision


@fault(
    "does-nothing",
    breaks=[ESSENTIAL_STATES, CONTROL_ASPECT, CONTROL_LUMINOSITY],
    suite="ls",
    absent=True,
)
class DoesNothing(Controller):
    """Accepts no connection and lights nothing."""

    def power_on(self) -> None:
        pass


@fault("ignores-reset", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT], diagrams=sd("2.3.3"))
class IgnoresReset(EssentialStates):
    """Takes no notice of a reset while operational."""

    def reset(self) -> None:
        if self.state is not EssentialState.OPERATIONAL:
            super().reset()


@fault("ignores-reset-while-initialising", breaks=[ESSENTIAL_STATES, *pdi_requirements(271)])
class IgnoresResetWhileInitialising(EssentialStates):
    """Takes no notice of a reset while initialising."""

    def reset(self) -> None:
        if not self.state.initialising:
            super().reset()


@fault("reset-does-not-end-fallback", breaks=[ESSENTIAL_STATES])
class ResetDoesNotEndFallback(EssentialStates):
    """Leaves fallback only when its supply is cut."""

    def reset(self) -> None:
        if self.state is not EssentialState.FALLBACK_MODE:
            super().reset()


@fault("never-falls-back", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT], diagrams=sd("2.3.1 1.4.4 1.4.8 1.4.9 1.4.12"))
class NeverFallsBack(EssentialStates):
    """Carries on when its safety integrity is lost."""

    def sil_not_fulfilled(self) -> None:
        pass


@fault("no-fallback-while-booting", breaks=[ESSENTIAL_STATES], diagrams=sd("1.4.4"))
class NoFallbackWhileBooting(EssentialStates):
    """Misses a cause of fallback that is there at the start."""

    def sil_not_fulfilled(self) -> None:
        if self.state is not EssentialState.BOOTING:
            super().sil_not_fulfilled()


@fault("fallback-ends-by-itself", breaks=[ESSENTIAL_STATES])
class FallbackEndsByItself(Supervision):
    """Boots with no reset when the cause of its fallback is gone."""

    element: Element

    def scan(self) -> None:
        super().scan()
        essential, head = self.element.essential, self.element.head
        if essential.state is EssentialState.FALLBACK_MODE and not (head.fallback_cause or head.broken_luminosities):
            self.element.sequencer.post(essential.boot)


@fault("connects-in-fallback", breaks=[ESSENTIAL_STATES, *pdi_requirements(280, 289)], diagrams=sd("2.3.1"))
class ConnectsInFallback(EssentialStates):
    """Offers a PDI connection while in fallback."""

    def sil_not_fulfilled(self) -> None:
        super().sil_not_fulfilled()
        if self.state is EssentialState.FALLBACK_MODE:
            self.element.sequencer.post(self.element.pdi.ready)


@fault("ignores-undervoltage", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT])
class IgnoresUndervoltage(Controller):
    """Carries on when its supply falls below the operating voltage."""

    def supply_sags(self) -> None:
        pass


@fault("stays-operational-after-close", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT], diagrams=sd("2.3.2"))
class StaysOperationalAfterClose(EssentialStates):
    """Does not return to initialising when the PDI connection is closed."""

    def pdi_connection_closed(self) -> None:
        if self.state is not EssentialState.OPERATIONAL:
            super().pdi_connection_closed()


@fault(
    "never-operational", breaks=[ESSENTIAL_STATES, CONTROL_ASPECT, *pdi_requirements(273)], diagrams=sd("2.3.2 2.2.5")
)
class NeverOperational(EssentialStates):
    """Obeys commands, but stays in initialising, so that a close does not restore the initial state."""

    def pdi_connection_established(self) -> None:
        pass


@fault("no-maintenance-wait", breaks=[ESSENTIAL_STATES, "Eu.Gen.4261", "Eu.LS.732"])
class NoMaintenanceWait(EssentialStates):
    """Is ready for PDI again at once after a release for maintenance."""

    def wait_for_maintenance(self) -> None:
        self.offer_pdi()


@fault("maintenance-never-ends", breaks=[ESSENTIAL_STATES, "Eu.Gen.4261", "Eu.LS.732", *pdi_requirements(280)])
class MaintenanceNeverEnds(EssentialStates):
    """Stays released for maintenance although no MDM is configured."""

    def wait_for_maintenance(self) -> None:
        super().wait_for_maintenance()
        self.timer.clear()
