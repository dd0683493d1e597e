"""Legal variations of time: a cyclic task, a device that uses most of each limit, lamps that do not switch cleanly."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, Deviation, Need, variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.pace import Time, at_most, budgeted, paced
from eulynx_reference.deviations.passing import PassingDriver
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.element import Element
from eulynx_reference.head import Feed
from eulynx_reference.logic.reporting import Reporting
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState, PdiState
from eulynx_reference.timing import Timing

_MOST = 0.8
"""The share of a declared limit that is used. The rest is left for the bench's uncertainty."""
_TRANSIENT_S = 0.02
_STATUS_GAP_S = 0.2
_SWITCHING = {"aspect_s": at_most(0.95), "luminosity_s": at_most(0.95), "restrictive_s": at_most(0.45)}
_REPORTS = {"aspect_report_s": at_most(0.75), "luminosity_report_s": at_most(0.75)}
_AFTER_CLOSE: dict[str, Time] = {"connection_loss_s": lambda profile: _MOST * profile.limits.connection_loss_s}


@variation("cyclic", about_time=True)
class Cyclic(Timing):
    """Runs as one cyclic task, with the longest period from 20 to 100 ms that its declared limits allow."""

    def fit(self, cycle_s: float | None) -> None:
        super().fit(self.longest_cycle_s() if cycle_s is None else cycle_s)


def _slow(
    name: str,
    summary: str,
    times: Mapping[str, Time],
    configuration: str = DEFAULT_CONFIGURATION,
    suite: str = "",
    needed: tuple[Need, ...] = (),
) -> Deviation:
    parts = (budgeted(**times),)
    return Deviation(
        name, summary, parts, (), configuration, suite=suite, about_time=True, needs=needed, decides=(*times,)
    )


PACES = (
    _slow("slow-reports", "Reports up to 750 ms after each change (Eu.LS.734).", _REPORTS),
    _slow(
        "slow-switching",
        "Obeys after up to 950 ms, or 450 ms for the most restrictive aspect (Eu.LS.735, 6120).",
        _SWITCHING,
    ),
    _slow(
        "slow-switching-and-reports", "Both obeys and reports just inside the deadline (L15).", _SWITCHING | _REPORTS
    ),
    _slow(
        "slow-outputs",
        "Switches its outputs up to 260 ms after the aspect (Eu.LS.736, 737, 8072).",
        {"indicator_s": 0.26, "eurobalise_s": 0.26, "legacy_s": 0.26},
        suffixed("outputs"),
        needed=(needs.outputs,),
    ),
    Deviation(
        "instant",
        "Obeys and reports with no delay.",
        (paced(**dict.fromkeys([*_SWITCHING, *_REPORTS], 0)),),
        decides=(*_SWITCHING, *_REPORTS),
    ),
    _slow(
        "slow-boot",
        "Takes most of its declared time to boot.",
        {"boot_s": lambda profile: _MOST * profile.limits.boot_s},
    ),
    _slow(
        "slow-fault-detection",
        "Takes most of its declared time to notice a fault or a repair.",
        {"detection_s": lambda profile: _MOST * profile.limits.fault_detection_s},
    ),
    _slow(
        "slow-stop-after-close",
        "Takes most of its declared time to show the most restrictive aspect after a connection's end.",
        _AFTER_CLOSE,
    ),
    _slow(
        "slow-maintenance-timer",
        "Uses half of its declared tolerance on Con_tmax_No_Maintenance.",
        {"no_maintenance_s": lambda profile: profile.timers.no_maintenance_s + profile.limits.timer_tolerance_s / 2},
        suite="pdi",
    ),
)

# The handshake


class _Patient(Receiver):
    """A later telegram first has the waiting one handled, so that their order is kept."""

    @cached_property
    def waiting(self) -> DelayLine:
        return DelayLine(self.element.sequencer)

    def receive(self, data: bytes) -> None:
        self.waiting.flush()
        self.element.sequencer.post(super().receive, data)

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        slow = isinstance(telegram, sci.CdPdiVersionCheck | sci.CdInitialisationRequest)
        delay_s = self.element.timing.answer_s if slow and not self.element.pdi.takes_commands else 0
        self.waiting.add(delay_s, super().dispatch, telegram)


