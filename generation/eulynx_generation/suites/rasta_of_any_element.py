"""Suite `rasta` for any field element. In place of a command it sends a version check, which moves nothing."""

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_generation.rewording import AS_AN_ELEMENT, WITHOUT_LAMPS, Rules, reworded
from eulynx_model.kinds import GENERIC_KINDS
from eulynx_model.profile import Profile

SUITE = "rasta"
DEVICE_KINDS = GENERIC_KINDS
CONFIGURATIONS = ("{kind}", "{kind}-dials-tls-ipv6")
ONCE = False

_ASKED = r"(?=.*\n(?:    .*\n)*?.*(?:commands aspect 1|a command for aspect 1|next command|<acts>))"
"""Looks ahead, within the scenario, for a command."""
_RULES = Rules(
    ("RASTA 1.4", "RASTA 4.8"),
    (
        (
            r"the signal is operational and shows aspect 1\n.*\n(.*)first",
            r"the PDI connection is in READY_FOR_INITIALISATION\n\1last",
        ),
        (rf"the signal is operational{_ASKED}", "the PDI connection is in READY_FOR_PDI"),
        (r"commands aspect 1", "sends a version check"),
        (r"the report of aspect 1 gets", "its answer gets"),
        (r"a command for aspect 1 is lost", "a version check is lost"),
        (r"\b(?:command|report)\b", "telegram"),
        *WITHOUT_LAMPS,
        *AS_AN_ELEMENT,
    ),
)

_BEYOND = (
    Draft(
        "RASTA 4.9",
        "A telegram that a heartbeat has confirmed is not sent again",
        ("rasta-frames", "Eu.SCI.38"),
        [
            "Given the PDI connection is in READY_FOR_INITIALISATION",
            "When the device's next telegram is lost on all channels",
            "When the interlocking sends an initialisation request",
            "Then the device sends again exactly what is unconfirmed",
        ],
    ),
)


def features(profile: Profile) -> dict[str, str]:
    purpose = "What a light signal shows by its commands and reports, an element shows in the handshake."
    return dict(reworded(SUITE, _RULES)) | {"handshake.feature": feature_text("Delivery", purpose, _BEYOND)}
