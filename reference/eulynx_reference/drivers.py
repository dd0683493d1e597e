"""The output stages: they turn the aspect that the logic has set into lamp current and output values."""

from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.head import Feed
from eulynx_reference.scheduling import DelayLine
from eulynx_reference.states import EssentialState
from eulynx_reference.wiring import Wiring


class LampDriver:
    def __init__(self, element: Wiring) -> None:
        self.element = element

    def show(self, aspect: Aspect | None, dark: bool, luminosity: Luminosity | None) -> None:
        if aspect is None or dark or luminosity is None:
            self.switch(Feed())
        else:
            self.switch(Feed(frozenset(aspect.lamps), frozenset(aspect.flashing), luminosity))

    def show_national_aspect(self) -> None:
        configuration = self.element.configuration
        powered = self.element.essential.state is not EssentialState.NO_OPERATING_VOLTAGE
        lamps = configuration.fallback_lamps if powered else configuration.unpowered_lamps
        self.switch(Feed(frozenset(lamps or ())))

    def switch(self, feed: Feed) -> None:
        if self.element.configuration.optics:
            self.element.head.feed = feed
            self.element.supervision.feed_changed()
            self.element.changed()


class OutputDriver:
    """Makes indicators, Eurobalises and legacy train protection follow aspect and route (Eu.LS.6124, 6127)."""

    def __init__(self, element: Wiring) -> None:
        self.element = element
        self._stages = {kind: DelayLine(element.sequencer) for kind in ("indicator", "eurobalise", "legacy")}

    def follow(self, aspect: Aspect | None, route: int | None) -> None:
        values = self.values(aspect, route)
        kinds, timing = self.element.configuration.outputs, self.element.timing
        delays = {"indicator": timing.indicator_s, "eurobalise": timing.eurobalise_s, "legacy": timing.legacy_s}
        for kind, stage in self._stages.items():
            stage.add(delays[kind], self.switch, kind, {name: values[name] for name in values if kinds[name] == kind})

    def values(self, aspect: Aspect | None, route: int | None) -> dict[str, str]:
        if aspect is None:
            return dict(self.element.configuration.most_restrictive.outputs)
        return aspect.outputs | next((rule.outputs for rule in aspect.route_rules if rule.route == route), {})

    def switch(self, kind: str, values: dict[str, str]) -> None:
        head, kinds = self.element.head, self.element.configuration.outputs
        head.outputs = {name: value for name, value in head.outputs.items() if kinds.get(name, kind) != kind} | values
        self.element.changed()

    def switch_off(self) -> None:
        for kind, stage in self._stages.items():
            stage.clear()
            self.switch(kind, {})
