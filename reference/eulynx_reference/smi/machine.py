"""F_SMI_EfeS (Eu.Doc.120) for one signal, without I/O. A number such as .95 stands for Eu.Gen-SMI.95.

Our copy of the document lacks the transitions out of NO_SMI_CONNECTION. They are taken from the sequence diagrams:
the device calls when it is ready for maintenance (.46), and an MDM may connect by itself (.44). Transition .122 has no
trigger and is left out. Where no requirement says what happens (docs/readings.md, M12), a stimulus is refused and the
timers run on.

Each stimulus of the MDM returns whether the machine took it. Each decision is a method of its own, so that a deviation
overrides just that one.
"""

from collections.abc import Callable, Hashable
from typing import Protocol

from eulynx_model.profile import Profile
from eulynx_reference.maintenance import Diagnosis, MaintainedSignal
from eulynx_reference.smi.data import MAX_FILE_BYTES, Data, Transfer
from eulynx_reference.smi.installer import Installer
from eulynx_reference.smi.states import ActivationState, PreloadState, Slot, SmiState, Timer
from eulynx_reference.states import EssentialState


class Cancellable(Protocol):
    def cancel(self) -> None: ...


Schedule = Callable[[float, Callable[[], None]], Cancellable]
"""Runs an action after so many seconds, as `loop.call_later` does."""


