"""What the deviations of the interlocking share."""

from collections.abc import Callable, Sequence

from eulynx_reference.deviation import INTERLOCKING, Deviation, fault
from eulynx_reference.deviations.terms import pdi_requirements

COMMAND = "Eu.LS.6773"
RECEIVE = "Eu.LS.7387"
VERSIONS, TWO, DIALLING = (f"{INTERLOCKING}-{suffix}" for suffix in ("versions", "two", "dials"))


def primary(*numbers: int) -> list[str]:
    """Returns the IDs of these requirements of Eu.Doc.119, and that of the whole of S_SCI_EfeS_Prim."""
    return pdi_requirements(*numbers, 344)


def il_fault(
    name: str, breaks: Sequence[str], configuration: str = INTERLOCKING, *, about_time: bool = False, summary: str = ""
) -> Callable[[type], Deviation]:
    """Works as `fault` does. `summary` is for a class that is made for several faults, and so has no docstring."""

    def make(part: type) -> Deviation:
        part.__doc__ = summary or part.__doc__
        return fault(f"il-{name}", breaks=breaks, configuration=configuration, about_time=about_time)(part)

    return make
