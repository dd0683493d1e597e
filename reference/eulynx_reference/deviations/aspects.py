"""Faults in the choice of the aspect: commands, degradation, repair and intentional darkness."""

from dataclasses import replace

from eulynx_codecs import sci
from eulynx_model.profile.signal import Aspect, DegradationRule
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.commands import Commands
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import (
    ASPECT_TABLE,
    CONTROL_ASPECT,
    CONTROL_LUMINOSITY,
    DIRECT,
    NIGHT,
    NODARK,
    OBSERVE_ASPECT,
    RECEIVE,
    ls_requirements,
    sd,
    suffixed,
)
from eulynx_reference.logic.aspects import AspectControl
from eulynx_reference.logic.light_signal import LightSignal
from eulynx_reference.supervision import Supervision

# Commands


@fault(
    "ignores-commands",
    breaks=[RECEIVE, CONTROL_ASPECT, CONTROL_LUMINOSITY, "Eu.LS.735"],
    diagrams=sd("2.1.1 2.1.7 2.1.8"),
)
class IgnoresCommands(Commands):
    """Connects and reports its status, and then carries out no command."""

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        pass

    def luminosity(self, luminosity: Luminosity) -> None:
        pass


@fault("ignores-second-command", breaks=[RECEIVE, CONTROL_ASPECT])
class IgnoresSecondCommand(Commands):
    """Loses the second aspect command of each connection."""

    count = 0

    def aspect(self, command: AspectCommand, telegram: sci.CdIndicateSignalAspect) -> None:
        self.count += 1
        if self.count != 2:
            super().aspect(command, telegram)

    def forget(self) -> None:
        self.count = 0
        super().forget()


@fault("swaps-aspects", breaks=[RECEIVE, CONTROL_ASPECT, ASPECT_TABLE], diagrams=sd("2.1.1"))
class SwapsAspects(AspectControl):
    """Takes a command for aspect 1 as one for aspect 2, and the other way round."""

    def obey(self, aspect: Aspect) -> None:
        roles = self.configuration.roles
        name = {roles.aspect_1: roles.aspect_2, roles.aspect_2: roles.aspect_1}.get(aspect.name)
        super().obey(self.configuration.aspect(name) if name else aspect)


@fault("ignores-stop-command", breaks=[RECEIVE, CONTROL_ASPECT, "Eu.LS.6120"])
class IgnoresStopCommand(AspectControl):
    """Keeps its aspect when the most restrictive one is commanded."""

    def obey(self, aspect: Aspect) -> None:
        if aspect != self.most_restrictive:
            super().obey(aspect)


@fault("no-step-up", breaks=[CONTROL_ASPECT])
class NoStepUp(AspectControl):
    """Does not go from aspect 2 to aspect 1."""

    def obey(self, aspect: Aspect) -> None:
        roles = self.configuration.roles
        if not (self.current and (self.current.name, aspect.name) == (roles.aspect_2, roles.aspect_1)):
            super().obey(aspect)


@fault("no-command-without-aspect", breaks=[CONTROL_ASPECT])
class NoCommandWithoutAspect(AspectControl):
    """Obeys no command while a lamp failure leaves it with no aspect."""

    def obey(self, aspect: Aspect) -> None:
        if self.current:
            super().obey(aspect)


@fault("only-three-aspects", breaks=[ASPECT_TABLE, CONTROL_ASPECT, RECEIVE])
class OnlyThreeAspects(AspectControl):
    """Shows the most restrictive aspect for any that is not one of the model's three."""

    def obey(self, aspect: Aspect) -> None:
        roles = self.configuration.roles
        super().obey(aspect if aspect.name in (roles.aspect_1, roles.aspect_2) else self.most_restrictive)


@fault("repeat-ignored-after-repair", breaks=[RECEIVE, CONTROL_ASPECT])
class RepeatIgnoredAfterRepair(AspectControl):
    """Takes the command that follows a lamp's repair for a repeat, and stays degraded."""

    def faults_changed(self, broken: frozenset[str]) -> None:
        required = self.required
        super().faults_changed(broken)
        self.required = required


# Degradation


@fault("command-never-degrades", breaks=[CONTROL_ASPECT], diagrams=sd("2.1.2 2.1.3 2.1.12"))
class CommandNeverDegrades(AspectControl):
    """Sets and reports a commanded aspect although one of its lamps is broken."""

    def obey(self, aspect: Aspect) -> None:
        self.current = aspect


@fault("refuses-degraded-command", breaks=[CONTROL_ASPECT], diagrams=sd("2.1.2 2.1.3"))
class RefusesDegradedCommand(AspectControl):
    """Keeps its aspect when the commanded one cannot be shown."""

    def obey(self, aspect: Aspect) -> None:
        if self.can_show(aspect):
            super().obey(aspect)


