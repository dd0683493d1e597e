"""The requirements that the Light Signal checks cite, by name."""

from eulynx_oracle.catalogue import requirements

RECEIVE = "Eu.LS.6635"
CONTROL_ASPECT = "Eu.LS.6510"
CONTROL_LUMINOSITY = "Eu.LS.6669"
OBSERVE_ASPECT = "Eu.LS.7226"
OBSERVE_LUMINOSITY = "Eu.LS.7193"
REPORT = "Eu.LS.7299"
COMMAND = "Eu.LS.6773"
TAKE_IN = "Eu.LS.7387"
ESSENTIAL_STATES = "Eu.Gen.3294"

REPORT_DEADLINE = "Eu.LS.734"
COMMAND_DEADLINE = "Eu.LS.735"
RESTRICTIVE_DEADLINE = "Eu.LS.6120"


def limit_s(requirement: str) -> float:
    limit = requirements()[requirement].limit_s
    if limit is None:
        raise KeyError(f"{requirement} is not a deadline")
    return limit
