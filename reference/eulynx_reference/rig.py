"""The rig around the reference device. It switches the supply, breaks the heads, and sees them, not the controller."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TypeVar

from eulynx_model.rig import (
    OF_AN_INTERLOCKING,
    OF_ANY_ELEMENT,
    Action,
    Capability,
    Luminosity,
    Mark,
    Observation,
    RigDone,
    RigInfo,
    RigRequest,
    View,
    filament_of,
)
from eulynx_reference.controller import Controller
from eulynx_reference.element import Element

T = TypeVar("T")

# On a simulated clock, a change can follow a mark with no time between them. The mark must not cover it.
_MARK_LAG_S = 1e-6
_PAUSE_S = 0.03
"""A mark that is later than this shows that the machine kept the whole device from running."""


class _Stream:
    def __init__(self, receive: Callable[[Observation | Mark], None], mark_interval_s: float) -> None:
        self._receive = receive
        self._mark_interval_s = mark_interval_s
        self._loop = asyncio.get_running_loop()
        self._sequence = 0
        self._views: dict[str | None, View] = {}
        self._timer = self._loop.call_later(mark_interval_s, self._mark)
        self._time = self._loop.time()

    def show(self, signal: str | None, view: View) -> None:
        if self._views.get(signal) != view:
            self._views[signal], self._time = view, self._loop.time()
            self._send(Observation(sequence=self._sequence, time=self._time, signal=signal, view=view))

    def end(self) -> None:
        self._timer.cancel()

    def _mark(self) -> None:
        now = self._loop.time()
        late_s = now - self._timer.when()
        paused_s = late_s + self._mark_interval_s if late_s > _PAUSE_S else 0  # it may have begun with the last mark
        self._timer = self._loop.call_later(self._mark_interval_s, self._mark)
        self._send(Mark(sequence=self._sequence, time=max(self._time, now - _MARK_LAG_S), paused_s=paused_s))

    def _send(self, message: Observation | Mark) -> None:
        self._sequence += 1
        self._receive(message)


def default_mark_interval_s(simulated: bool) -> float:
    return 0.1 if simulated else 0.02  # Marks are most of the cost of a simulation.


class StreamingRig(ABC):
    """The clock and the streams of a rig."""

    def __init__(self, mark_interval_s: float) -> None:
        self._mark_interval_s = mark_interval_s
        self._streams: list[_Stream] = []

    def now(self) -> float:
        return asyncio.get_running_loop().time()

    def subscribe(self, receive: Callable[[Observation | Mark], None]) -> Callable[[], None]:
        stream = _Stream(receive, self._mark_interval_s)
        self._streams.append(stream)
        self._look()

        def end() -> None:
            stream.end()
            self._streams = [other for other in self._streams if other is not stream]

        return end

    def close(self) -> None:
        while self._streams:
            self._streams.pop().end()

    def _look(self) -> None:
        for stream in self._streams:
            for signal, view in self._views().items():
                stream.show(signal, view)

    @abstractmethod
    def _views(self) -> dict[str | None, View]: ...


class ReferenceRig(StreamingRig):
    """An `eulynx_model.rig.RigBackend` with every capability that a signal's rig can have."""

    def __init__(self, controller: Controller, mark_interval_s: float) -> None:
        super().__init__(mark_interval_s)
        self._controller = controller
        main, *neighbours = controller.elements
        self._elements = {None: main} | {
            element.identity.operational_id: element for element in neighbours if not element.profile.is_generic
        }
        for element in controller.elements:
            element.watchers.append(self._look)

    def info(self) -> RigInfo:
        of_a_signal = tuple(capability for capability in Capability if capability not in OF_AN_INTERLOCKING)
        return RigInfo(
            name="reference",
            capabilities=OF_ANY_ELEMENT if self._controller.profile.is_generic else of_a_signal,
            lamps=tuple(self._elements[None].configuration.lamps_with_national),
            settling_s=self._controller.timing.settling_s,
            calibration=f"The {'supply is' if self._controller.profile.is_generic else 'lamps are'} simulated",
            independent=True,
            hosts_device=True,
        )

    def act(self, request: RigRequest) -> RigDone:
        action = self._prepare(request)
        earliest = self.now()
        sequencer = self._controller.sequencer
        if request.action is Action.POWER_OFF:
            sequencer.interrupt(action)
        else:
            sequencer.post(action)
        sequencer.when_settled(self._look)
        return RigDone(earliest=earliest, latest=self.now())

    def _views(self) -> dict[str | None, View]:
        return {signal: element.head.view() for signal, element in self._elements.items()}

    def _prepare(self, request: RigRequest) -> Callable[[], None]:
        """Changes the heads at once, and returns the input by which the controller learns of the action."""
        element = signal_named(self._elements, request.signal)
        head, action = element.head, request.action
        match action:
            case Action.POWER_ON:
                return self._controller.power_on
            case Action.POWER_OFF:
                return self._controller.power_off
            case Action.LOWER_SUPPLY:
                return self._controller.supply_sags
            case Action.RAISE_SUPPLY:
                return self._controller.supply_surges
            case Action.SPOIL_BASIC_DATA | Action.RESTORE_BASIC_DATA:
                for signal in self._controller.elements:
                    signal.head.basic_data_valid = action is Action.RESTORE_BASIC_DATA
            case Action.RESET:
                return self._controller.reset
            case Action.CLEAR:
                self._clear()
                return self._heads_changed
            case Action.FORCE_FALLBACK | Action.REMOVE_FALLBACK_CAUSE:
                head.fallback_cause = action is Action.FORCE_FALLBACK
            case Action.BREAK_LAMP | Action.MEND_LAMP:
                _mark(head.broken_lamps, lamp := _lamp(element, request.target), action is Action.BREAK_LAMP)
                for filament in _filaments(element, lamp):
                    _mark(head.broken_filaments, filament, action is Action.BREAK_LAMP)
            case Action.BREAK_FILAMENT | Action.MEND_FILAMENT:
                lamp, _ = filament = filament_of(request.target)
                if filament not in (filaments := _filaments(element, lamp)):
                    raise ValueError(f"there is no filament {request.target!r}")
                _mark(head.broken_filaments, filament, action is Action.BREAK_FILAMENT)
                _mark(head.broken_lamps, lamp, filaments <= head.broken_filaments)
            case Action.BREAK_OUTPUT | Action.MEND_OUTPUT:
                if request.target is None or request.target not in element.configuration.outputs:
                    raise ValueError(f"there is no output {request.target!r}")
                _mark(head.broken_outputs, request.target, action is Action.BREAK_OUTPUT)
            case Action.BREAK_LUMINOSITY | Action.MEND_LUMINOSITY:
                _mark(head.broken_luminosities, luminosity_named(request.target), action is Action.BREAK_LUMINOSITY)
        return element.head_changed

    def _clear(self) -> None:
        for element in self._controller.elements:
            element.head.broken_lamps.clear()
            element.head.broken_filaments.clear()
            element.head.broken_outputs.clear()
            element.head.broken_luminosities.clear()
            element.head.fallback_cause = False
            element.head.basic_data_valid = True

    def _heads_changed(self) -> None:
        for element in self._controller.elements:
            element.head_changed()


def signal_named(signals: Mapping[str | None, T], name: str | None) -> T:
    if name not in signals:
        known = ", ".join(filter(None, signals)) or "none"
        raise ValueError(f"there is no neighbour {name!r}; the neighbours are: {known}")
    return signals[name]


def _mark(faults: set[T], target: T, broken: bool) -> None:
    if broken:
        faults.add(target)
    else:
        faults.discard(target)


def _lamp(element: Element, target: str | None) -> str:
    configuration = element.configuration
    lamps = {*configuration.lamps, *(configuration.fallback_lamps or ()), *(configuration.unpowered_lamps or ())}
    if target is None or target not in lamps:
        raise ValueError(f"there is no lamp {target!r}; the lamps are: {', '.join(sorted(lamps)) or 'none'}")
    return target


def _filaments(element: Element, lamp: str) -> set[tuple[str, int]]:
    return {(lamp, number + 1) for number in range(element.configuration.filaments.get(lamp, 0))}


def luminosity_named(target: str | None) -> Luminosity:
    if target not in ("day", "night"):
        raise ValueError(f"there is no luminosity {target!r}; choose day or night")
    return "day" if target == "day" else "night"