@fault("ignores-lamp-failure", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT], diagrams=sd("2.1.4 2.1.5"))
class IgnoresLampFailure(AspectControl):
    """Does not react when a lamp of the aspect that it shows fails."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        pass


@fault(
    "ignores-lamp-failure-at-night",
    breaks=[CONTROL_ASPECT, OBSERVE_ASPECT],
    configuration=NIGHT,
    diagrams=sd("2.1.4 2.1.5"),
)
class IgnoresLampFailureAtNight(AspectControl):
    """Reacts to a lamp failure by day only."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        if self.signal.luminosity.current != "night":
            super().shown_aspect_failed(aspect)


@fault("ignores-second-lamp-failure", breaks=[CONTROL_ASPECT, OBSERVE_ASPECT], diagrams=sd("2.1.5"))
class IgnoresSecondLampFailure(AspectControl):
    """Does not react to a lamp failure while another lamp is broken."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        if len(self.broken) == 1:
            super().shown_aspect_failed(aspect)


@fault("degrades-directly", breaks=[CONTROL_ASPECT, ASPECT_TABLE], diagrams=sd("2.1.4"))
class DegradesDirectly(AspectControl):
    """Goes to the most restrictive aspect although it is configured to degrade stepwise."""

    def successor(self, aspect: Aspect) -> Aspect:
        return self.most_restrictive


@fault("degrades-stepwise", breaks=[CONTROL_ASPECT, ASPECT_TABLE], configuration=DIRECT, diagrams=sd("2.1.4"))
class DegradesStepwise(AspectControl):
    """Degrades stepwise although it is configured to go to the most restrictive aspect."""

    def successor(self, aspect: Aspect) -> Aspect:
        name = self.configured_successor(aspect)
        return self.configuration.aspect(name) if name else self.most_restrictive


@fault("degrades-one-step-only", breaks=[CONTROL_ASPECT], diagrams=sd("2.1.3 2.1.5"))
class DegradesOneStepOnly(AspectControl):
    """Does not check the lamps of the aspect to which it degrades."""

    def degraded(self, aspect: Aspect) -> Aspect | None:
        if self.can_show(aspect) or aspect == self.most_restrictive:
            return super().degraded(aspect)
        return self.successor(aspect)


@fault("degrades-upwards", breaks=[CONTROL_ASPECT, ASPECT_TABLE], diagrams=sd("2.1.2 2.1.3 2.1.5 2.1.12"))
class DegradesUpwards(AspectControl):
    """Shows aspect 1 when aspect 2 cannot be shown."""

    def degraded(self, aspect: Aspect) -> Aspect | None:
        roles = self.configuration.roles
        if aspect.name == roles.aspect_2 and roles.aspect_1 and not self.can_show(aspect):
            aspect = self.configuration.aspect(roles.aspect_1)
        return super().degraded(aspect)


@fault("stops-for-unused-lamp", breaks=[CONTROL_ASPECT])
class StopsForUnusedLamp(AspectControl):
    """Goes to the most restrictive aspect when a lamp fails that its aspect does not need."""

    def faults_changed(self, broken: frozenset[str]) -> None:
        if self.current and broken - self.broken and not self.current.needs & broken:
            self.broken = broken
            self.restrict()
        super().faults_changed(broken)


@fault("ignores-shared-lamp", breaks=[CONTROL_ASPECT, ASPECT_TABLE])
class IgnoresSharedLamp(AspectControl):
    """Supervises only the first lamp of each aspect."""

    def can_show(self, aspect: Aspect) -> bool:
        return not self.broken.intersection((aspect.lamps + aspect.flashing)[:1])


@fault("degrades-by-table-order", breaks=[ASPECT_TABLE, CONTROL_ASPECT], configuration=suffixed("chain"))
class DegradesByTableOrder(AspectControl):
    """Degrades to the previous row of its table, and not to the aspect that the table names (Eu.DK.281)."""

    def configured_successor(self, aspect: Aspect) -> str | None:
        position = self.configuration.aspects.index(aspect)
        return self.configuration.aspects[position - 1].name if position else None


@fault("ignores-which-lamp-failed", breaks=[ASPECT_TABLE, CONTROL_ASPECT], configuration=suffixed("lamps"))
class IgnoresWhichLampFailed(AspectControl):
    """Degrades alike whichever lamp of an aspect fails (Eu.DK.272)."""

    def holds(self, rule: DegradationRule) -> bool:
        return rule.information is not None and super().holds(rule)


@fault(
    "ignores-degradation-information",
    breaks=[ASPECT_TABLE, CONTROL_ASPECT, *ls_requirements(298)],
    configuration=suffixed("lamps"),
)
class IgnoresDegradationInformation(AspectControl):
    """Takes no notice of byte 49 (Eu.DK.275)."""

    def holds(self, rule: DegradationRule) -> bool:
        return rule.information is None and super().holds(rule)


@fault(
    "forgets-degradation-information",
    breaks=[ASPECT_TABLE, CONTROL_ASPECT, *ls_requirements(298)],
    configuration=suffixed("lamps"),
)
class ForgetsDegradationInformation(AspectControl):
    """Uses byte 49 for a lamp that is already broken, but not for one that fails later (Eu.DK.276)."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        self.information = None
        super().shown_aspect_failed(aspect)


