"""The signal's side of the PDI connection, F_SCI_EfeS_Sec of Eu.Doc.119. The numbers are Eu.Gen-SCI requirements."""

from eulynx_codecs import sci
from eulynx_reference.states import PdiState as State
from eulynx_reference.wiring import Wiring


class Pdi:
    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.state = State.NOT_READY_FOR_PDI_NO_SCP

    @property
    def takes_commands(self) -> bool:
        return self.state is State.ESTABLISHED

    def scp_established(self) -> None:
        if self.state is State.NOT_READY_FOR_PDI_NO_SCP:  # 562
            self.enter(State.NOT_READY_FOR_PDI)
        elif self.state is State.READY_FOR_PDI_NO_SCP:  # 567
            self.enter(State.READY_FOR_PDI)

    def scp_terminated(self) -> None:
        if self.state.active:  # 556
            self.end(State.READY_FOR_PDI_NO_SCP)
        elif self.state is State.READY_FOR_PDI:  # 563
            self.enter(State.READY_FOR_PDI_NO_SCP)
        elif self.state in (State.NOT_READY_FOR_PDI, State.SUSPENDED):  # 558, 568
            self.enter(State.NOT_READY_FOR_PDI_NO_SCP)

    def ready(self) -> None:
        if self.state is State.NOT_READY_FOR_PDI_NO_SCP:  # 560
            self.enter(State.READY_FOR_PDI_NO_SCP)
        elif self.state is State.NOT_READY_FOR_PDI:  # 290
            self.enter(State.READY_FOR_PDI)
        elif self.state is State.SUSPENDED:  # 280
            self.element.sender.generic(sci.MsgPdiAvailable)
            self.enter(State.READY_FOR_PDI)

    def not_ready(self) -> None:
        if self.state.active:  # 271
            self.refuse()
        elif self.state is State.READY_FOR_PDI:  # 285
            self.enter(State.NOT_READY_FOR_PDI)
        elif self.state is State.READY_FOR_PDI_NO_SCP:  # 565
            self.enter(State.NOT_READY_FOR_PDI_NO_SCP)

    def version_check(self, version: int) -> None:
        if self.state is State.READY_FOR_PDI:  # 284
            self.element.sequencer.post(self.element.essential.pdi_connection_started)
            self.answer_version(self.matches(version))
        elif self.state is State.NOT_READY_FOR_PDI:  # 289
            self.refuse()
        else:
            self.untimely()

    def matches(self, version: int) -> bool:
        return version == self.element.profile.sci.pdi_version

    def answer_version(self, match: bool) -> None:
        own, send = self.element.profile.sci.pdi_version, self.element.sender.generic
        if match:  # 254
            send(sci.MsgPdiVersionCheck, sci.VersionResult.MATCH, own, self.element.checksum)
            self.enter(State.READY_FOR_INITIALISATION)
        else:  # 257, without the checksum (Eu.SCI-XX.PDI.92)
            send(sci.MsgPdiVersionCheck, sci.VersionResult.NO_MATCH, own)
            self.enter(State.VERSION_UNEQUAL)

    def initialisation_request(self) -> None:
        if self.state is State.READY_FOR_INITIALISATION:  # 264, 268
            self.element.sender.generic(sci.MsgStartInitialisation)
            self.enter(State.SENDING_STATUS)
            self.element.sender.start_status()
        else:
            self.untimely()

    def status_report_completed(self) -> None:
        if self.state is State.SENDING_STATUS:  # 267, 273
            self.element.sender.generic(sci.MsgInitialisationCompleted)
            self.enter(State.ESTABLISHED)
            self.element.sequencer.post(self.element.essential.pdi_connection_established)

    def close(self, reason: sci.CloseReason) -> None:
        """Takes Close_PDI (247 and 506 to 510). No transition takes a checksum mismatch."""
        if self.state.active and reason is not sci.CloseReason.CHECKSUM_MISMATCH:
            self.end(State.READY_FOR_PDI)

    def release(self) -> None:
        if self.state.active:  # 248
            self.suspend()

    def untimely(self) -> None:
        self.error(sci.ResetReason.PROTOCOL_ERROR)

    def error(self, reason: sci.ResetReason) -> None:
        if self.state.active:  # 276 to 278
            self.element.sender.generic(sci.MsgResetPdi, reason)
            self.end(State.READY_FOR_PDI)

    def refuse(self) -> None:
        self.element.sender.generic(sci.MsgPdiNotAvailable)
        self.suspend()

    def suspend(self) -> None:
        self.enter(State.SUSPENDED)  # 281
        self.element.sequencer.post(self.element.essential.pdi_released_for_maintenance)

    def end(self, state: State) -> None:
        self.enter(state)
        self.element.sequencer.post(self.element.essential.pdi_connection_closed)

    def enter(self, state: State) -> None:
        self.state = state
        self.element.sender.status.clear()
        self.element.sequencer.post(self.element.pdi_state_changed, state)
