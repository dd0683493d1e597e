"""Faults in the four timers of Eu.Doc.120, and updates that never end."""

from collections.abc import Callable, Hashable, Iterator

from eulynx_reference.deviation import Deviation
from eulynx_reference.smi.machine import SmiMachine
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from eulynx_reference.smi.states import SmiState, Timer

_TIMERS = {
    Timer.CONNECTION: ("connection", "Con_tmax_SMI_Connection", ("Eu.Gen-SMI.109", "Eu.Gen-SMI.167")),
    Timer.RESPONSE: ("response", "Con_tmax_Response_MDM", ("Eu.Gen-SMI.75", "Eu.Gen-SMI.166")),
    Timer.TRANSMISSION: ("transmission", "Con_tmax_DataTransmission", ("Eu.Gen-SMI.95", "Eu.Gen-SMI.165")),
    Timer.INSTALLATION: ("installation", "Con_tmax_DataInstallation", ("Eu.Gen-SMI.85", "Eu.Gen-SMI.164")),
}


def _mistimed(wrong: Timer, change: Callable[[float, float], float]) -> type:
    class Mistimed(SmiMachine):
        def duration(self, timer: Timer) -> float:
            right = super().duration(timer)
            return change(right, self.profile.limits.timer_tolerance_s) if timer is wrong else right

    return Mistimed


def _stuck_in(state: SmiState) -> type:
    class Stuck(SmiMachine):
        def connection_lost(self) -> None:
            if self.state is state:
                self.stop_timers()
            super().connection_lost()

    return Stuck


class _StuckConnecting(SmiMachine):
    def connection_closed(self, connection: Hashable) -> None:
        if self.calling:
            self.stop_timers()
        super().connection_closed(connection)


class _StuckAfterIdleLoss(SmiMachine):
    lost = False

    def connection_lost(self) -> None:
        self.lost = self.state is SmiState.SMI_CONNECTION_ESTABLISHED
        super().connection_lost()

    def ready_for_maintenance(self) -> None:
        super().ready_for_maintenance()
        if self.lost:
            self.stop_timer(Timer.CONNECTION)


class _TransmissionRestarts(SmiMachine):
    def mdm_acted(self) -> None:
        if self.state is SmiState.PRELOADING:
            self.start_timer(Timer.TRANSMISSION, self.transmission_timed_out)


class _ResponseNotRestarted(SmiMachine):
    def finish_item(self) -> None:
        self.enter(SmiState.MDM_INTERACTION)


def _fault(name: str, summary: str, part: type, timer: Timer, *more: str, about_time: bool = False) -> Deviation:
    breaks = (*_TIMERS[timer][2], *more)
    return Deviation(f"smi-{name}", summary, (part,), breaks, MDM_CONFIGURATION, about_time=about_time)


def _faults() -> Iterator[Deviation]:
    for timer, (word, name, _) in _TIMERS.items():
        early = _mistimed(timer, lambda right, tolerance: right * 0.4)
        late = _mistimed(timer, lambda right, tolerance: right + tolerance + 1)
        yield _fault(
            f"{word}-timer-early", f"Lets {name} expire after 40 % of its time.", early, timer, about_time=True
        )
        yield _fault(
            f"{word}-timer-late", f"Lets {name} expire a second beyond the tolerance.", late, timer, about_time=True
        )
    for word, state, timer in (
        ("idle", SmiState.MDM_INTERACTION, Timer.RESPONSE),
        ("preloading", SmiState.PRELOADING, Timer.TRANSMISSION),
        ("activating", SmiState.ACTIVATING, Timer.INSTALLATION),
    ):
        summary = f"Never ends the update if the MDM's connection is lost in {state}."
        yield _fault(f"stuck-after-loss-{word}", summary, _stuck_in(state), timer)
    summary = "Waits for ever for an MDM whose connection ended before the maintenance began."
    yield _fault("stuck-after-loss-established", summary, _StuckAfterIdleLoss, Timer.CONNECTION)
    summary = "Waits for ever if an MDM connects and leaves without Registrations_Ready."
    yield _fault("stuck-after-loss-connecting", summary, _StuckConnecting, Timer.CONNECTION)
    summary = "Restarts Con_tmax_DataTransmission with each chunk, so that a slow transfer never times out."
    yield _fault("transmission-timer-restarts", summary, _TransmissionRestarts, Timer.TRANSMISSION)
    summary = "Waits for the MDM for ever once an item is done."
    yield _fault("no-response-timer-after-item", summary, _ResponseNotRestarted, Timer.RESPONSE, "Eu.Gen-SMI.83")


FAULTS = list(_faults())
