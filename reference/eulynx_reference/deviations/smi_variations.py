"""What Eu.Doc.120 leaves open to a conforming device. M1 to M13 are the readings of docs/readings.md."""

from collections.abc import Callable

from eulynx_reference.deviation import Deviation, variation
from eulynx_reference.smi.data import Data
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from eulynx_reference.smi.states import ActivationState, PreloadState, Slot, SmiState, Timer

_BRIEF_S = 0.5


def _variation(name: str) -> Callable[[type], Deviation]:
    return variation(f"smi-{name}", configuration=MDM_CONFIGURATION)


@_variation("other-numbers")
class OtherNumbers(Presentation):
    """Numbers its enumerations backwards, with no value `na`."""

    operation_states = Presentation.operation_states[::-1]
    preload_states = Presentation.preload_states[:0:-1]
    activation_states = Presentation.activation_states[:0:-1]


@_variation("names-of-the-diagrams")
class NamesOfTheDiagrams(Presentation):
    """Says ReadyForPreloading and UpdateIniStateChanged, as the sequence diagrams do (M2)."""

    initialisation_flag = "UpdateIniStateChanged"

    def spelling(self, name: str) -> str:
        return super().spelling("ReadyForPreloading" if name == PreloadState.READY else name)


@_variation("other-capitals")
class OtherCapitals(Presentation):
    """Starts each state's name with a small letter, as in readyForActivation (M2)."""

    def spelling(self, name: str) -> str:
        name = super().spelling(name)
        return name[0].lower() + name[1:]


@_variation("refuses-silently")
class RefusesSilently(Presentation):
    """Answers Good to a call that it ignores (M13)."""

    refusal = None


@_variation("hides-activating")
class HidesActivating(SmiMachine):
    """Installs ordinary data so fast that Activating never shows (M7)."""

    def installation_s(self, data: Data) -> float:
        seconds = super().installation_s(data)
        return 0 if seconds < _BRIEF_S else seconds

    def start_activating(self, slot: Slot) -> None:
        if slot.preloaded and self.installation_s(slot.preloaded) == 0:
            self.enter(SmiState.ACTIVATING, slot)
        else:
            super().start_activating(slot)


@_variation("preloaded-not-preloadable")
class PreloadedNotPreloadable(SmiMachine):
    """Starts an update with a preloaded item NotYetPreloadable, as SD 1.2.3 does (M3)."""

    def initialise(self, slot: Slot) -> None:
        if slot.preloaded:
            self.show(slot, PreloadState.NOT_YET_PRELOADABLE, ActivationState.READY)
        else:
            super().initialise(slot)


@_variation("keeps-preloaded-data")
class KeepsPreloadedData(SmiMachine):
    """Keeps preloaded data through a reset (M3)."""

    def forget(self) -> None:
        kept = [slot.preloaded for slot in self.slots]
        super().forget()
        for slot, data in zip(self.slots, kept, strict=True):
            slot.preloaded = data


@_variation("ready-after-timeout")
class ReadyAfterTimeout(SmiMachine):
    """Is ReadyForPreload again at once when a transmission times out (M4)."""

    def transmission_timed_out(self) -> None:
        assert self.current
        self.show(self.current, preload=PreloadState.READY)
        self.finish_item()


@_variation("stop-leaves-states")
class StopLeavesStates(SmiMachine):
    """Leaves Preloading or Activating standing when fallback stops the update (M6)."""

    def stop_update(self) -> None:
        self.finish_update()


@_variation("ready-despite-checksum")
class ReadyDespiteChecksum(SmiMachine):
    """Shows ReadyForActivation after a wrong checksum too, and then refuses to activate (M9)."""

    def reject(self, slot: Slot, data: Data) -> None:
        slot.preloaded = None
        self.show(slot, PreloadState.NOT_YET_PRELOADABLE, ActivationState.READY)


@_variation("tries-any-activation")
class TriesAnyActivation(SmiMachine):
    """Starts to activate an item that has no valid data, and aborts (M9, M12)."""

    def activate(self, slot: Slot) -> bool:
        if slot.preloaded or self.state is not SmiState.MDM_INTERACTION or not self.may_activate():
            return super().activate(slot)
        self.start_activating(slot)
        self.abort_item()
        return True


@_variation("response-timer-throughout")
class ResponseTimerThroughout(SmiMachine):
    """Runs Con_tmax_Response_MDM during items too, and restarts it with each read, write or call (M10)."""

    def enter(self, state: SmiState, slot: Slot | None = None) -> None:
        super().enter(state, slot)
        self.mdm_acted()

    def mdm_acted(self) -> None:
        if self.state.data_update:
            self.start_timer(Timer.RESPONSE, self.response_timed_out)

    def response_timed_out(self) -> None:
        self.show_aborted()
        super().response_timed_out()


@_variation("connection-timer-until-connected")
class ConnectionTimerUntilConnected(SmiMachine):
    """Stops Con_tmax_SMI_Connection when the MDM connects, and then waits Con_tmax_Response_MDM (M10)."""

    def connection_opened(self) -> None:
        if self.calling:
            self.stop_timer(Timer.CONNECTION)
            self.start_timer(Timer.RESPONSE, self.connection_timed_out)


@_variation("keeps-maintenance")
class KeepsMaintenance(SmiMachine):
    """Leaves OperationState at Maintenance after an update (M11)."""

    def clear_operation_state(self) -> None:
        pass


@_variation("idle-abort-ends-update")
class IdleAbortEndsUpdate(SmiMachine):
    """Ends the update if the MDM aborts between items (M12)."""

    def update_aborted(self) -> bool:
        if self.state is not SmiState.MDM_INTERACTION:
            return super().update_aborted()
        self.finish_update()
        return True


@_variation("finishes-mid-item")
class FinishesMidItem(SmiMachine):
    """Takes Maintaining_finished during a preload or an activation too (M12)."""

    def maintaining_finished(self) -> bool:
        if self.current:
            self.abort_item()
        return super().maintaining_finished()


@_variation("loss-ends-update")
class LossEndsUpdate(SmiMachine):
    """Ends the update at once when the MDM's connection is lost (M12)."""

    def connection_lost(self) -> None:
        if self.state.data_update:
            self.stop_update()
        super().connection_lost()


@_variation("misses-loss-in-update")
class MissesLossInUpdate(SmiMachine):
    """Ends an update in SMI_CONNECTION_ESTABLISHED, as the rows say, even if the MDM has left meanwhile (M12)."""

    def leave_update(self) -> None:
        super().leave_update()
        self.enter(SmiState.SMI_CONNECTION_ESTABLISHED)


@_variation("preloads-once")
class PreloadsOnce(SmiMachine):
    """Refuses to preload an item that is NotYetPreloadable (M12)."""

    def preload_started(self, slot: Slot) -> bool:
        return slot.preload is not PreloadState.NOT_YET_PRELOADABLE and super().preload_started(slot)
