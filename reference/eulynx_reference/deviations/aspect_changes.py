"""Faults that show only from one permissive aspect to another, or only in the other luminosity."""

from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import ASPECT_TABLE, CONTROL_ASPECT, OBSERVE_ASPECT, REPORT
from eulynx_reference.drivers import LampDriver
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.reporting import Indication, Reporting
from eulynx_reference.supervision import Supervision


@fault("ignores-change-within-colour", breaks=[CONTROL_ASPECT, ASPECT_TABLE])
class IgnoresChangeWithinColour(AspectControl):
    """Takes a command for no change if the new aspect needs a lamp that is flashing now."""

    def obey(self, aspect: Aspect) -> None:
        shown = self.current
        if not (shown and shown != aspect and self.can_show(shown) and aspect.needs.intersection(shown.flashing)):
            super().obey(aspect)


@fault("keeps-flashing", breaks=[CONTROL_ASPECT, ASPECT_TABLE])
class KeepsFlashing(LampDriver):
    """Goes on flashing a lamp that the next aspect needs steadily lit."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        if aspect and (stuck := self.element.head.feed.flashing.intersection(aspect.lamps)):
            steady = tuple(lamp for lamp in aspect.lamps if lamp not in stuck)
            aspect = aspect.model_copy(update={"lamps": steady, "flashing": (*aspect.flashing, *stuck)})
        super().show(aspect, dark, luminosity)


@fault("does-not-flash-in-other-luminosity", breaks=[CONTROL_ASPECT, ASPECT_TABLE])
class DoesNotFlashInOtherLuminosity(LampDriver):
    """Lights flashing lamps steadily in the luminosity that is not its default."""

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        if aspect and luminosity == self.element.configuration.other_luminosity:
            aspect = aspect.model_copy(update={"lamps": (*aspect.lamps, *aspect.flashing), "flashing": ()})
        super().show(aspect, dark, luminosity)


@fault("no-report-leaving-flashing", breaks=[REPORT, OBSERVE_ASPECT, "Eu.LS.734"])
class NoReportLeavingFlashing(Reporting):
    """Does not report a change from an aspect that flashes to another permissive one, unless a lamp has failed."""

    def indication_changed(self, previous: Indication) -> None:
        table, aspect = self.signal.configuration, self.indication.aspect
        flashed = previous.aspect and table.aspect(previous.aspect).flashing
        if (
            not flashed
            or aspect in (previous.aspect, table.roles.most_restrictive)
            or aspect != self.signal.aspects.required
        ):
            super().indication_changed(previous)


@fault("supervises-only-in-default-luminosity", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT, ASPECT_TABLE])
class SupervisesOnlyInDefaultLuminosity(Supervision):
    """Misses the failure of a lamp that only aspects without a role need, in the other luminosity."""

    def broken_lamps(self) -> frozenset[str]:
        table, broken = self.element.configuration, super().broken_lamps()
        of_roles = {lamp for _, name in table.roles if name for lamp in table.aspect(name).needs}
        return broken & of_roles if self.element.head.feed.luminosity == table.other_luminosity else broken
