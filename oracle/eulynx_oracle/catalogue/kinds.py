"""Says which requirements a run speaks of, by the kind of its device."""

import re

from eulynx_oracle.catalogue.entries import Requirement

_OF_BOTH_ENDS = re.compile(r"Eu\.SCI\.\d+|Eu\.PoS\.(1005|1107)|Eu\.SCI-XX\.PDI\.(48|53|130)")
"""RaSTA, the IP versions and the form and repetition of a telegram. The catalogue counts them as the device's."""


def is_of_the_light_signal(requirement: Requirement) -> bool:
    return requirement.id.startswith(("Eu.LS.", "Eu.SCI-LS."))


def binds(requirement: Requirement, kind: str) -> bool:
    if kind != "interlocking":
        return requirement.binds == "device" and (kind == "light-signal" or not is_of_the_light_signal(requirement))
    of_pdi = requirement.document == "Eu.Doc.119" and requirement.diagram is not None
    return requirement.binds == "interlocking" or bool(_OF_BOTH_ENDS.fullmatch(requirement.id)) or of_pdi
