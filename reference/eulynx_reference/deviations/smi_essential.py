"""Faults where maintenance meets the essential states (Eu.Gen.3294), the PDI connection and the lamps."""

from collections.abc import Hashable
from typing import cast

from eulynx_reference.deviation import fault
from eulynx_reference.deviations.smi import smi_fault
from eulynx_reference.element import Element
from eulynx_reference.essential import EssentialStates
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.samples import MDM_CONFIGURATION, SMI_CONFIGURATION
from eulynx_reference.smi.states import Slot, SmiState
from eulynx_reference.states import EssentialState as State

_STATES = "Eu.Gen.3294"


@smi_fault("ignores-reset", 160, also=_STATES, diagrams="1.4.1")
class IgnoresReset(SmiMachine):
    """Stays in FALLBACK_MODE when the MDM requests a reset."""

    def request_reset(self) -> bool:
        return True


@smi_fault("resets-in-any-state", 160, also=_STATES)
class ResetsInAnyState(EssentialStates):
    """Obeys the MDM's request for a reset outside FALLBACK_MODE too."""

    def mdm_triggered_reset(self) -> None:
        self.reset()


@smi_fault("resets-during-update", 160, also=_STATES)
class ResetsDuringUpdate(SmiMachine):
    """Obeys the MDM's request for a reset in the middle of an update."""

    def request_reset(self) -> bool:
        if not self.state.data_update:
            return super().request_reset()
        self.signal.reboot_required()
        return True


@smi_fault("ignores-safe-maintenance", 126, also=_STATES, diagrams="1.5.1")
class IgnoresSafeMaintenance(SmiMachine):
    """Goes on waiting for the interlocking when the MDM asks for maintenance."""

    def safe_maintenance(self) -> bool:
        return True


@smi_fault("maintenance-without-release", 126, also=_STATES)
class MaintenanceWithoutRelease(EssentialStates):
    """Lets the MDM take it into maintenance while the interlocking is connected."""

    def mdm_commanded_maintenance(self) -> None:
        self.pdi_connection_closed()
        super().mdm_commanded_maintenance()


@smi_fault("maintenance-from-fallback", 126, also=_STATES)
class MaintenanceFromFallback(EssentialStates):
    """Lets the MDM take it from FALLBACK_MODE into maintenance, with no reset."""

    def mdm_commanded_maintenance(self) -> None:
        if self.state is State.FALLBACK_MODE:
            self.wait_for_maintenance()
        else:
            super().mdm_commanded_maintenance()


@fault("smi-maintenance-without-mdm", breaks=["Eu.Gen-SMI.126", _STATES], configuration=SMI_CONFIGURATION)
class MaintenanceWithoutMdm(EssentialStates):
    """Lets an MDM take it into maintenance although it is configured to have none."""

    def mdm_commanded_maintenance(self) -> None:
        if self.state is State.WAITING_FOR_PDI_OR_MAINTENANCE:
            self.withdraw()
            self.enter(State.WAITING_FOR_DATA_UPDATE)
            if self.element.maintenance:
                self.element.sequencer.post(self.element.maintenance.ready_for_maintenance)


@fault("smi-refused-maintenance-ends-pdi", breaks=["Eu.Gen-SMI.126", _STATES], configuration=SMI_CONFIGURATION)
class RefusedMaintenanceEndsPdi(EssentialStates):
    """Is no longer ready for PDI once it has refused maintenance for being configured without an MDM."""

    def mdm_commanded_maintenance(self) -> None:
        self.withdraw()


@smi_fault("pdi-during-safe-maintenance", 67, also=_STATES, diagrams="1.5.1")
class PdiDuringSafeMaintenance(EssentialStates):
    """Stays ready for PDI in an update that the MDM has asked for."""

    def mdm_commanded_maintenance(self) -> None:
        super().mdm_commanded_maintenance()
        if self.state is State.WAITING_FOR_DATA_UPDATE:
            self.element.sequencer.post(self.element.pdi.ready)


@smi_fault("no-update-after-boot", also=_STATES)
class NoUpdateAfterBoot(EssentialStates):
    """Is ready for PDI as soon as it has booted, without waiting for its MDM."""

    def booted(self) -> None:
        self.offer_pdi()


@smi_fault("no-update-after-release", also=_STATES)
class NoUpdateAfterRelease(EssentialStates):
    """Is ready for PDI again as soon as it is released, without waiting for its MDM."""

    def pdi_released_for_maintenance(self) -> None:
        if self.state in (State.WAITING_FOR_PDI, State.OPERATIONAL):
            self.offer_pdi()


@smi_fault("pdi-during-update", 67, also=_STATES)
class PdiDuringUpdate(SmiMachine):
    """Offers the PDI connection when an update starts, not when it ends."""

    def start_maintenance(self) -> None:
        super().start_maintenance()
        element = cast(Element, self.signal)
        element.sequencer.post(element.pdi.ready)


@smi_fault("preload-ends-pdi", 124, also=_STATES, diagrams="1.3.1")
class PreloadEndsPdi(SmiMachine):
    """Gives up the PDI connection for an asynchronous preload."""

    def preload_started(self, slot: Slot) -> bool:
        element = cast(Element, self.signal)
        if self.state is SmiState.MDM_INTERACTION and self.essential is State.OPERATIONAL:
            element.sequencer.post(element.pdi.not_ready)
        return super().preload_started(slot)


class _WrongLampsWhileActivating(SmiMachine):
    dark: bool

    def enter(self, state: SmiState, slot: Slot | None = None) -> None:
        element = cast(Element, self.signal)
        ports, configuration = element.ports, element.configuration
        if state is SmiState.ACTIVATING and configuration.roles.aspect_1:
            element.lamps.show(configuration.aspect(configuration.roles.aspect_1), self.dark, ports.luminosity)
        elif self.state is SmiState.ACTIVATING and ports.aspect:
            element.lamps.show(ports.aspect, ports.dark, ports.luminosity)
        super().enter(state, slot)


@smi_fault("dark-while-activating", also="Eu.LS.6510")
class DarkWhileActivating(_WrongLampsWhileActivating):
    """Puts its lamps out while it installs data."""

    dark = True


@smi_fault("proceed-while-activating", also="Eu.LS.6510")
class ProceedWhileActivating(_WrongLampsWhileActivating):
    """Shows aspect 1 while it installs data."""

    dark = False


@fault("smi-early-release-only-closes", breaks=[_STATES], configuration=MDM_CONFIGURATION)
class EarlyReleaseOnlyCloses(EssentialStates):
    """Takes a release in the middle of the PDI handshake for a close, and begins no update."""

    def pdi_released_for_maintenance(self) -> None:
        if self.state is State.WAITING_FOR_PDI:
            self.offer_pdi()
        else:
            super().pdi_released_for_maintenance()


@smi_fault("registrations-start-update", 110)
class RegistrationsStartUpdate(SmiMachine):
    """Begins an update on a second Registrations_Ready, though the signal is in service."""

    def registrations_ready(self, connection: Hashable) -> bool:
        if self.state is SmiState.SMI_CONNECTION_ESTABLISHED:
            self.start_maintenance()
        return super().registrations_ready(connection)


@smi_fault("awaits-mdm-for-ever", 109)
class AwaitsMdmForEver(SmiMachine):
    """Goes into service when no MDM has come, but begins an update as soon as one does."""

    def connection_timed_out(self) -> None:
        self.signal.data_update_finished()

    def ready_for_maintenance(self) -> None:
        if self.state is SmiState.ESTABLISH_SMI_CONNECTION:
            self.enter(SmiState.NO_SMI_CONNECTION)
        super().ready_for_maintenance()
