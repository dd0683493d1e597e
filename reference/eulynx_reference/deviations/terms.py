"""Short names for the requirements, diagrams and configurations that deviations cite."""

from eulynx_reference.deviation import DEFAULT_CONFIGURATION

CONTROL_ASPECT = "Eu.LS.6510"
OBSERVE_ASPECT = "Eu.LS.7226"
CONTROL_LUMINOSITY = "Eu.LS.6669"
OBSERVE_LUMINOSITY = "Eu.LS.7193"
RECEIVE = "Eu.LS.6635"
REPORT = "Eu.LS.7299"
ESSENTIAL_STATES = "Eu.Gen.3294"
ASPECT_TABLE = "Eu.LS.6091"
LUMINOSITY_SETTINGS = "Eu.LS.6092"

FIXED = "day-fixed-stepwise-dark"
DIRECT = "day-changeable-direct-dark"
NODARK = "day-changeable-stepwise-nodark"
NIGHT = "night-changeable-stepwise-dark"


def suffixed(suffix: str) -> str:
    return f"{DEFAULT_CONFIGURATION}-{suffix}"


def sd(numbers: str) -> list[str]:
    return [f"LS SD {number}" for number in numbers.split()]


def pdi_requirements(*numbers: int) -> list[str]:
    """Returns the IDs of requirements of Eu.Doc.119."""
    return [f"Eu.Gen-SCI.{number}" for number in numbers]


def generic_requirements(*numbers: int) -> list[str]:
    """Returns the IDs of requirements of Eu.Doc.93."""
    return [f"Eu.SCI-XX.PDI.{number}" for number in numbers]


def ls_requirements(*numbers: int) -> list[str]:
    """Returns the IDs of requirements of Eu.Doc.33."""
    return [f"Eu.SCI-LS.PDI.{number}" for number in numbers]
