"""Notices faults and repairs, which happen to the head, and tells the logic."""

from typing import TYPE_CHECKING

from eulynx_model.rig import Luminosity
from eulynx_reference.scheduling import DelayLine

if TYPE_CHECKING:
    from eulynx_reference.element import Element


class Supervision:
    def __init__(self, element: "Element") -> None:
        self.element = element
        self.lamps: frozenset[str] = frozenset()
        self.luminosities: frozenset[Luminosity] = frozenset()
        self._scans = DelayLine(element.sequencer)

    def scan_soon(self) -> None:
        self._scans.add(self.element.timing.detection_s, self.scan)

    def feed_changed(self) -> None:
        """Such a controller proves each lamp as it switches it on, and so never reports an aspect that is not lit."""
        if self.element.configuration.lamp_break_noticed == "when-energised":
            self.element.sequencer.post(self._scan_lamps)

    def scan(self) -> None:
        self.scan_head()
        if self.element.head.fallback_cause:
            self.element.sequencer.post(self.element.essential.sil_not_fulfilled)

    def scan_head(self) -> None:
        if self.element.behaviour and (broken := self.broken_luminosities()) != self.luminosities:
            self.luminosities = broken
            self.element.behaviour.luminosity_faults_changed(broken)
        self._scan_lamps()

    def forget(self) -> None:
        self._scans.clear()
        self.lamps = frozenset()
        self.luminosities = frozenset()

    def broken_lamps(self) -> frozenset[str]:
        head, configuration = self.element.head, self.element.configuration
        if not configuration.optics:
            return frozenset()
        if configuration.lamp_break_noticed == "when-energised":
            return (head.feed.lamps | self.lamps) & head.broken_lamps
        return frozenset(head.broken_lamps)

    def broken_luminosities(self) -> frozenset[Luminosity]:
        return frozenset(self.element.head.broken_luminosities if self.element.configuration.optics else ())

    def _scan_lamps(self) -> None:
        if self.element.behaviour and (broken := self.broken_lamps()) != self.lamps:
            self.lamps = broken
            self.element.behaviour.lamp_faults_changed(broken)
            self.element.changed()
