"""Faults in the PDI checksum. Those that show only after a data update are in `smi_data`."""

from eulynx_reference.checksum import pdi_checksum
from eulynx_reference.deviation import fault
from eulynx_reference.deviations.terms import generic_requirements, pdi_requirements, suffixed
from eulynx_reference.element import Element

_WRONG = (*generic_requirements(93), *pdi_requirements(254), "Eu.LS.756", "Eu.LS.757")


@fault("reversed-checksum", breaks=_WRONG)
class ReversedChecksum(Element):
    """Sends the bytes of its checksum in reverse order."""

    @property
    def checksum(self) -> bytes:
        return super().checksum[::-1]


@fault("checksum-of-first-signal", breaks=_WRONG, configuration=suffixed("two"))
class ChecksumOfFirstSignal(Element):
    """Gives the first signal's checksum for every signal."""

    @property
    def checksum(self) -> bytes:
        return pdi_checksum(self.profile.sci.operational_id, self.configuration, self.safety_data)
