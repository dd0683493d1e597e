"""Says which requirements a run speaks of, by the kind of its device."""

import re

from eulynx_oracle.catalogue.entries import Requirement

_OF_BOTH_ENDS = re.compile(r"Eu\.SCI\.\d+|Eu\.PoS\.(1005|1107)|Eu\.SCI-XX\.PDI\.(48|53)")
"""RaSTA, the IP versions and the form of a telegram. The catalogue counts them as the device's."""
_OF_THE_LIGHT_SIGNAL = ("Eu.LS.", "Eu.SCI-LS.")


def binds(requirement: Requirement, kind: str) -> bool:
    if kind != "interlocking":
        generic = not requirement.id.startswith(_OF_THE_LIGHT_SIGNAL)
        return requirement.binds == "device" and (generic or kind == "light-signal")
    of_pdi = requirement.document == "Eu.Doc.119" and requirement.diagram is not None
    return requirement.binds == "interlocking" or bool(_OF_BOTH_ENDS.fullmatch(requirement.id)) or of_pdi
