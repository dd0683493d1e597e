"""Faults and variations in the supervision of filaments and of output channels."""

from eulynx_model.profile import Profile
from eulynx_reference.deviation import fault, variation
from eulynx_reference.deviations.terms import suffixed
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.supervision import Supervision

_BREAKS = ("Eu.LS.6510", "Eu.LS.6091")
_FILAMENTS = suffixed("filaments")


def _has_filaments(profile: Profile) -> bool:
    return bool(profile.signal.filaments)


@fault("no-filament-changeover", breaks=_BREAKS, configuration=_FILAMENTS)
class NoChangeover(Supervision):
    """Goes on feeding a broken main filament, so the lamp stays dark and is reported as lit."""

    def change_over(self) -> None:
        pass


@fault("degrades-on-one-filament", breaks=_BREAKS, configuration=_FILAMENTS)
class DegradesOnOneFilament(Supervision):
    """Takes a lamp for broken although one of its filaments is whole."""

    def broken_lamps(self) -> frozenset[str]:
        return super().broken_lamps() | {lamp for lamp, _ in self.element.head.broken_filaments}


@fault("auxiliary-filament-unsupervised", breaks=_BREAKS, configuration=_FILAMENTS)
class AuxiliaryUnsupervised(Supervision):
    """Misses the failure of a lamp that burns on its auxiliary filament."""

    def broken_lamps(self) -> frozenset[str]:
        return super().broken_lamps() - self.element.head.changed_over


@fault("indicator-unsupervised", breaks=_BREAKS, configuration=_FILAMENTS)
class IndicatorUnsupervised(Supervision):
    """Keeps an aspect whose indicator has failed."""

    def broken_outputs(self) -> frozenset[str]:
        return frozenset()


@variation("slow-filament-changeover", configuration=_FILAMENTS, needs=[_has_filaments], about_time=True)
class SlowChangeover(Supervision):
    """Leaves a lamp dark for a third of the time for fault detection more, before its auxiliary filament lights."""

    def change_over(self) -> None:
        delay_s = self.element.profile.limits.fault_detection_s / 3
        DelayLine(self.element.sequencer, hardware=True).add(delay_s, super().change_over)
