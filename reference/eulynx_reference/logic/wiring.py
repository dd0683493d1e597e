"""Says what the three parts of the Light Signal logic may read of each other. `LightSignal` composes them."""

from typing import Protocol

from eulynx_model.profile.signal import Aspect, Signal
from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import Outputs
from eulynx_reference.scheduling import Sequencer


class AspectState(Protocol):
    current: Aspect | None
    required: str | None
    dark: bool


class LuminosityState(Protocol):
    current: Luminosity | None
    required: Luminosity | None


class LogicWiring(Protocol):
    configuration: Signal
    outputs: Outputs
    sequencer: Sequencer
    state: str

    @property
    def aspects(self) -> AspectState: ...
    @property
    def luminosity(self) -> LuminosityState: ...
    @property
    def operational(self) -> bool: ...
    @property
    def aspect(self) -> Aspect | None: ...
