"""The boundary of the Light Signal logic: the six machines of Eu.Doc.32, which another object may stand in for.

The device makes a new behaviour at each power-on, and when a new configuration is installed. It then tells it of
the faults that it has noticed, of BOOTING, and of any later state. Inputs come one at a time and never during an
output: what an output causes arrives after the running input has returned.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from eulynx_model.profile.signal import Signal
from eulynx_model.rig import Luminosity


@dataclass(frozen=True, slots=True)
class AspectCommand:
    """A valid Cd_Indicate_Signal_Aspect, with the aspect's name in the configuration."""

    aspect: str
    dark: bool = False
    information: int | None = None
    route: int | None = None


class Behaviour(Protocol):
    def essential_state_changed(self, state: str) -> None:
        """Takes d51: NO_OPERATING_VOLTAGE, BOOTING, INITIALISING, OPERATIONAL or FALLBACK_MODE."""

    def pdi_state_changed(self, state: str) -> None:
        """Takes d50: a value of `eulynx_reference.states.PdiState`."""

    def aspect_commanded(self, command: AspectCommand) -> None: ...

    def luminosity_commanded(self, luminosity: Luminosity) -> None: ...

    def lamp_faults_changed(self, broken: frozenset[str]) -> None: ...

    def luminosity_faults_changed(self, broken: frozenset[Luminosity]) -> None: ...

    def start_status_report(self) -> None: ...


class Outputs(Protocol):
    """Takes what a behaviour drives and reports.

    Aspects go by name, and None is No Signal Aspect. All that one input drives reaches the lamps together.
    """

    def drive(self, aspect: str | None, dark: bool, luminosity: Luminosity | None) -> None:
        """Sets the aspect and the luminosity. With no luminosity (Undefined), nothing is lit."""

    def drive_national_aspect(self) -> None: ...

    def when_proved(self, step: Callable[[], object]) -> None:
        """Runs the step once, when all that the input causes has happened and no lamp that is driven is in doubt."""

    def report_aspect(self, aspect: str | None, dark: bool) -> None: ...

    def report_luminosity(self, luminosity: Luminosity) -> None: ...

    def status_report_completed(self) -> None: ...

    def sil_not_fulfilled(self) -> None: ...


BehaviourFactory = Callable[[Signal, Outputs], Behaviour]
