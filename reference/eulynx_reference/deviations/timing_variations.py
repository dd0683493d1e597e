"""Legal variations of time: a device that uses most of each limit, and lamps that do not switch cleanly."""

from collections.abc import Callable, Sequence
from functools import cached_property

from eulynx_codecs import sci
from eulynx_reference.deviation import DEFAULT_CONFIGURATION, Deviation, variation
from eulynx_reference.deviations.pace import paced
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.drivers import LampDriver
from eulynx_reference.head import Feed
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.timing import Timing

_MOST = 0.8
"""The share of a declared limit that is used. The rest is left for the bench's uncertainty."""
_TRANSIENT_S = 0.02
_SETTLING = paced(settling_s=0.1, aspect_report_s=0.06, luminosity_report_s=0.06)


def _variation(name: str, summary: str, timing: type[Timing], configuration: str = DEFAULT_CONFIGURATION) -> Deviation:
    return Deviation(name, summary, (timing,), configuration=configuration)


PACES = (
    _variation(
        "slow-reports",
        "Reports 750 ms after each change (Eu.LS.734).",
        paced(aspect_report_s=0.75, luminosity_report_s=0.75),
    ),
    _variation(
        "slow-switching",
        "Obeys after 950 ms, or 450 ms for the most restrictive aspect (Eu.LS.735, 6120).",
        paced(aspect_s=0.95, luminosity_s=0.95, restrictive_s=0.45),
    ),
    _variation(
        "slow-switching-and-reports",
        "Both obeys and reports 50 ms inside the deadline (L15).",
        paced(aspect_s=0.95, luminosity_s=0.95, restrictive_s=0.45, aspect_report_s=0.75, luminosity_report_s=0.75),
    ),
    _variation(
        "slow-outputs",
        "Switches its outputs 260 ms after the aspect (Eu.LS.736, 737, 8072).",
        paced(indicator_s=0.26, eurobalise_s=0.26, legacy_s=0.26),
        suffixed("outputs"),
    ),
    _variation(
        "instant",
        "Obeys and reports with no delay.",
        paced(aspect_s=0, luminosity_s=0, restrictive_s=0, aspect_report_s=0, luminosity_report_s=0),
    ),
    _variation(
        "slow-boot",
        "Takes most of its declared time to boot.",
        paced(boot_s=lambda profile: _MOST * profile.limits.boot_s),
    ),
    _variation(
        "slow-fault-detection",
        "Takes most of its declared time to notice a fault or a repair.",
        paced(detection_s=lambda profile: _MOST * profile.limits.fault_detection_s),
    ),
    _variation(
        "slow-stop-after-close",
        "Takes most of its declared time to show the most restrictive aspect after a connection's end.",
        paced(connection_loss_s=lambda profile: _MOST * profile.limits.connection_loss_s),
    ),
    _variation(
        "slow-maintenance-timer",
        "Uses half of its declared tolerance on Con_tmax_No_Maintenance.",
        paced(no_maintenance_s=lambda profile: profile.timers.no_maintenance_s + profile.limits.timer_tolerance_s / 2),
    ),
)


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
        delay_s = _MOST * self.element.profile.limits.answer_s if slow and not self.element.pdi.takes_commands else 0
        self.waiting.add(delay_s, super().dispatch, telegram)


@variation("slow-answers", along=[_Patient])
class SlowAnswers(Pdi):
    """Takes most of its declared time to answer a version check and an initialisation request."""

    def scp_terminated(self) -> None:
        if isinstance(self.element.receiver, _Patient):
            self.element.receiver.waiting.clear()
        super().scp_terminated()


def _transient(name: str, summary: str, between: Callable[[Feed, Feed], Sequence[Feed]]) -> Deviation:
    """`between` gives the feeds that the lamps pass through from one aspect to the next."""

    class Transient(LampDriver):
        target = Feed()

        @cached_property
        def _passing(self) -> DelayLine:
            return DelayLine(self.element.sequencer)

        def switch(self, feed: Feed) -> None:
            old, self.target = self.target, feed
            if feed != old:
                self._passing.clear()
                # Nothing is lit that darkness, fallback or a loss of supply forbids.
                passed = between(old, feed) if old.luminosity and feed.luminosity else ()
                for number, each in enumerate([*passed, feed]):
                    self._passing.add(number * _TRANSIENT_S, super().switch, each)

    return Deviation(name, summary, (Transient, _SETTLING))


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
