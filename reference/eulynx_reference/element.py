"""One light signal: a field element subsystem with its own states, PDI connection, logic and head (Eu.DK.528)."""

from collections.abc import Callable

from eulynx_codecs import sci
from eulynx_model.profile.identity import Subsystem
from eulynx_model.profile.signal import Signal
from eulynx_reference.any_element import AnyElement
from eulynx_reference.behaviour import Behaviour, BehaviourFactory, Outputs
from eulynx_reference.checksum import pdi_checksum
from eulynx_reference.commands import Commands
from eulynx_reference.drivers import LampDriver, OutputDriver
from eulynx_reference.essential import EssentialStates
from eulynx_reference.head import Head
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.maintenance import Diagnosis, MaintenanceSide
from eulynx_reference.pdi import Pdi
from eulynx_reference.ports import Ports
from eulynx_reference.receiver import Receiver
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.sender import Sender
from eulynx_reference.states import EssentialState, PdiState
from eulynx_reference.supervision import Supervision
from eulynx_reference.wiring import ToController


class Element:
    """Composes the parts. To them it is a `Wiring`, and to the maintenance side a `MaintainedSignal`."""

    def __init__(self, controller: ToController, identity: Subsystem, behaviour: BehaviourFactory | None) -> None:
        self.controller = controller
        self.identity = identity
        self.profile = controller.profile.of_element(identity.operational_id)
        self.sequencer, self.timing = controller.sequencer, controller.timing
        self.configuration = self.profile.signal
        self.safety_data = b""
        self.behaviour: Behaviour | None = None
        self.maintenance: MaintenanceSide | None = None
        self.watchers: list[Callable[[], None]] = []
        self._make_behaviour = behaviour or self._own_logic
        self.state_changes = DelayLine(self.sequencer)
        self._diagnosis: Diagnosis | None = None

        parts = controller.parts
        self.head = parts.of(Head)()
        self.essential: EssentialStates = parts.of(EssentialStates)(self)
        self.pdi: Pdi = parts.of(Pdi)(self)
        self.receiver: Receiver = parts.of(Receiver)(self)
        self.sender: Sender = parts.of(Sender)(self)
        self.commands: Commands = parts.of(Commands)(self)
        self.supervision: Supervision = parts.of(Supervision)(self)
        self.ports: Ports = parts.of(Ports)(self)
        self.lamps: LampDriver = parts.of(LampDriver)(self)
        self.outputs: OutputDriver = parts.of(OutputDriver)(self)

    def essential_state_changed(self, previous: EssentialState, state: EssentialState) -> None:
        if state is EssentialState.NO_OPERATING_VOLTAGE:
            self._lose_behaviour()
        elif previous is EssentialState.NO_OPERATING_VOLTAGE:
            self._start_behaviour(state)
        elif state.outer != previous.outer:
            self.outer_state_changed(previous, state)
        if state is EssentialState.BOOTING and self.head.fallback_cause:
            self.supervision.scan_soon()
        if self.maintenance:
            self.maintenance.essential_state_changed(state)
        self.sequencer.when_settled(self.controller.update_connection)
        self.changed()

    def outer_state_changed(self, previous: EssentialState, state: EssentialState) -> None:
        disconnected = previous is EssentialState.OPERATIONAL and state.initialising
        self.state_changes.add(self.timing.connection_loss_s if disconnected else 0, self.tell_state, state)

    def tell_state(self, state: EssentialState) -> None:
        self.supervision.scan_head()  # The initial state of outputs must not rest on a fault that is long mended.
        if self.behaviour:
            self.behaviour.essential_state_changed(state.outer)

    def catch_up(self, state: PdiState) -> None:
        """Completes the end of the last connection, so that no new one starts while that is on its way to the lamps."""
        self.state_changes.flush()

    def pdi_state_changed(self, state: PdiState) -> None:
        if not state.active:
            self.commands.forget()
            self.sender.reports.clear()
        self.catch_up(state)
        if self.behaviour:
            self.behaviour.pdi_state_changed(state.value)
        self.changed()

    def start_status_report(self) -> None:
        if self.behaviour:
            self.behaviour.start_status_report()

    def commanded(self, command: sci.ElementTelegram) -> None:
        if isinstance(self.behaviour, AnyElement):
            self.behaviour.commanded(command)

    def head_changed(self) -> None:
        self.supervision.scan_soon()
        self.changed()

    def changed(self) -> None:
        """Announces a change. Watchers see only settled states, never the steps between them."""
        self.sequencer.when_written(self._announce)

    @property
    def checksum(self) -> bytes:
        return pdi_checksum(self.identity.operational_id, self.configuration, self.safety_data)

    @property
    def diagnosis(self) -> Diagnosis:
        ports, command = self.ports, self.commands.last_aspect
        report = self.sender.aspect_report(ports.aspect.name if ports.aspect else None, ports.dark)
        return Diagnosis(
            essential_state=self.essential.state,
            pdi_state=self.pdi.state,
            commanded_aspect=sci.forge(command)[sci.HEADER_LENGTH :] if command else None,
            current_aspect=sci.forge(report)[sci.HEADER_LENGTH :],
            commanded_luminosity=self.commands.last_luminosity,
            current_luminosity=ports.luminosity,
            lit_lamps=self.head.lit,
            broken_lamps=self.supervision.lamps,
        )

    def attach(self, side: MaintenanceSide) -> None:
        self.maintenance = side

    def install(self, configuration: Signal, safety_data: bytes = b"") -> None:
        self.safety_data = safety_data
        if configuration != self.configuration:
            self.configuration = configuration
            self.sequencer.post(self._reconfigure)

    def data_update_finished(self) -> None:
        self.sequencer.post(self.essential.data_update_finished)

    def mdm_commanded_maintenance(self) -> None:
        self.sequencer.post(self.essential.mdm_commanded_maintenance)

    def mdm_triggered_reset(self) -> None:
        self.sequencer.post(self.essential.mdm_triggered_reset)

    def reboot_required(self) -> None:
        self.sequencer.post(self.essential.reboot_required)

    def _own_logic(self, configuration: Signal, outputs: Outputs) -> Behaviour:
        parts = self.controller.parts
        if self.profile.is_generic:
            return parts.of(AnyElement)(self)
        return parts.of(LightSignal)(configuration, outputs, parts, self.sequencer)

    def _start_behaviour(self, state: EssentialState) -> None:
        self.behaviour = self._make_behaviour(self.configuration, self.ports)
        self.supervision.forget()
        self.supervision.scan_head()
        for name in dict.fromkeys([EssentialState.BOOTING.outer, state.outer]):
            self.behaviour.essential_state_changed(name)

    def _lose_behaviour(self) -> None:
        self.state_changes.clear()
        self.supervision.forget()
        if self.behaviour:
            self.behaviour.essential_state_changed(EssentialState.NO_OPERATING_VOLTAGE.outer)
        self.behaviour = None

    def _reconfigure(self) -> None:
        if self.behaviour:
            self.commands.forget()
            self._start_behaviour(self.essential.state)
            self.behaviour.pdi_state_changed(self.pdi.state.value)
            self.head_changed()

    def _announce(self) -> None:
        for watcher in self.watchers:
            watcher()
        if self.maintenance and (diagnosis := self.diagnosis) != self._diagnosis:
            self._diagnosis = diagnosis
            self.maintenance.diagnosis_changed(diagnosis)
