"""Which suite tests which part of the device."""

from collections.abc import Sequence

from eulynx_reference.connection import SafeConnectionEnd
from eulynx_reference.controller import Controller
from eulynx_reference.deviation import INTERLOCKING
from eulynx_reference.essential import EssentialStates
from eulynx_reference.pdi import Pdi
from eulynx_reference.receiver import Receiver
from eulynx_reference.timing import Timing
from eulynx_transport.rasta.driver import RastaLink
from eulynx_transport.rasta.endpoint import Endpoint
from eulynx_transport.rasta.redundancy import RedundancyLayer
from eulynx_transport.rasta.safety import SafetyLayer
from eulynx_transport.reassembly import Reassembler

_PARTS: dict[str, tuple[type, ...]] = {
    "rasta": (SafetyLayer, RedundancyLayer, Endpoint, RastaLink, Reassembler),
    "pdi": (Pdi, Receiver, EssentialStates, Controller, SafeConnectionEnd),
}
_MAINTAINED = frozenset({"mdm", "smi"})


def suite_of(parts: Sequence[type], configuration: str) -> str:
    """Returns the suite that tests these parts.

    What shows only with a maintenance interface belongs to its suite, whichever part it replaces.
    """
    if configuration.startswith(INTERLOCKING):
        return "interlocking"
    if _MAINTAINED.intersection(configuration.split("-")):
        return "smi"
    return next((suite for suite, tested in _PARTS.items() if parts and issubclass(parts[0], tested)), "ls")


def are_in_every_device(parts: Sequence[type]) -> bool:
    return all(issubclass(part, (*_PARTS["rasta"], SafeConnectionEnd, Timing)) for part in parts)


def are_in_every_element(parts: Sequence[type], suite: str) -> bool:
    return all(
        issubclass(part, (Pdi, EssentialStates)) or (suite == "smi" and ".deviations.smi" in part.__module__)
        for part in parts
    )
