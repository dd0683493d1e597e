"""Judges the content of Msg_PDI_Version_Check: the version, the result and the checksum."""

from eulynx_codecs import sci
from eulynx_codecs.sci.layouts import BYTE_ORDER_REQUIREMENT
from eulynx_oracle.element import FieldElement
from eulynx_oracle.tally import RequirementIds, Rule, Tally


def _xx(*numbers: int) -> RequirementIds:
    return tuple(f"Eu.SCI-XX.PDI.{number}" for number in numbers)


MEANING_REQUIREMENTS = frozenset(_xx(84, 86, 87, 88, 90, 93))
"""A permitted value does not show these: the right one does."""
_FIELD_ORDER = "Eu.SCI.250"


class VersionMonitor:
    """Judges version checks against the profile's `version` and `checksum`."""

    def __init__(
        self, tally: Tally, device: int, version: int | None, checksum: bytes | None, element: FieldElement
    ) -> None:
        self._tally, self._device = tally, device
        self._version, self._checksum = version, checksum
        self._standard, self._edition = element.pdi_version, element.edition
        self._versions: set[int | None] = set()
        """Those offered since the last answer; None for any that we may have missed."""

    def lose_track(self) -> None:
        self._versions = {None}

    def command(self, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.CdPdiVersionCheck):
            self._versions.add(telegram.pdi_version)

    def message(self, ref: int, telegram: sci.SciTelegram) -> None:
        if isinstance(telegram, sci.MsgPdiVersionCheck):
            self._own_version(ref, telegram.pdi_version)
            self._outcome(ref, telegram, self._checksum_fits(ref, telegram))

    def _own_version(self, ref: int, version: int) -> None:
        configured, standard = self._version, self._standard
        if not (configured or standard):
            return
        if version == standard:
            self._held(ref, self._edition)
        if version == (configured or standard):
            self._held(ref, _xx(88))
        elif configured == standard:
            self._broke(self._edition + _xx(88), f"the PDI version {standard}", f"gave its version as {version}", ref)
        else:
            self._remark("version", f"gave its PDI version as {version}, not {configured or standard}", ref)

    def _checksum_fits(self, ref: int, answer: sci.MsgPdiVersionCheck) -> bool:
        """Says whether the checksum is the profile's.

        Another checksum is no breach: it says that the signal holds another configuration.
        """
        if answer.result is sci.VersionResult.NO_MATCH or self._checksum is None:
            return False
        if answer.checksum == self._checksum:
            # Where we cannot read an element's own telegrams, this one alone has fields whose order shows.
            self._held(ref, _xx(93) + (_FIELD_ORDER,) * (self._standard is None))
        elif answer.checksum[::-1] == self._checksum:
            self._broke(
                (*_xx(93), BYTE_ORDER_REQUIREMENT), "the checksum's bytes in their order", "sent them reversed", ref
            )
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

    def _held(self, ref: int, shown: RequirementIds) -> None:
        self._tally.held(Rule.TELEGRAMS, self._device, ref, shown)

    def _broke(self, cited: RequirementIds, expected: str, observed: str, ref: int) -> None:
        self._tally.broke(Rule.TELEGRAMS, self._device, cited, expected, observed, ref)

    def _remark(self, topic: str, observed: str, ref: int) -> None:
        self._tally.remark(Rule.TELEGRAMS, self._device, topic, observed, ref)
