"""The requirements that say what a field means. A permitted value does not show them: the right one does."""

from functools import lru_cache

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import NOTHING_SHOWN, SignalVector
from eulynx_model.profile.signal import Signal
from eulynx_oracle.tally import RequirementIds, Rule, Tally


def _ls(*numbers: int) -> RequirementIds:
    return tuple(f"Eu.SCI-LS.PDI.{number}" for number in numbers)


_VECTOR = _ls(286, 287, 288, 289, 290, 291)
_FIELD_ORDER = ("Eu.SCI.250",)
EDITION = _ls(385)
_DARKNESS = {
    sci.Darkness.LIT: _ls(332, 354),
    sci.Darkness.DARK: _ls(332, 355),
    sci.Darkness.NOT_APPLICABLE: _ls(332, 374),
}
_LUMINOSITY = _ls(276)
REQUIREMENTS = frozenset(_VECTOR + _ls(332, 354, 355, 374, 276, 360, 361))


@lru_cache(maxsize=1024)
def _requirements_of_parts(vector: SignalVector) -> RequirementIds:
    """Returns the requirements that a right vector shows. A part that shows nothing says nothing about its byte."""
    parts = zip(_VECTOR, bytes(vector), strict=True)
    return tuple(requirement for requirement, code in parts if code != NOTHING_SHOWN)


class Meanings:
    """Holds one signal's messages against the commands before them."""

    def __init__(self, tally: Tally, device: int, signal: Signal | None) -> None:
        self._tally, self._device, self._signal = tally, device, signal
        self._aspect: sci.CdIndicateSignalAspect | None = None
        self._luminosity: sci.Luminosity | None = None
        self._reported_luminosity: sci.Luminosity | None = None
        self._vectors = {aspect.vector for aspect in signal.aspects} if signal else set()
        self._only_lit = False
        """Its initial status was lit, before any command, and every command since was for a lit aspect."""
        self._commanded = self._reported_lit = False

    def lose_track(self) -> None:
        self._aspect = self._luminosity = None
        self._only_lit, self._commanded = False, True

    def command(self, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.CdIndicateSignalAspect):
            self._aspect, self._commanded = telegram, True
            self._only_lit &= telegram.intentionally_dark is sci.Darkness.LIT
        elif isinstance(telegram, sci.CdSetLuminosity):
            self._luminosity = telegram.luminosity

    def message(self, ref: int, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.MsgIndicatedSignalAspect):
            self._aspect_report(ref, telegram)
        elif isinstance(telegram, sci.MsgSetLuminosity):
            self._luminosity_report(ref, telegram.luminosity)
        elif isinstance(telegram, sci.MsgInitialisationCompleted):
            self._only_lit = self._reported_lit and not self._commanded

    def _aspect_report(self, ref: int, report: sci.MsgIndicatedSignalAspect) -> None:
        command, signal = self._aspect, self._signal
        self._reported_lit = report.intentionally_dark is sci.Darkness.LIT
        if command and report.vector == command.vector:
            shown = _requirements_of_parts(report.vector)
            dark = report.intentionally_dark is sci.Darkness.DARK
            if dark == (command.intentionally_dark is sci.Darkness.DARK):
                shown += _DARKNESS[report.intentionally_dark]
            elif dark and self._only_lit:
                observed = f"reported {report.vector} as dark on purpose, though darkness was never commanded"
                self._broke(_DARKNESS[sci.Darkness.DARK], "0x0F in byte 51 only for commanded darkness", observed, ref)
            self._held(ref, shown + _FIELD_ORDER)
        elif signal and (vector := bytes(report.vector)) not in self._vectors and vector != signal.no_aspect_vector:
            if command and sorted(vector) == sorted(commanded := bytes(command.vector)):
                misplaced = tuple(
                    requirement for requirement, a, b in zip(_VECTOR, vector, commanded, strict=True) if a != b
                )
                observed = f"reported {report.vector}, which is no aspect, for {command.vector}"
                self._broke(misplaced + _FIELD_ORDER, "each part of an aspect in its own byte", observed, ref)
            else:
                self._tally.withhold(self._device, _VECTOR)
                self._remark("vector", f"reported the vector {report.vector}, which the profile does not have", ref)

    def _luminosity_report(self, ref: int, luminosity: sci.Luminosity) -> None:
        signal = self._signal
        if signal and not signal.luminosity_changeable:
            shown = luminosity.name.lower() == signal.default_luminosity
        else:
            shown = luminosity is self._luminosity and self._reported_luminosity not in (None, luminosity)
        if shown:
            self._held(ref, _LUMINOSITY)
        self._reported_luminosity = luminosity

    def _held(self, ref: int, shown: RequirementIds) -> None:
        self._tally.held(Rule.TELEGRAMS, self._device, ref, shown)

    def _broke(self, cited: RequirementIds, expected: str, observed: str, ref: int) -> None:
        self._tally.broke(Rule.TELEGRAMS, self._device, cited, expected, observed, ref)

    def _remark(self, topic: str, observed: str, ref: int) -> None:
        self._tally.remark(Rule.TELEGRAMS, self._device, topic, observed, ref)
