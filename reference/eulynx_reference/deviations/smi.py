"""Faults in the transitions of F_SMI_EfeS (Eu.Doc.120)."""

from collections.abc import Callable, Hashable

from eulynx_reference.deviation import Deviation, fault
from eulynx_reference.smi.data import Data
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from eulynx_reference.smi.states import ActivationState, PreloadState, Slot, SmiState, Timer


def smi_fault(name: str, *numbers: int, also: str = "", diagrams: str = "") -> Callable[[type], Deviation]:
    """Declares a fault of SMI.

    `numbers` are requirements of Eu.Doc.120, `also` has further IDs, and `diagrams` the numbers of SMI sequence
    diagrams.
    """
    return fault(
        f"smi-{name}",
        breaks=[*(f"Eu.Gen-SMI.{number}" for number in numbers), *also.split()],
        configuration=MDM_CONFIGURATION,
        diagrams=[f"SMI SD {number}" for number in diagrams.split()],
    )


# The connection


@smi_fault("never-dials", 159)
class NeverDials(SmiMachine):
    """Waits for the MDM without calling it."""

    @property
    def calling(self) -> bool:
        return False


@smi_fault("refuses-mdm-connection", 123, 126, 160, diagrams="1.1.2")
class RefusesMdmConnection(SmiMachine):
    """Takes Registrations_Ready only while it is itself calling for the MDM."""

    def registrations_ready(self, connection: Hashable) -> bool:
        return self.state is not SmiState.NO_SMI_CONNECTION and super().registrations_ready(connection)


@smi_fault("ignores-registrations", 110)
class IgnoresRegistrations(SmiMachine):
    """Starts no update when the MDM that it waits for reports Registrations_Ready."""

    def registrations_ready(self, connection: Hashable) -> bool:
        return self.calling or super().registrations_ready(connection)


@smi_fault("update-before-registrations", 110)
class UpdateBeforeRegistrations(SmiMachine):
    """Starts the update as soon as the MDM has a session, before it has subscribed."""

    def connection_opened(self) -> None:
        if self.calling:
            self.start_maintenance()


@smi_fault("misses-closed-connection", 125)
class MissesClosedConnection(SmiMachine):
    """Stays in SMI_CONNECTION_ESTABLISHED when the MDM leaves, so that it does not call for the next update."""

    def connection_lost(self) -> None:
        pass


# The start and the end of an update


@smi_fault("no-update-when-connected", 123)
class NoUpdateWhenConnected(SmiMachine):
    """Skips the update if the MDM is connected already."""

    def ready_for_maintenance(self) -> None:
        if self.state is SmiState.SMI_CONNECTION_ESTABLISHED:
            self.signal.data_update_finished()
        else:
            super().ready_for_maintenance()


@smi_fault("never-shows-maintenance", 110, 123, diagrams="1.2.1 1.2.2")
class NeverShowsMaintenance(SmiMachine):
    """Leaves OperationState as it is."""

    def start_maintenance(self) -> None:
        self.start_update()


@smi_fault("never-initialised", 71, 73, diagrams="1.2.1 1.2.2 1.3.1")
class NeverInitialised(SmiMachine):
    """Does not report that initialisation is done."""

    def report_initialised(self) -> None:
        pass


@smi_fault("never-ready-for-preload", 71, 157, diagrams="1.2.1 1.2.2 1.3.1")
class NeverReadyForPreload(SmiMachine):
    """Starts each update with its items NotYetPreloadable."""

    def initialise(self, slot: Slot) -> None:
        activation = ActivationState.READY if slot.preloaded else ActivationState.NOT_YET_ACTIVATABLE
        self.show(slot, PreloadState.NOT_YET_PRELOADABLE, activation)


@smi_fault("initialises-first-item-only", 157, diagrams="1.2.1 1.2.2 1.3.1")
class InitialisesFirstItemOnly(SmiMachine):
    """Sets the states of its first item, and of no other."""

    def initialise(self, slot: Slot) -> None:
        if slot is self.slots[0]:
            super().initialise(slot)


@smi_fault("forgets-preloaded-data", 157, diagrams="1.2.3")
class ForgetsPreloadedData(SmiMachine):
    """Discards what an earlier update has preloaded."""

    def initialise(self, slot: Slot) -> None:
        slot.preloaded = None
        super().initialise(slot)


@smi_fault("ready-without-data", 157)
class ReadyWithoutData(SmiMachine):
    """Starts each update with every item ReadyForActivation, preloaded or not."""

    def initialise(self, slot: Slot) -> None:
        self.show(slot, PreloadState.READY, ActivationState.READY)


@smi_fault("ignores-second-item", 76, 83, diagrams="1.2.1 1.2.2 1.3.1")
class IgnoresSecondItem(SmiMachine):
    """Preloads only one item in each update."""

    chosen: Slot | None = None

    def start_update(self) -> None:
        self.chosen = None
        super().start_update()

    def preload_started(self, slot: Slot) -> bool:
        self.chosen = self.chosen or slot
        return slot is self.chosen and super().preload_started(slot)


@smi_fault("ends-after-one-step", 83, diagrams="1.2.1")
class EndsAfterOneStep(SmiMachine):
    """Ends the update after each preload or activation."""

    def finish_item(self) -> None:
        self.finish_update()


@smi_fault("ignores-maintaining-finished", 79)
class IgnoresMaintainingFinished(SmiMachine):
    """Stays in the update after Maintaining_finished, for longer than it would wait for a silent MDM."""

    def maintaining_finished(self) -> bool:
        if self.state is SmiState.MDM_INTERACTION:
            self.stop_timers()
            self.start_timer(Timer.TRANSMISSION, self.finish_update)
        return True


