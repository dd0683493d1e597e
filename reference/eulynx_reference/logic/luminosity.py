"""Chooses the luminosity: F_Control_Luminosity (Eu.LS.6669) and its part of F_SCI_LS_Receive."""

from eulynx_model.rig import Luminosity
from eulynx_reference.logic.wiring import LogicWiring


def other(luminosity: Luminosity) -> Luminosity:
    return "night" if luminosity == "day" else "day"


class LuminosityControl:
    def __init__(self, signal: LogicWiring) -> None:
        configuration = signal.configuration
        self.signal = signal
        self.default = configuration.default_luminosity
        self.changeable = configuration.luminosity_changeable or not configuration.optics  # Eu.LS.6852
        self.current: Luminosity | None = None
        self.required: Luminosity | None = None
        self.broken: frozenset[Luminosity] = frozenset()

    def restart(self) -> None:
        self.choose(self.default)

    def command(self, luminosity: Luminosity) -> None:
        self.required = luminosity
        if self.current and self.changeable and luminosity not in self.broken:  # Eu.LS.6727, 6728
            self.current = luminosity

    def forget_command(self) -> None:
        self.required = None

    def faults_changed(self, broken: frozenset[Luminosity]) -> None:
        before, self.broken = self.broken, broken
        if self.current is None:
            if self.signal.operational and before - broken:
                self.recover(before - broken)
        elif self.current in broken:
            self.set_luminosity_failed(self.current)
        if not before or before - broken:  # Eu.LS.7269, 7571, 7572
            self.required = None

    def set_luminosity_failed(self, luminosity: Luminosity) -> None:
        self.choose(luminosity)

    def recover(self, repaired: frozenset[Luminosity]) -> None:
        """Takes a repaired luminosity into use. Whichever is repaired first is used, and kept (Eu.LS.7954, 7955)."""
        if self.changeable or self.default in repaired:
            self.choose(self.default)

    def choose(self, preferred: Luminosity) -> None:
        candidates = (preferred, other(preferred)) if self.changeable else (preferred,)
        self.current = next((candidate for candidate in candidates if candidate not in self.broken), None)
        if self.current is None:
            self.none_left()

    def none_left(self) -> None:
        """Falls back, since no luminosity works.

        While operational, the interlocking is told instead (Eu.LS.6704, 6724 against 6705, 6712, 6888).
        """
        if not self.signal.operational:
            self.signal.outputs.sil_not_fulfilled()
