"""The essential states, F_EST_EfeS (Eu.Gen.3294). Each public method is one input; the numbers are those of Eu.Gen."""

from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState as State
from eulynx_reference.wiring import Wiring

_CONNECTED = (State.WAITING_FOR_PDI, State.OPERATIONAL)


class EssentialStates:
    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.state = State.NO_OPERATING_VOLTAGE
        self.timer = DelayLine(element.sequencer)

    @property
    def mdm_used(self) -> bool:
        return self.element.profile.mdm_used

    def power_on(self) -> None:
        if self.state is State.NO_OPERATING_VOLTAGE:  # 3299
            self.boot()

    def power_off(self) -> None:
        if self.state is not State.NO_OPERATING_VOLTAGE:  # 3332
            self.withdraw()
            self.stop_data_update()
            self.enter(State.NO_OPERATING_VOLTAGE)

    def reset(self) -> None:
        if self.state not in (State.NO_OPERATING_VOLTAGE, State.BOOTING):  # 3309, 3318, 3330
            self._interrupt()
            self.boot()

    def sil_not_fulfilled(self) -> None:
        if self.state not in (State.NO_OPERATING_VOLTAGE, State.FALLBACK_MODE):  # 3305, 3319, 3331
            self._interrupt()
            self.enter(State.FALLBACK_MODE)

    def invalid_basic_data(self) -> None:
        if self.state is State.BOOTING:  # 3306
            self.enter(State.FALLBACK_MODE)

    def booted(self) -> None:
        if self.mdm_used:  # 3323
            self.wait_for_maintenance()
        else:  # 3322
            self.offer_pdi()

    def pdi_connection_started(self) -> None:
        if self.state is State.WAITING_FOR_PDI_OR_MAINTENANCE:  # 4190
            self.enter(State.WAITING_FOR_PDI)

    def pdi_connection_established(self) -> None:
        if self.state is State.WAITING_FOR_PDI:  # 3320
            self.enter(State.OPERATIONAL)

    def pdi_connection_closed(self) -> None:
        if self.state in _CONNECTED:  # 3325, 4185
            self.enter(State.WAITING_FOR_PDI_OR_MAINTENANCE)

    def pdi_released_for_maintenance(self) -> None:
        if self.state in _CONNECTED:  # 4186, 4229, 4234, 4235
            self.wait_for_maintenance()

    def data_update_finished(self) -> None:
        if self.state is State.WAITING_FOR_DATA_UPDATE:  # 4182
            self.offer_pdi()

    def mdm_commanded_maintenance(self) -> None:
        if self.state is State.WAITING_FOR_PDI_OR_MAINTENANCE and self.mdm_used:  # 4189
            self.wait_for_maintenance()

    def mdm_triggered_reset(self) -> None:
        if self.state is State.FALLBACK_MODE:  # 4174
            self.boot()

    def reboot_required(self) -> None:
        if self.state.initialising and self.mdm_used:  # 4179
            self.withdraw()
            self.boot()

    def boot(self) -> None:
        self.enter(State.BOOTING)
        self.timer.add(self.element.timing.boot_s, self.booted)
        if not self.element.head.basic_data_valid:
            self.element.sequencer.post(self.invalid_basic_data)

    def offer_pdi(self) -> None:
        self.enter(State.WAITING_FOR_PDI_OR_MAINTENANCE)
        self.element.sequencer.post(self.element.pdi.ready)

    def wait_for_maintenance(self) -> None:
        self.withdraw()
        if self.mdm_used:  # 4183
            self.enter(State.WAITING_FOR_DATA_UPDATE)
            if self.element.maintenance:
                self.element.sequencer.post(self.element.maintenance.ready_for_maintenance)
        else:  # 4232, 4233
            self.enter(State.WAITING_FOR_NO_MAINTENANCE_TIMEOUT)
            self.timer.add(self.element.timing.no_maintenance_s, self.offer_pdi)

    def withdraw(self) -> None:
        self.element.sequencer.post(self.element.pdi.not_ready)

    def stop_data_update(self) -> None:
        if self.element.maintenance:
            self.element.sequencer.post(self.element.maintenance.data_update_stop)

    def enter(self, state: State) -> None:
        self.timer.clear()
        previous, self.state = self.state, state
        self.element.sequencer.post(self.element.essential_state_changed, previous, state)

    def _interrupt(self) -> None:
        if self.state is not State.BOOTING:  # 3305 has no effect
            self.withdraw()
        if self.state.initialising:
            self.stop_data_update()