@smi_fault("no-pdi-after-update", 67)
class NoPdiAfterUpdate(SmiMachine):
    """Does not tell the essential states that the update is over."""

    def finish_update(self) -> None:
        self.leave_update()


@smi_fault("ignores-update-stop", 68)
class IgnoresUpdateStop(SmiMachine):
    """Carries on with an update in FALLBACK_MODE."""

    def stop_update(self) -> None:
        pass


@smi_fault("refuses-async-preload", 124, diagrams="1.3.1")
class RefusesAsyncPreload(SmiMachine):
    """Claims the asynchronous preload, but starts none."""

    def start_async_preload(self) -> bool:
        return False


# Preloading


@smi_fault("refuses-preload", 80, diagrams="1.2.1 1.2.2 1.3.1")
class RefusesPreload(SmiMachine):
    """Starts no preload."""

    def preload_started(self, slot: Slot) -> bool:
        return False


@smi_fault("never-shows-preloading", 96, diagrams="1.2.1 1.2.2 1.3.1")
class NeverShowsPreloading(Presentation):
    """Shows ReadyForPreload all through a preload."""

    def preload_state(self, slot: Slot) -> str:
        return PreloadState.READY.value if slot.preload is PreloadState.PRELOADING else super().preload_state(slot)


@smi_fault("still-preloading", 98, diagrams="1.2.1 1.2.2 1.3.1")
class StillPreloading(SmiMachine):
    """Leaves PreloadState at Preloading when the file is complete."""

    def accept(self, slot: Slot, data: Data) -> None:
        slot.preloaded = data
        self.show(slot, activation=ActivationState.READY)


@smi_fault("not-ready-after-preload", 98, diagrams="1.2.1 1.2.2 1.3.1")
class NotReadyAfterPreload(SmiMachine):
    """Leaves ActivationState as it is when the file is complete."""

    def accept(self, slot: Slot, data: Data) -> None:
        slot.preloaded = data
        self.show(slot, preload=PreloadState.NOT_YET_PRELOADABLE)


@smi_fault("ignores-preload-abort", 99)
class IgnoresPreloadAbort(SmiMachine):
    """Goes on preloading when the MDM aborts."""

    def update_aborted(self) -> bool:
        return self.state is SmiState.PRELOADING or super().update_aborted()


@smi_fault("accepts-unfinished-file", 95, 165)
class AcceptsUnfinishedFile(SmiMachine):
    """Takes what it has received as the whole file when Con_tmax_DataTransmission expires."""

    def transmission_timed_out(self) -> None:
        assert self.current and self.transfer
        self.accept(self.current, self.transfer.finish(self.current.identifier))
        self.finish_item()


@smi_fault("ignores-checksum", 182, 183)
class IgnoresChecksum(SmiMachine):
    """Takes any checksum for the right one."""

    def is_valid(self, slot: Slot, data: Data) -> bool:
        return bool(slot.checksum) or super().is_valid(slot, data)


@smi_fault("activates-despite-checksum", 183)
class ActivatesDespiteChecksum(SmiMachine):
    """Reports that a file failed its checksum, yet activates it on request."""

    def reject(self, slot: Slot, data: Data) -> None:
        super().reject(slot, data)
        slot.preloaded = data


@smi_fault("firmware-without-checksum", 184)
class FirmwareWithoutChecksum(SmiMachine):
    """Accepts firmware that comes with no checksum."""

    def is_valid(self, slot: Slot, data: Data) -> bool:
        return not slot.checksum or super().is_valid(slot, data)


# Activating


@smi_fault("refuses-activation", 81, diagrams="1.2.1 1.2.3")
class RefusesActivation(SmiMachine):
    """Activates nothing."""

    def may_activate(self) -> bool:
        return False


@smi_fault("activates-in-any-state", 81)
class ActivatesInAnyState(SmiMachine):
    """Activates data outside WAITING_FOR_DATA_UPDATE too."""

    def may_activate(self) -> bool:
        return True


@smi_fault("activates-outside-update", 81)
class ActivatesOutsideUpdate(SmiMachine):
    """Installs preloaded data on request when no update is in progress."""

    def activate(self, slot: Slot) -> bool:
        if self.state is SmiState.SMI_CONNECTION_ESTABLISHED and slot.preloaded:
            self.installer.install(slot.item, slot.preloaded)
            self.changed()
            return True
        return super().activate(slot)


@smi_fault("never-shows-activating", 86)
class NeverShowsActivating(Presentation):
    """Shows ReadyForActivation all through an installation, however long it takes."""

    def activation_state(self, slot: Slot) -> str:
        hidden = slot.activation is ActivationState.ACTIVATING
        return ActivationState.READY.value if hidden else super().activation_state(slot)


@smi_fault("still-activating", 88, diagrams="1.2.1 1.2.3")
class StillActivating(SmiMachine):
    """Leaves ActivationState at Activating when the installation is done."""

    def report_installed(self, slot: Slot) -> None:
        pass


@smi_fault("ignores-activation-abort", 89)
class IgnoresActivationAbort(SmiMachine):
    """Goes on installing when the MDM aborts, with no limit of time."""

    def update_aborted(self) -> bool:
        if self.state is not SmiState.ACTIVATING:
            return super().update_aborted()
        self.stop_timer(Timer.INSTALLATION)
        return True


@smi_fault("no-reboot", 87)
class NoReboot(SmiMachine):
    """Does not reboot for an item that needs it."""

    def needs_reboot(self, slot: Slot) -> bool:
        return False


@smi_fault("needless-reboot", 88, diagrams="1.2.1 1.2.3")
class NeedlessReboot(SmiMachine):
    """Reboots after every activation."""

    def needs_reboot(self, slot: Slot) -> bool:
        return True
