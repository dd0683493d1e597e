"""Legal variations in how lamps are fed and sensed. `Ln` is the reading of Eu.Doc.32 that leaves the choice open."""

from functools import cached_property

from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity, View
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.deviation import Deviation, variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.drivers import LampDriver
from eulynx_reference.head import Feed, Head
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.supervision import Supervision
from eulynx_reference.timing import Timing

_PULSE_S = 0.002
_PULSE_PERIOD_S = 0.23  # no multiple of a cycle or a heartbeat, so that pulses fall anywhere


class _PulsedHead(Head):
    pulse = Feed()

    def view(self) -> View:
        view, lamps = super().view(), self.pulse.lamps - self.feed.lamps - self.broken_lamps
        if not lamps or self.pulse.luminosity in self.broken_luminosities:
            return view
        return view.model_copy(
            update={"lamps": tuple(sorted({*view.lamps, *lamps})), "luminosity": self.pulse.luminosity}
        )


class _PulseSettling(Timing):
    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        super().__init__(profile, boot_s)
        self.settling_s = max(self.settling_s, 0.02)  # a real clock stretches a pulse


@variation("test-pulses", along=[_PulsedHead, _PulseSettling], needs=[needs.optics])
class TestPulses(LampDriver):
    """Tests its dark lamps in turn with a pulse of 2 ms, about four times a second."""

    _luminosity: Luminosity | None = None
    _pulses = 0

    @cached_property
    def _generator(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        self._use(luminosity)
        super().show(aspect, dark, luminosity)

    def show_national_aspect(self) -> None:
        self._use(None)
        super().show_national_aspect()

    def _use(self, luminosity: Luminosity | None) -> None:
        if luminosity != self._luminosity:
            self._luminosity = luminosity
            self._generator.clear()
            self._rest()

    def _rest(self) -> None:
        self._feed(Feed())
        if self._luminosity:
            self._generator.add(_PULSE_PERIOD_S - _PULSE_S, self._pulse)

    def _pulse(self) -> None:
        self._pulses += 1
        if dark := [lamp for lamp in self.element.configuration.lamps if lamp not in self.element.head.feed.lamps]:
            self._feed(Feed(frozenset({dark[self._pulses % len(dark)]}), luminosity=self._luminosity))
        self._generator.add(_PULSE_S, self._rest)

    def _feed(self, pulse: Feed) -> None:
        if isinstance(self.element.head, _PulsedHead):
            self.element.head.pulse = pulse
            self.element.changed()


@variation("national-aspect-needs-luminosity", needs=[needs.lit_national_aspect])
class NationalAspectNeedsLuminosity(Head):
    """Cannot light its national aspect while both luminosities are broken (L17)."""

    @property
    def lit(self) -> frozenset[str]:
        return frozenset() if self.broken_luminosities >= {"day", "night"} else super().lit


class _FeedsStop(LampDriver):
    """Without current in the lamps of the most restrictive aspect, their repair would never be noticed."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        super().show(aspect or self.element.configuration.most_restrictive, dark, luminosity)


def _blind_to_dark_lamps(name: str, summary: str, *, forgets_when_dark: bool) -> Deviation:
    class Blind(Supervision):
        def broken_lamps(self) -> frozenset[str]:
            fed = self.element.head.feed.lamps
            return (self.lamps - fed) | (fed & self.element.head.broken_lamps)

        def before_command(self, command: AspectCommand) -> None:
            super().before_command(command)
            dark = command.dark and self.element.configuration.switchable_dark
            if self.lamps and self.element.behaviour and (forgets_when_dark or not dark):
                self.lamps = frozenset()
                self.element.behaviour.lamp_faults_changed(self.lamps)

    # Of a most restrictive aspect with several lamps, the whole ones would stay lit while it reports no aspect.
    needed = (needs.optics, needs.senses_energised_lamps, needs.one_stop_lamp)
    # A mended lamp of that aspect lights before it is noticed, so noticing and reporting share the time of Eu.LS.734.
    decides = (needs.SENSING, "detection_s", "aspect_report_s")
    parts, configuration = (Blind, _FeedsStop), suffixed("energised")
    return Deviation(name, summary, parts, configuration=configuration, needs=needed, decides=decides)


BLIND = (
    _blind_to_dark_lamps(
        "senses-fed-lamps-and-remembers",
        "Notices a break or a repair only in a lamp that it feeds, and degrades a dark command for an earlier "
        "failure (L18).",
        forgets_when_dark=False,
    ),
    _blind_to_dark_lamps(
        "senses-fed-lamps-and-forgets",
        "Notices a break or a repair only in a lamp that it feeds, and forgets earlier failures at a dark command "
        "(L18).",
        forgets_when_dark=True,
    ),
)
