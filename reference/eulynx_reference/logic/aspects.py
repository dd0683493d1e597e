"""Chooses the aspect: F_Control_Signal_Aspect (Eu.LS.6510) and its part of F_SCI_LS_Receive, for any aspect table."""

from eulynx_model.profile.signal import Aspect, DegradationRule
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.logic.wiring import LogicWiring


class AspectControl:
    def __init__(self, signal: LogicWiring) -> None:
        self.signal = signal
        self.configuration = signal.configuration
        self.most_restrictive = signal.configuration.most_restrictive
        self.current: Aspect | None = None
        self.dark = False
        self.broken: frozenset[str] = frozenset()
        self.required: str | None = None
        self.information: int | None = None

    def command(self, command: AspectCommand) -> None:
        self.dark = command.dark and self.configuration.switchable_dark  # Eu.LS.7521
        # The machine reacts to a change of the required aspect, not to a telegram (L7).
        if (command.aspect, command.information) != (self.required, self.information):
            self.required, self.information = command.aspect, command.information
            self.obey(self.configuration.aspect(command.aspect))

    def obey(self, aspect: Aspect) -> None:
        self.current = self.degraded(aspect)

    def forget_command(self) -> None:
        self.required, self.information, self.dark = None, None, False

    def faults_changed(self, broken: frozenset[str]) -> None:
        if not self.broken or self.broken - broken:  # Eu.LS.6614, 7573 to 7575
            self.required = None
        self.broken = broken
        if self.current is None:
            self.recover()
        elif not self.can_show(self.current):
            self.shown_aspect_failed(self.current)

    def shown_aspect_failed(self, aspect: Aspect) -> None:
        self.current = self.degraded(aspect)

    def recover(self) -> None:
        """Leaves No Signal Aspect after a repair.

        A repair brings back nothing but the most restrictive aspect (Eu.LS.6558).
        """
        self.restrict()

    def restrict(self) -> None:
        self.current = self.degraded(self.most_restrictive)

    def can_show(self, aspect: Aspect) -> bool:
        return not aspect.depends_on & self.broken

    def degraded(self, aspect: Aspect) -> Aspect | None:
        """Returns the first aspect down the chain whose lamps are all whole."""
        while not self.can_show(aspect):
            if aspect.name == self.most_restrictive.name:
                return None
            aspect = self.successor(aspect)
        return aspect

    def successor(self, aspect: Aspect) -> Aspect:
        name = None if self.configuration.degradation == "direct" else self.configured_successor(aspect)  # Eu.LS.6496
        return self.configuration.aspect(name) if name else self.most_restrictive

    def configured_successor(self, aspect: Aspect) -> str | None:
        return next((rule.to for rule in aspect.degradation_rules if self.holds(rule)), aspect.degrades_to)

    def holds(self, rule: DegradationRule) -> bool:
        return rule.lamp in (None, *self.broken) and rule.information in (None, self.information)
