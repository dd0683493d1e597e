"""The rows that say what a field means. A permitted value does not show them: the right one does."""

from functools import lru_cache

from eulynx_codecs import sci
from eulynx_codecs.sci.layouts import BYTE_ORDER_ROW, PDI_VERSION
from eulynx_codecs.signal_vector import NOTHING_SHOWN, SignalVector
from eulynx_oracle.monitors.tally import Rows, Rule, Tally
from eulynx_oracle.monitors.telegram_settings import TelegramSettings


def _ls(*numbers: int) -> Rows:
    return tuple(f"Eu.SCI-LS.PDI.{number}" for number in numbers)


def _xx(*numbers: int) -> Rows:
    return tuple(f"Eu.SCI-XX.PDI.{number}" for number in numbers)


_VECTOR = _ls(286, 287, 288, 289, 290, 291)
_FIELD_ORDER = ("Eu.SCI.250",)
_EDITION = _ls(385)
_LIT, _DARK = _ls(332), _ls(332, 355)
_LUMINOSITY = _ls(276)
ROWS = frozenset(_VECTOR + _ls(332, 354, 355, 374, 276, 360, 361) + _xx(84, 86, 87, 88, 90, 93))


@lru_cache(maxsize=1024)
def _rows_of_parts(vector: SignalVector, unused: tuple[bool, ...]) -> Rows:
    """A part that shows nothing says little about its byte, unless no aspect of the signal uses that part."""
    parts = zip(_VECTOR, bytes(vector), unused, strict=True)
    return tuple(row for row, code, is_unused in parts if code != NOTHING_SHOWN or is_unused)


class Meanings:
    """Holds one signal's messages against the commands before them."""

    def __init__(self, tally: Tally, device: int, settings: TelegramSettings, checksum: bytes | None) -> None:
        self._tally = tally
        self._device = device
        self._settings = settings
        self._checksum = checksum
        self._versions: set[int | None] = set()
        """Those offered since the last answer; None for any that we may have missed."""
        self._aspect: sci.CdIndicateSignalAspect | None = None
        self._luminosity: sci.Luminosity | None = None
        self._reported_luminosity: sci.Luminosity | None = None
        signal = settings.signal
        self._vectors = {aspect.vector for aspect in signal.aspects} if signal else set()
        self._unused = tuple(
            bool(signal) and all(each[at] == NOTHING_SHOWN for each in self._vectors) for at in range(6)
        )

    def lose_track(self) -> None:
        self._versions, self._aspect, self._luminosity = {None}, None, None

    def command(self, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.CdIndicateSignalAspect):
            self._aspect = telegram
        elif isinstance(telegram, sci.CdSetLuminosity):
            self._luminosity = telegram.luminosity
        elif isinstance(telegram, sci.CdPdiVersionCheck):
            self._versions.add(telegram.pdi_version)

    def message(self, ref: int, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.MsgIndicatedSignalAspect):
            self._aspect_report(ref, telegram)
        elif isinstance(telegram, sci.MsgSetLuminosity):
            self._luminosity_report(ref, telegram.luminosity)
        elif isinstance(telegram, sci.MsgPdiVersionCheck):
            self._own_version(ref, telegram.pdi_version)
            self._outcome(ref, telegram, self._checksum_fits(ref, telegram))

    def _aspect_report(self, ref: int, report: sci.MsgIndicatedSignalAspect) -> None:
        command, signal = self._aspect, self._settings.signal
        if command and report.vector == command.vector:
            shown = _rows_of_parts(report.vector, self._unused)
            dark = report.intentionally_dark is sci.Darkness.DARK
            if dark == (command.intentionally_dark is sci.Darkness.DARK):
                shown += _DARK if dark else _LIT
            self._held(ref, shown + _FIELD_ORDER)
        elif signal and (vector := bytes(report.vector)) not in self._vectors and vector != signal.no_aspect_vector:
            if command and sorted(vector) == sorted(commanded := bytes(command.vector)):
                misplaced = tuple(row for row, a, b in zip(_VECTOR, vector, commanded, strict=True) if a != b)
                observed = f"reported {report.vector}, which is no aspect, for {command.vector}"
                self._broke(misplaced + _FIELD_ORDER, "each part of an aspect in its own byte", observed, ref)
            else:
                self._tally.withhold(self._device, _VECTOR)
                self._remark("vector", f"reported the vector {report.vector}, which the profile does not have", ref)

    def _luminosity_report(self, ref: int, luminosity: sci.Luminosity) -> None:
        signal = self._settings.signal
        if signal and not signal.luminosity_changeable:
            shown = luminosity.name.lower() == signal.default_luminosity
        else:
            shown = luminosity is self._luminosity and self._reported_luminosity not in (None, luminosity)
        if shown:
            self._held(ref, _LUMINOSITY)
        self._reported_luminosity = luminosity

    def _own_version(self, ref: int, version: int) -> None:
        configured = self._settings.pdi_version
        if version == PDI_VERSION:
            self._held(ref, _EDITION)
        if version == (configured or PDI_VERSION):
            self._held(ref, _xx(88))
        elif configured == PDI_VERSION:
            self._broke(_EDITION + _xx(88), f"the PDI version {PDI_VERSION}", f"gave its version as {version}", ref)
        else:
            self._remark("version", f"gave its PDI version as {version}, not {configured or PDI_VERSION}", ref)

    def _checksum_fits(self, ref: int, answer: sci.MsgPdiVersionCheck) -> bool:
        """Another checksum is no breach: it says that the signal holds another configuration."""
        if answer.result is sci.VersionResult.NO_MATCH or self._checksum is None:
            return False
        if answer.checksum == self._checksum:
            self._held(ref, _xx(93))
        elif answer.checksum[::-1] == self._checksum:
            self._broke((*_xx(93), BYTE_ORDER_ROW), "the checksum's bytes in their order", "sent them reversed", ref)
        else:
            self._remark("checksum", f"sent the checksum '{answer.checksum.hex()}', which is not the profile's", ref)
        return answer.checksum == self._checksum

    def _outcome(self, ref: int, answer: sci.MsgPdiVersionCheck, right_checksum: bool) -> None:
        offered, self._versions = self._versions, set()
        version = offered.pop() if len(offered) == 1 else None
        if version is None:
            return
        equal = version == answer.pdi_version
        code, transition = (_xx(84, 87), ("Eu.Gen-SCI.254",)) if equal else (_xx(84, 86), ("Eu.Gen-SCI.257",))
        if equal == (answer.result is sci.VersionResult.MATCH):
            self._held(ref, code + transition if right_checksum or not equal else code)
        else:
            outcome = "no match" if equal else "match"
            observed = f"answered version {version} with '{outcome}' and its own version {answer.pdi_version}"
            self._broke(code + transition, "a match if and only if the PDI versions are equal", observed, ref)

    def _held(self, ref: int, shown: Rows) -> None:
        self._tally.held(Rule.TELEGRAMS, self._device, ref, shown)

    def _broke(self, cited: Rows, expected: str, observed: str, ref: int) -> None:
        self._tally.broke(Rule.TELEGRAMS, self._device, cited, expected, observed, ref)

    def _remark(self, topic: str, observed: str, ref: int) -> None:
        self._tally.remark(Rule.TELEGRAMS, self._device, topic, observed, ref)