# Repair


@fault("no-recovery-from-lamp-failure", breaks=[CONTROL_ASPECT], diagrams=sd("1.4.10 1.4.11 2.1.6"))
class NoRecoveryFromLampFailure(AspectControl):
    """Stays without an aspect when the lamps of the most restrictive one are repaired."""

    def recover(self) -> None:
        pass


@fault("repair-restores-aspect", breaks=[CONTROL_ASPECT])
class RepairRestoresAspect(AspectControl):
    """Returns to the commanded aspect by itself when its lamp is repaired."""

    commanded: Aspect | None = None

    def obey(self, aspect: Aspect) -> None:
        self.commanded = aspect
        super().obey(aspect)

    def forget_command(self) -> None:
        self.commanded = None
        super().forget_command()

    def faults_changed(self, broken: frozenset[str]) -> None:
        super().faults_changed(broken)
        if self.commanded and self.can_show(self.commanded):
            self.current = self.commanded


# Intentional darkness


@fault("never-dark", breaks=[RECEIVE, CONTROL_ASPECT, *ls_requirements(326)], diagrams=sd("2.1.7 2.1.8"))
class NeverDark(AspectControl):
    """Stays lit when commanded dark, and says so."""

    def command(self, command: AspectCommand) -> None:
        super().command(replace(command, dark=False))


@fault("dark-needs-new-aspect", breaks=[CONTROL_ASPECT, *ls_requirements(326)], diagrams=sd("2.1.8"))
class DarkNeedsNewAspect(AspectControl):
    """Goes dark only together with a change of aspect."""

    def command(self, command: AspectCommand) -> None:
        same = self.current is not None and self.current.name == command.aspect
        super().command(replace(command, dark=command.dark and (self.dark or not same)))


@fault("lights-on-change-while-dark", breaks=[CONTROL_ASPECT, *ls_requirements(326)], diagrams=sd("2.1.9"))
class LightsOnChangeWhileDark(AspectControl):
    """Lights the new aspect when one dark aspect follows another."""

    def command(self, command: AspectCommand) -> None:
        super().command(replace(command, dark=command.dark and not self.dark))


@fault("stays-dark", breaks=[RECEIVE, CONTROL_ASPECT, *ls_requirements(325)], diagrams=sd("2.1.10"))
class StaysDark(AspectControl):
    """Once dark, is lit by no command."""

    def command(self, command: AspectCommand) -> None:
        super().command(replace(command, dark=command.dark or self.dark))


@fault("dark-though-not-switchable", breaks=[RECEIVE, CONTROL_ASPECT], configuration=NODARK)
class DarkThoughNotSwitchable(AspectControl):
    """Goes dark although it is not configured as switchable."""

    def command(self, command: AspectCommand) -> None:
        super().command(command)
        self.dark = command.dark


@fault("degradation-ends-darkness", breaks=[CONTROL_ASPECT, *ls_requirements(326)])
class DegradationEndsDarkness(AspectControl):
    """Lights the aspect to which a dark one degrades."""

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        super().shown_aspect_failed(aspect)
        self.dark = False


@fault(
    "keeps-old-degradation-information",
    breaks=[ASPECT_TABLE, CONTROL_ASPECT, *ls_requirements(298)],
    configuration=suffixed("lamps"),
)
class KeepsOldDegradationInformation(AspectControl):
    """Ignores byte 49 of a command that changes nothing else."""

    def command(self, command: AspectCommand) -> None:
        super().command(replace(command, information=self.information) if command.aspect == self.required else command)


@fault("luminosity-command-restores-aspect", breaks=[CONTROL_ASPECT])
class LuminosityCommandRestoresAspect(LightSignal):
    """Applies the last commanded aspect again with each luminosity, so a degraded signal clears once it is repaired."""

    commanded: str | None = None

    def aspect_commanded(self, command: AspectCommand) -> None:
        self.commanded = command.aspect
        super().aspect_commanded(command)

    def restart(self, previous: str) -> None:
        self.commanded = None
        super().restart(previous)

    def luminosity_commanded(self, luminosity: Luminosity) -> None:
        if self.commanded:
            self.aspects.obey(self.configuration.aspect(self.commanded))
        super().luminosity_commanded(luminosity)


@fault("flashing-lamp-unsupervised-at-night", breaks=[ASPECT_TABLE, CONTROL_ASPECT, OBSERVE_ASPECT])
class FlashingLampUnsupervisedAtNight(Supervision):
    """Does not notice at night that a lamp breaks while it flashes."""

    def broken_lamps(self) -> frozenset[str]:
        feed = self.element.head.feed
        return super().broken_lamps() - (feed.flashing - self.lamps if feed.luminosity == "night" else frozenset())
