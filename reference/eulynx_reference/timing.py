"""How long the device takes over things, in seconds, and what a cyclic task adds to that.

Each attribute is one delay. A cycle adds to what an observer sees of it: the wait for the next cycle, the trial of a
lamp, flow control. A *budget* is the most that may be seen, so `fit` takes those overheads off it.
"""

from math import ceil, floor

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile

SHORTEST_CYCLE_MS, LONGEST_CYCLE_MS = 20, 100
PROOF_CYCLES = 2
_HEADROOM = 1.2
"""A declared limit must be this many times what the cycle needs. The rest is for the jitter of a real clock."""
_ROUNDING = 1e-6
_HANDSHAKE = 5
"""The telegrams of one signal that may go before another's Initialisation_Completed."""
_REPORTS = 2
"""One change may be reported twice (L2)."""
_REPORT_LIMIT_S = 0.8  # Eu.LS.734


class Timing:
    """Holds the device's delays: well inside every limit, yet long enough for a trace to show cause and effect.

    A subclass changes times as it is made. The controller then calls `fit`, and only after that do they hold.
    """

    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        self.profile = profile
        self.boot_s = profile.limits.boot_s / 3 if boot_s is None else boot_s
        self.no_maintenance_s = profile.timers.no_maintenance_s
        self.detection_s = min(0.03, profile.limits.fault_detection_s / 10)
        self.connection_loss_s = 0.0
        self.answer_s = 0.0  # Before the answer to a version check or an initialisation request
        self.status_gap_s = 0.0  # Between the telegrams from Start_Initialisation to Initialisation_Completed
        self.restrictive_s = 0.01  # Eu.LS.6120
        self.aspect_s = 0.01  # Eu.LS.735
        self.luminosity_s = 0.01  # Eu.LS.735
        self.aspect_report_s = 0.005  # Eu.LS.734
        self.luminosity_report_s = 0.005  # Eu.LS.734
        self.indicator_s = 0.0  # Eu.LS.8072
        self.eurobalise_s = 0.0  # Eu.LS.737
        self.legacy_s = 0.0  # Eu.LS.736
        self.settling_s = 0.0  # The longest switching transient, which the rig declares
        self.cycle_s = 0.0  # Zero for a device that reacts to each event as it comes
        self.budgets: dict[str, float] = {}
        """Times that are to be as long as they can be, each with the most that may be seen of it from outside."""

    def fit(self, cycle_s: float | None) -> None:
        """Takes the cycle, if there is one, and spends the budgets. Raises UsageError if the cycle does not fit."""
        if cycle_s is not None:
            if problems := self.objections(cycle_s):
                raise UsageError(f"the reference device cannot run in a cycle of {cycle_s * 1000:g} ms: {problems}")
            self.cycle_s = cycle_s
            self.status_gap_s = max(self.status_gap_s, cycle_s)
            for name in ("detection_s", "aspect_report_s", "luminosity_report_s"):
                setattr(self, name, max(getattr(self, name), PROOF_CYCLES * cycle_s))
        for name in sorted(self.budgets, key=lambda name: name == "answer_s"):  # it gets what the status leaves
            left_s = self.whole_cycles(self.budgets[name] - self._overheads()[name])
            setattr(self, name, max(getattr(self, name), left_s))

    @property
    def trial_s(self) -> float:
        """Returns how long a commanded lamp is fed in vain, if the device cannot know beforehand that it is broken."""
        return PROOF_CYCLES * self.cycle_s if self.profile.signal.lamp_break_noticed == "when-energised" else 0

    def whole_cycles(self, seconds: float) -> float:
        """Returns the longest delay that does not outlast `seconds`."""
        return floor(seconds / self.cycle_s + _ROUNDING) * self.cycle_s if self.cycle_s else seconds

    def rasta_timer_ms(self, at_most_ms: float) -> float:
        """Returns what to set a RaSTA timer to so that it is noticed within `at_most_ms`, or else in the next cycle."""
        # Half a cycle short, because a real clock has always moved on a little from the start of the cycle.
        return 1000 * (max(self.whole_cycles(at_most_ms / 1000), self.cycle_s) - self.cycle_s / 2)

    @property
    def latest_redial_ms(self) -> float:
        """Returns the longest wait before dialling again.

        Eu.SCI.44 counts from the disconnection, which the device may read a cycle after it.
        """
        return self.rasta_timer_ms(1.2 * self.profile.rasta.t_max_ms - 1000 * self.cycle_s)

    def longest_cycle_s(self) -> float:
        """Returns the longest whole number of milliseconds that fits the profile. If none does, the shortest cycle."""
        cycles_s = (ms / 1000 for ms in range(LONGEST_CYCLE_MS, SHORTEST_CYCLE_MS, -1))
        return next((cycle_s for cycle_s in cycles_s if not self.objections(cycle_s)), SHORTEST_CYCLE_MS / 1000)

    def objections(self, cycle_s: float) -> str:
        """Returns why the device would not conform with this cycle, if it would not."""
        if not SHORTEST_CYCLE_MS / 1000 <= cycle_s <= LONGEST_CYCLE_MS / 1000:
            return f"a cycle lasts {SHORTEST_CYCLE_MS} to {LONGEST_CYCLE_MS} ms"
        limits, rasta = self.profile.limits, self.profile.rasta
        needs_s = {
            "boot_s": 4 * cycle_s,
            "fault_detection_s": (1 + PROOF_CYCLES) * cycle_s + self.settling_s,
            "connection_loss_s": 2 * cycle_s + self.settling_s,
            "answer_s": (4 + self._backlog(_HANDSHAKE)) * cycle_s,
            "timer_tolerance_s": 2 * cycle_s,
            "rasta_cycle_s": cycle_s,
        }
        lacks = [
            f"limits.{key} of at least {_HEADROOM * need_s:.4g} (not {getattr(limits, key):g})"
            for key, need_s in needs_s.items()
            if _HEADROOM * need_s > getattr(limits, key) + _ROUNDING
        ]
        # A heartbeat each way must fit into Tmax, and two cycles into the span of Eu.SCI.44.
        t_max_ms = round(max(2 * rasta.t_h_ms + 2000 * (cycle_s + limits.transport_s), 10_000 * cycle_s))
        if rasta.t_max_ms < t_max_ms:
            lacks.append(f"rasta.t_max_ms of at least {t_max_ms} (not {rasta.t_max_ms})")
        if _HEADROOM * (2 * PROOF_CYCLES + self._backlog(_REPORTS)) * cycle_s > _REPORT_LIMIT_S:
            lacks.append("fewer signals or a greater rasta.mwa, to report within the time of Eu.LS.734")
        if not lacks:
            return ""
        remedy = "declare that, choose a shorter cycle, or give a configuration the suffix lenient"
        return f"it needs {', '.join(lacks)}; {remedy}"

    def _backlog(self, telegrams: int) -> int:
        """Returns the cycles for which flow control may hold a telegram back when all signals send so many at once."""
        rasta, signals = self.profile.rasta, len(self.profile.subsystems)
        return max(0, ceil((telegrams * signals - (rasta.n_send_max - rasta.mwa)) / rasta.mwa))

    def _overheads(self) -> dict[str, float]:
        """Returns what an observer sees on top of each time."""
        sampling_s = self.cycle_s
        handshake_s, reports_s = (self._backlog(telegrams) * self.cycle_s for telegrams in (_HANDSHAKE, _REPORTS))
        to_the_lamps_s = sampling_s + self.settling_s
        return {
            "boot_s": sampling_s,
            "no_maintenance_s": sampling_s + self._backlog(1) * self.cycle_s,
            "detection_s": to_the_lamps_s,
            "connection_loss_s": to_the_lamps_s,
            "answer_s": sampling_s + handshake_s + 3 * self.status_gap_s,
            "status_gap_s": (sampling_s + handshake_s) / 3,
            "restrictive_s": to_the_lamps_s + self.trial_s,
            "aspect_s": to_the_lamps_s + self.trial_s,
            "luminosity_s": to_the_lamps_s,
            "aspect_report_s": self.trial_s + reports_s,
            "luminosity_report_s": self.trial_s + reports_s,
            "indicator_s": self.trial_s,
            "eurobalise_s": self.trial_s,
            "legacy_s": self.trial_s,
        }


class Timed:
    """A replacement for a RaSTA core that needs the device's times. The connection hands them over."""

    timing: Timing
