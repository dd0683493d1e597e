"""The `Outputs` of a signal's behaviour."""

from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Luminosity
from eulynx_reference.scheduling import Step
from eulynx_reference.states import EssentialState
from eulynx_reference.wiring import Wiring


class Ports:
    """Holds what the behaviour has set, and passes it on to the output stages, the sender and the generic machines."""

    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.aspect: Aspect | None = None
        self.dark = False
        self.luminosity: Luminosity | None = None

    def drive(self, aspect: str | None, dark: bool, luminosity: Luminosity | None) -> None:
        self.aspect = self.element.configuration.aspect(aspect) if aspect and luminosity else None
        self.dark, self.luminosity = dark, luminosity
        self.element.lamps.show(self.aspect, dark, luminosity)
        self.update_outputs()

    def drive_national_aspect(self) -> None:
        self.aspect, self.dark, self.luminosity = None, False, None
        self.element.lamps.show_national_aspect()
        self.update_outputs()

    def update_outputs(self) -> None:
        self.when_proved(self._set_outputs)

    def when_proved(self, step: Step) -> None:
        self.element.supervision.when_proved(step)

    def report_aspect(self, aspect: str | None, dark: bool) -> None:
        self.element.sender.report_aspect(aspect, dark)

    def report_luminosity(self, luminosity: Luminosity) -> None:
        self.element.sender.report_luminosity(luminosity)

    def status_report_completed(self) -> None:
        element = self.element
        element.sender.in_turn(lambda: element.sequencer.post(element.pdi.status_report_completed))

    def sil_not_fulfilled(self) -> None:
        self.element.sequencer.post(self.element.essential.sil_not_fulfilled)

    def _set_outputs(self) -> None:
        if self.element.essential.state is EssentialState.NO_OPERATING_VOLTAGE:
            self.element.outputs.switch_off()
        else:
            self.element.outputs.follow(self.aspect, self.element.commands.route)
        self.element.changed()