class SmiMachine:
    def __init__(self, profile: Profile, signal: MaintainedSignal, installer: Installer, schedule: Schedule) -> None:
        assert profile.smi is not None
        self.profile, self.smi, self.signal, self.installer = profile, profile.smi, signal, installer
        self.schedule = schedule
        self.observers: list[Callable[[], None]] = []
        """Called after each change of the attributes below."""
        self.state = SmiState.NO_SMI_CONNECTION
        self.essential = EssentialState.NO_OPERATING_VOLTAGE
        self.diagnosis = signal.diagnosis
        self.slots = [Slot(item) for item in self.smi.items]
        self.maintenance = False
        self.initialised = False
        self.connections: set[Hashable] = set()
        """Those on which the MDM has reported Registrations_Ready. Others, which may only read SDI, do not count."""
        self.current: Slot | None = None
        self.transfer: Transfer | None = None
        self._running: dict[Timer | None, Cancellable] = {}

    @property
    def reachable(self) -> bool:
        if self.essential is EssentialState.FALLBACK_MODE:
            return self.smi.works_in_fallback
        return self.essential not in (EssentialState.NO_OPERATING_VOLTAGE, EssentialState.BOOTING)

    @property
    def calling(self) -> bool:
        """Tells whether the device calls the MDM: T17out_Start_SMI_Connection (.159)."""
        return self.state is SmiState.ESTABLISH_SMI_CONNECTION

    # From the essential states

    def essential_state_changed(self, state: EssentialState) -> None:
        self.essential = state
        if state is EssentialState.BOOTING:
            self.installer.booting()
        self.changed()
        if not self.reachable:
            self.forget()

    def ready_for_maintenance(self) -> None:
        if self.state is SmiState.NO_SMI_CONNECTION:
            self.enter(SmiState.ESTABLISH_SMI_CONNECTION)
            self.start_timer(Timer.CONNECTION, self.connection_timed_out)
        elif self.state is SmiState.SMI_CONNECTION_ESTABLISHED:
            self.start_maintenance()  # .123

    def data_update_stop(self) -> None:
        if self.state.data_update:
            self.stop_update()  # .68
        elif self.state is SmiState.ESTABLISH_SMI_CONNECTION:
            self.enter(SmiState.NO_SMI_CONNECTION)

    def diagnosis_changed(self, diagnosis: Diagnosis) -> None:
        self.diagnosis = diagnosis
        self.changed()

    # From the OPC UA server

    def connection_opened(self) -> None:
        """Notes that a client has a session. By .109 and .110, only its Registrations_Ready counts."""

    def connection_closed(self, connection: Hashable) -> None:
        if connection in self.connections:
            self.connections.remove(connection)
            if not self.connections:
                self.connection_lost()

    def mdm_acted(self) -> None:
        """Notes any read, write or call. By .75, none of them restarts a timer."""

    # From the MDM

    def registrations_ready(self, connection: Hashable) -> bool:
        if not self.reachable:
            return False
        self.connections.add(connection)
        if self.state is SmiState.NO_SMI_CONNECTION:
            self.enter(SmiState.SMI_CONNECTION_ESTABLISHED)
        elif self.state is SmiState.ESTABLISH_SMI_CONNECTION:
            self.start_maintenance()  # .110
        return True

    def start_async_preload(self) -> bool:
        if taken := self.state is SmiState.SMI_CONNECTION_ESTABLISHED and self.smi.async_preload:
            self.start_update()  # .124
        return taken

    def safe_maintenance(self) -> bool:
        if self.state is not SmiState.SMI_CONNECTION_ESTABLISHED:
            return False
        effective = self.smi.mdm_used and self.essential is EssentialState.WAITING_FOR_PDI_OR_MAINTENANCE
        self.signal.mdm_commanded_maintenance()  # .126; the essential states decide (Eu.Gen.4189)
        return effective

    def request_reset(self) -> bool:
        if self.state is not SmiState.SMI_CONNECTION_ESTABLISHED:
            return False
        effective = self.essential is EssentialState.FALLBACK_MODE
        self.signal.mdm_triggered_reset()  # .160; the essential states decide (Eu.Gen.4174)
        return effective

    def maintaining_finished(self) -> bool:
        if taken := self.state is SmiState.MDM_INTERACTION:
            self.finish_update()  # .79
        return taken

    def update_aborted(self) -> bool:
        if taken := self.current is not None:
            self.abort_item()  # .89, .99
        return taken

    def preload_started(self, slot: Slot) -> bool:
        if self.state is not SmiState.MDM_INTERACTION:
            return False
        self.enter(SmiState.PRELOADING, slot)  # .80
        self.transfer = Transfer()
        self.show(slot, preload=PreloadState.PRELOADING)  # .96
        self.start_timer(Timer.TRANSMISSION, self.transmission_timed_out)
        return True

    def preload_data(self, slot: Slot, chunk: bytes) -> bool:
        if self.transfer is None or slot is not self.current:
            return False
        if self.transfer.size + len(chunk) > MAX_FILE_BYTES:
            self.abort_item()
            return False
        self.transfer.add(chunk)
        return True

    def preload_finished(self, slot: Slot) -> bool:
        if self.transfer is None or slot is not self.current:
            return False
        data = self.transfer.finish(slot.identifier)
        if self.is_valid(slot, data):
            self.accept(slot, data)
        else:
            self.reject(slot, data)
        self.finish_item()
        return True

    def activate(self, slot: Slot) -> bool:
        data = slot.preloaded
        if self.state is not SmiState.MDM_INTERACTION or not self.may_activate() or data is None:
            return False
        self.start_activating(slot)
        self._running[None] = self.schedule(self.installation_s(data), lambda: self.installed(slot, data))
        return True

    # Timers

    def duration(self, timer: Timer) -> float:
        return float(getattr(self.profile.timers, timer))

    def installation_s(self, data: Data) -> float:
        return data.settings.installation_s

    def start_timer(self, timer: Timer, action: Callable[[], None]) -> None:
        """Starts a timer, which runs until the state is left."""
        self.stop_timer(timer)
        self._running[timer] = self.schedule(self.duration(timer), action)

    def stop_timer(self, timer: Timer) -> None:
        if running := self._running.pop(timer, None):
            running.cancel()

    def stop_timers(self) -> None:
        """Stops all timers, and an installation that is under way."""
        while self._running:
            self._running.popitem()[1].cancel()

    def connection_timed_out(self) -> None:
        self.enter(SmiState.NO_SMI_CONNECTION)
        self.signal.data_update_finished()  # .109

    def response_timed_out(self) -> None:
        self.finish_update()  # .75

    def transmission_timed_out(self) -> None:
        self.abort_item()  # .95

    def installation_timed_out(self) -> None:
        self.abort_item()  # .85

    # Guards and effects

    def connection_lost(self) -> None:
        if self.state is SmiState.SMI_CONNECTION_ESTABLISHED:
            self.enter(SmiState.NO_SMI_CONNECTION)  # .125

    def start_maintenance(self) -> None:
        self.maintenance = True
        self.start_update()

    def start_update(self) -> None:
        self.enter(SmiState.MDM_INTERACTION)  # .71
        for slot in self.slots:
            self.initialise(slot)
        self.report_initialised()
        self.await_mdm()

    def initialise(self, slot: Slot) -> None:
        activation = ActivationState.READY if slot.preloaded else ActivationState.NOT_YET_ACTIVATABLE
        self.show(slot, PreloadState.READY, activation)  # .157

    def report_initialised(self) -> None:
        self.initialised = True  # .73

    def await_mdm(self) -> None:
        self.enter(SmiState.MDM_INTERACTION)
        self.start_timer(Timer.RESPONSE, self.response_timed_out)

    def is_valid(self, slot: Slot, data: Data) -> bool:
        if slot.checksum:
            return slot.checksum == data.digest  # .182
        return slot.item.kind != "firmware"  # .184

    def accept(self, slot: Slot, data: Data) -> None:
        slot.preloaded = data
        self.show(slot, PreloadState.NOT_YET_PRELOADABLE, ActivationState.READY)  # .98

    def reject(self, slot: Slot, data: Data) -> None:
        slot.preloaded = None  # .183
        self.show(slot, PreloadState.ABORTED, ActivationState.NOT_YET_ACTIVATABLE)

    def may_activate(self) -> bool:
        return self.essential is EssentialState.WAITING_FOR_DATA_UPDATE  # .81

    def start_activating(self, slot: Slot) -> None:
        self.enter(SmiState.ACTIVATING, slot)
        self.show(slot, activation=ActivationState.ACTIVATING)  # .86
        self.start_timer(Timer.INSTALLATION, self.installation_timed_out)

    def needs_reboot(self, slot: Slot) -> bool:
        return slot.item.reboots

    def installed(self, slot: Slot, data: Data) -> None:
        self.installer.install(slot.item, data)
        if self.current is not slot:  # the new data has led to fallback, which stops the update
            return
        slot.preloaded = None
        if self.needs_reboot(slot):
            self.leave_update()
            self.signal.reboot_required()  # .87
        else:
            self.report_installed(slot)
            self.finish_item()

    def report_installed(self, slot: Slot) -> None:
        self.show(slot, activation=ActivationState.NOT_YET_ACTIVATABLE)  # .88

    def abort_item(self) -> None:
        self.show_aborted()
        self.finish_item()

    def show_aborted(self) -> None:
        if self.current and self.state is SmiState.PRELOADING:
            self.show(self.current, preload=PreloadState.ABORTED)
        elif self.current:
            self.current.preloaded = None
            self.show(self.current, activation=ActivationState.ABORTED)

    def finish_item(self) -> None:
        self.await_mdm()  # .83

    def stop_update(self) -> None:
        self.show_aborted()
        self.finish_update()

    def finish_update(self) -> None:
        self.leave_update()
        self.signal.data_update_finished()  # .67

    def clear_operation_state(self) -> None:
        self.maintenance = False

    def leave_update(self) -> None:
        self.initialised = False
        self.clear_operation_state()
        self.enter(SmiState.SMI_CONNECTION_ESTABLISHED if self.connections else SmiState.NO_SMI_CONNECTION)

    def forget(self) -> None:
        """Drops all that is volatile."""
        self.connections.clear()
        self.maintenance = self.initialised = False
        for slot in self.slots:
            vars(slot).update(vars(Slot(slot.item)))
        self.enter(SmiState.NO_SMI_CONNECTION)

    def enter(self, state: SmiState, slot: Slot | None = None) -> None:
        self.stop_timers()
        if self.current and self.transfer:
            self.current.checksum = b""  # it belonged to that one file
        self.state, self.current, self.transfer = state, slot, None
        self.changed()

    def show(self, slot: Slot, preload: PreloadState | None = None, activation: ActivationState | None = None) -> None:
        slot.preload, slot.activation = preload or slot.preload, activation or slot.activation
        self.changed()

    def changed(self) -> None:
        for observer in self.observers:
            observer()
