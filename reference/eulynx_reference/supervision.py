"""Notices faults and repairs, which happen to the head, and tells the logic.

A scan compares the head with what the logic was last told. A device that senses only energised lamps learns of a
break by feeding the lamp. In cycles that takes time, the *trial*, and reports and outputs wait for its end.
"""

from eulynx_model.rig import Luminosity
from eulynx_reference.behaviour import AspectCommand
from eulynx_reference.scheduling import DelayLine, Step
from eulynx_reference.wiring import Wiring


class Supervision:
    def __init__(self, element: Wiring) -> None:
        self.element = element
        self.lamps: frozenset[str] = frozenset()
        self.luminosities: frozenset[Luminosity] = frozenset()
        self._scans = DelayLine(element.sequencer)
        self._trial = DelayLine(element.sequencer)
        self._trying = False
        self._unproved: dict[Step, None] = {}

    def scan_soon(self) -> None:
        self._scans.add(self.element.timing.detection_s, self.scan)

    def before_command(self, command: AspectCommand) -> None:
        """Scans the head before a command, and starts a trial of lamps that are sensed only when energised.

        Only a device that runs in cycles has trials. The aspects to which a failed one degrades are all tried in the
        cycle that ends the trial. With a trial each, a long chain would outlast Eu.LS.735. Nor does a trial last if the
        whole lamps make another aspect.
        """
        self.scan_head()
        if trial_s := self.element.timing.trial_s:
            self._trying = True
            self._trial.add(trial_s, self._scan_lamps)

    def when_proved(self, step: Step) -> None:
        if self._trying:
            self._unproved[step] = None
            self.element.sequencer.when_settled(self._judge_trial)
        else:
            self.element.sequencer.when_settled(step)

    def feed_changed(self) -> None:
        """Proves each lamp as it is switched on, if only energised ones are sensed, so that no unlit aspect is
        reported.
        """
        if self.element.configuration.lamp_break_noticed == "when-energised" and not self._trying:
            self.element.sequencer.post(self._scan_lamps)

    def scan(self) -> None:
        self.scan_head()
        if self.element.head.fallback_cause:
            self.element.sequencer.post(self.element.essential.sil_not_fulfilled)

    def scan_head(self) -> None:
        if self.element.head.changed_over != self.element.head.without_main_filament:
            self.change_over()
        if self.element.behaviour and (broken := self.broken_luminosities()) != self.luminosities:
            self.luminosities = broken
            self.element.behaviour.luminosity_faults_changed(broken)
        self._scan_lamps()

    def change_over(self) -> None:
        self.element.head.changed_over = self.element.head.without_main_filament
        self.element.changed()

    def forget(self) -> None:
        self._scans.clear()
        self._unproved.clear()
        self._end_trial()
        self.lamps = frozenset()
        self.luminosities = frozenset()

    def broken_lamps(self) -> frozenset[str]:
        head, configuration = self.element.head, self.element.configuration
        if not configuration.optics:
            return frozenset()
        if configuration.lamp_break_noticed == "when-energised":
            return (head.feed.lamps | self.lamps) & head.broken_lamps
        return frozenset(head.broken_lamps)

    def broken_outputs(self) -> frozenset[str]:
        """Returns those on which some aspect depends. They are sensed at all times."""
        aspects = self.element.configuration.aspects
        broken = self.element.head.broken_outputs
        return frozenset(name for name in broken if any(name in aspect.depends_on for aspect in aspects))

    def broken_luminosities(self) -> frozenset[Luminosity]:
        return frozenset(self.element.head.broken_luminosities if self.element.configuration.optics else ())

    def _judge_trial(self) -> None:
        if not self.broken_lamps() - self.lamps:
            self._release()
        elif self._rest_is_another_aspect():
            self.element.sequencer.post(self._scan_lamps)

    def _rest_is_another_aspect(self) -> bool:
        return any(aspect.needs == self.element.head.lit for aspect in self.element.configuration.aspects)

    def _release(self) -> None:
        steps, self._unproved = self._unproved, {}
        for step in steps:
            self.element.sequencer.when_settled(step)

    def _end_trial(self) -> None:
        self._trying = False
        self._trial.clear()
        self._release()

    def _scan_lamps(self) -> None:
        self._end_trial()
        if self.element.behaviour and (broken := self.broken_lamps() | self.broken_outputs()) != self.lamps:
            self.lamps = broken
            self.element.behaviour.lamp_faults_changed(broken)
            self.element.changed()