@variation(
    "slow-answers",
    along=[_Patient, budgeted(answer_s=lambda profile: _MOST * profile.limits.answer_s)],
    about_time=True,
)
class SlowAnswers(Pdi):
    """Takes most of its declared time to answer a version check and an initialisation request."""

    element: Element

    def scp_terminated(self) -> None:
        if isinstance(self.element.receiver, _Patient):
            self.element.receiver.waiting.clear()
        super().scp_terminated()


@variation(
    "corrects-overtaken-status",
    along=[budgeted(status_gap_s=lambda profile: min(_STATUS_GAP_S, _MOST * profile.limits.answer_s / 3))],
    decides=[needs.STATUS_REPEAT],
)
class CorrectsOvertakenStatus(Reporting):
    """Spreads its status over most of its answer time, and then reports only what a change has overtaken (L1)."""

    def repeat_status(self) -> None:
        self.report_aspect_if_stale()
        self.report_luminosity_if_stale()


class _StopsBeforeCommands(Receiver):
    element: Element

    def dispatch(self, telegram: sci.SciTelegram) -> None:
        if not telegram.GENERIC:
            self.element.state_changes.flush()
        super().dispatch(telegram)


@variation("reconnects-before-stop", along=[_StopsBeforeCommands, budgeted(**_AFTER_CLOSE)], decides=[*_AFTER_CLOSE])
class ReconnectsBeforeStop(Element):
    """Takes a new connection while its lamps are still on their way to stop.

    Its status gives the old aspect, and a report corrects that (L1).
    """

    def outer_state_changed(self, previous: EssentialState, state: EssentialState) -> None:
        if state is EssentialState.OPERATIONAL:
            self.state_changes.follow(lambda: self.tell_state(state))
            return
        super().outer_state_changed(previous, state)
        if self.ports.dark:  # the command for darkness is forgotten, so its status would call the old aspect lit
            self.state_changes.flush()

    def catch_up(self, state: PdiState) -> None:
        if not state.active:
            super().catch_up(state)


# Transients


class _Settling(Timing):
    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        super().__init__(profile, boot_s)
        self.settling_s = max(self.settling_s, 0.1)

    def fit(self, cycle_s: float | None) -> None:
        """Fits the times to the cycle.

        No report comes before the lamps have settled, whatever else has set its time.
        """
        self.aspect_report_s = max(self.aspect_report_s, 3 * _TRANSIENT_S)
        self.luminosity_report_s = max(self.luminosity_report_s, 3 * _TRANSIENT_S)
        super().fit(cycle_s)


def _transient(name: str, summary: str, between: Callable[[Feed, Feed], Sequence[Feed]]) -> Deviation:
    """Makes a variation with a switching transient.

    `between` gives the feeds that the lamps pass through from one aspect to the next.
    """

    class Transient(PassingDriver):
        def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
            return [(feed, _TRANSIENT_S) for feed in between(old, new)]

    # A device that had to energise a lamp to sense it would report before its relays had done that.
    needed = (needs.optics, needs.senses_all_lamps)
    return Deviation(name, summary, (Transient, _Settling), needs=needed, decides=(needs.TRANSIENT,))


TRANSIENTS = (
    _transient(
        "lamps-overlap",
        "Lights the new lamps 20 ms before it puts out the old ones.",
        lambda old, new: [
            Feed(old.steady | new.steady, (old.flashing | new.flashing) - old.steady - new.steady, new.luminosity)
        ],
    ),
    _transient("lamps-pause", "Is dark for 20 ms between two aspects.", lambda old, new: [Feed()]),
    _transient("lamps-flash", "Its new lamps flash once before they stay lit.", lambda old, new: [new, Feed()]),
)
