"""The signal outside the controller: lamps and output channels, their faults, and what can be seen of them."""

from dataclasses import dataclass

from eulynx_model.rig import Luminosity, View


@dataclass(frozen=True, slots=True)
class Feed:
    """The current that the controller sends to the lamps."""

    steady: frozenset[str] = frozenset()
    flashing: frozenset[str] = frozenset()
    luminosity: Luminosity | None = None
    """None for the national aspect: it has a circuit of its own, which no luminosity fault affects."""

    @property
    def lamps(self) -> frozenset[str]:
        return self.steady | self.flashing


class Head:
    def __init__(self) -> None:
        self.feed = Feed()
        self.outputs: dict[str, str] = {}
        self.broken_lamps: set[str] = set()
        self.broken_filaments: set[tuple[str, int]] = set()
        self.changed_over: frozenset[str] = frozenset()
        """The lamps whose auxiliary filament the controller feeds."""
        self.broken_outputs: set[str] = set()
        self.broken_luminosities: set[Luminosity] = set()
        self.fallback_cause = False
        self.basic_data_valid = True

    @property
    def lit(self) -> frozenset[str]:
        if self.feed.luminosity in self.broken_luminosities:
            return frozenset()
        return self.feed.lamps - self.broken_lamps - (self.without_main_filament - self.changed_over)

    @property
    def without_main_filament(self) -> frozenset[str]:
        return frozenset(lamp for lamp, number in self.broken_filaments if number == 1)

    def view(self) -> View:
        lit = self.lit
        return View(
            lamps=tuple(sorted(self.feed.steady & lit)),
            flashing=tuple(sorted(self.feed.flashing & lit)),
            luminosity=self.feed.luminosity if lit else None,
            outputs={name: value for name, value in sorted(self.outputs.items()) if name not in self.broken_outputs},
        )
