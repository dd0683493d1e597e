"""Legal variations in the steps by which a device gets from one state to the next."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import permutations

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType
from eulynx_model.profile import Profile
from eulynx_reference.controller import controller_of
from eulynx_reference.deviation import variation
from eulynx_reference.deviations import needs
from eulynx_reference.deviations.passing import PassingDriver
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.drivers import LampDriver, OutputDriver
from eulynx_reference.head import Feed
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState
from eulynx_reference.timing import Timing
from eulynx_transport.rasta.outbox import Queued
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.rasta.states import CONNECTED

_STEP_S = 0.15
_STEPPING = (needs.TRANSIENT, "aspect_s", "aspect_report_s")


def _one_signal(profile: Profile) -> bool:
    return not profile.neighbours


def _indicator_makes_no_other_aspect(profile: Profile) -> bool:
    """Tells whether an early or late speed indicator makes only aspects that are declared harmless on that way."""
    aspects = profile.signal.aspects
    return not any(
        bare.name not in mixture.no_more_permissive_than
        and any(speed in other.needs for other in aspects if other is not mixture)
        for bare, mixture in permutations(aspects, 2)
        for speed in mixture.needs - bare.needs
        if speed.startswith("speed") and mixture.needs == bare.needs | {speed}
    )


class _ReportsAfterTheStep(Timing):
    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        super().__init__(profile, boot_s)
        self.aspect_report_s = max(self.aspect_report_s, _STEP_S + 0.02)


class _Stepping(PassingDriver):
    def is_commanded_change(self, old: Feed, new: Feed) -> bool:
        element = self.element
        sound = element.essential.state is EssentialState.OPERATIONAL and not element.head.broken_lamps
        return sound and old.lamps != new.lamps


@variation(
    "speed-indicator-brackets-aspect",
    configuration=suffixed("bare"),
    along=[_ReportsAfterTheStep],
    needs=[needs.optics, needs.senses_all_lamps, _indicator_makes_no_other_aspect],
    decides=_STEPPING,
)
class SpeedIndicatorBracketsAspect(_Stepping):
    """Lights a speed indicator 150 ms before its aspect, and puts it out 150 ms after: the safe order."""

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        speeds = frozenset(lamp for lamp in old.steady ^ new.steady if lamp.startswith("speed"))
        if not self.is_commanded_change(old, new) or len(speeds) != 1:
            return super().between(old, new)
        base = old if speeds <= new.steady else new
        return [(replace(base, steady=base.steady | speeds), _STEP_S)]


@variation(
    "changes-by-way-of-stop",
    along=[_ReportsAfterTheStep],
    needs=[needs.optics, needs.senses_all_lamps],
    decides=_STEPPING,
)
class ChangesByWayOfStop(_Stepping):
    """Shows the most restrictive aspect for 150 ms between two commanded permissive ones."""

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        stop = self.element.configuration.most_restrictive.needs
        if self.is_commanded_change(old, new) and stop not in (old.lamps, new.lamps):
            return [(Feed(stop, luminosity=new.luminosity), _STEP_S)]
        return super().between(old, new)


@variation("default-luminosity-before-stop", needs=[needs.optics], decides=[needs.TRANSIENT, "connection_loss_s"])
class DefaultLuminosityBeforeStop(PassingDriver):
    """When a connection ends, returns to the default luminosity 80 ms before it leaves the permissive aspect."""

    def between(self, old: Feed, new: Feed) -> Sequence[tuple[Feed, float]]:
        if self.element.essential.state.initialising and old.lamps != new.lamps and old.luminosity != new.luminosity:
            return [(replace(old, luminosity=new.luminosity), 0.08)]
        return super().between(old, new)


@variation("lights-late-in-booting", needs=[needs.optics, needs.senses_all_lamps], decides=[needs.TRANSIENT])
class LightsLateInBooting(LampDriver):
    """Feeds no lamp for the first three quarters of its boot time after the supply comes."""

    _wanted = Feed()
    _alive = False
    _waking = False

    @cached_property
    def _start(self) -> DelayLine:
        return DelayLine(self.element.sequencer, hardware=True)

    def switch(self, feed: Feed) -> None:
        self._wanted = feed
        state = self.element.essential.state
        if state is EssentialState.NO_OPERATING_VOLTAGE:
            self._start.clear()
            self._alive = self._waking = False
            super().switch(feed)
        elif self._alive or state is not EssentialState.BOOTING:
            self._wake()
        elif not self._waking:
            self._waking = True
            self._start.add(0.75 * self.element.timing.boot_s, self._wake)

    def _wake(self) -> None:
        self._alive = True
        super().switch(self._wanted)


@variation(
    "outputs-break-before-make",
    configuration=suffixed("outputs"),
    needs=[needs.outputs],
    decides=["indicator_s", "eurobalise_s", "legacy_s"],
)
class OutputsBreakBeforeMake(OutputDriver):
    """Gives its outputs their most restrictive values for 100 ms before each new permissive value."""

    @cached_property
    def _targets(self) -> dict[str, dict[str, str]]:
        return {}

    @cached_property
    def _relays(self) -> dict[str, DelayLine]:
        return {kind: DelayLine(self.element.sequencer, hardware=True) for kind in self._stages}

    def switch(self, kind: str, values: dict[str, str]) -> None:
        if values == self._targets.get(kind):
            return
        self._targets[kind] = values
        self._relays[kind].clear()
        configuration = self.element.configuration
        outputs = configuration.most_restrictive.outputs
        safe = {name: value for name, value in outputs.items() if configuration.outputs[name] == kind}
        if values and values != safe:
            super().switch(kind, safe)
            self._relays[kind].add(0.1, super().switch, kind, values)
        else:
            super().switch(kind, values)


@variation("drops-unknown-aspect", suite="pdi")
class DropsUnknownAspect(Receiver):
    """Silently drops a command for an aspect that it does not have."""

    def aspect_command(self, telegram: sci.CdIndicateSignalAspect) -> None:
        if self.aspect_of(bytes(telegram.vector)):
            super().aspect_command(telegram)


class _RenewsLink(Pdi):
    def renew_link(self) -> None:
        controller = controller_of(self.element)

        def renew() -> None:  # the device runs on, and so does its TCP
            if controller.connection.offered:
                controller.connection.link.close()
                controller.connection.link.open()
                controller.sequencer.post(controller.scp_terminated)

        controller.sequencer.post(renew)


@variation("ends-link-after-close", needs=[_one_signal, needs.server])
class EndsLinkAfterClose(_RenewsLink):
    """Ends the safe connection when the interlocking has closed the PDI connection (Eu.DK.539)."""

    def close(self, reason: sci.CloseReason) -> None:
        active = self.state.active
        super().close(reason)
        if active and not self.state.active:
            self.renew_link()


@variation("ends-link-after-reset-pdi", needs=[_one_signal, needs.server])
class EndsLinkAfterResetPdi(_RenewsLink):
    """Ends the safe connection once it has sent Msg_Reset_PDI (Eu.DK.539)."""

    def error(self, reason: sci.ResetReason) -> None:
        active = self.state.active
        super().error(reason)
        if active:
            self.renew_link()


@variation("rasta-heartbeats-on-a-grid")
class HeartbeatsOnAGrid(SafetyLayer):
    """Sends a heartbeat every Th, whatever else it has sent in between."""

    def _transmit(self, item: Queued, payload: bytes) -> None:
        due = self.th_ends
        super()._transmit(item, payload)
        if item.type is PduType.DATA and self.state in CONNECTED:
            self.th_ends = min(self.th_ends, due)


@variation("rasta-coarse-clock")
class CoarseClock(SafetyLayer):
    """Its timestamps move in steps of 50 ms, so that several PDUs carry the same one."""

    def timestamp(self, now: float) -> int:
        return super().timestamp(now) // 50 * 50
