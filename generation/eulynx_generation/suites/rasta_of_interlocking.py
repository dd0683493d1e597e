"""Suite `rasta` for an interlocking: the written scenarios, with the two ends changing places.

In place of a command and its report, the signal sends Msg_PDI_Available on a suspended connection, which the
interlocking answers with a version check. That needs no rig.
"""

from eulynx_generation.gherkin import Draft, feature_text
from eulynx_generation.rewording import Rules, reworded
from eulynx_model.profile import Profile

SUITE = "rasta"
DEVICE_KINDS = ("interlocking",)
CONFIGURATIONS = ("interlocking", "interlocking-dials-tls-ipv6")
ONCE = False

_OF_A_FIELD_ELEMENT = ("RASTA 1.4", "RASTA 1.8", "RASTA 4.6", "RASTA 4.8")
"""They are about lamps, or about the telegrams that only a field element gets or sends."""
_PROVOKES = "sends a telegram that the interlocking answers"
_REWORDING = (
    (r"the signal is operational and shows aspect 1\n.*", "the connection has been brought to RECEIVING_STATUS"),
    (r"the signal is operational", "the connection has been brought to SUSPENDED"),
    (r"a command for aspect 1 is lost", "a telegram that the INTERLOCKING answers is lost"),
    (r"commands aspect 1", _PROVOKES),
    (r"the report of aspect 1 gets", "its answer gets"),
    (r"the interlocking(?! answers)", "the signal"),
    (r"silent interlocking", "silent signal"),
    (r"\b(?:command|report)\b", "telegram"),
    (r"INTERLOCKING", "interlocking"),
)

_BEYOND = (
    Draft(
        "RASTA 4.8",
        "Two lost reports are taken in in the order of their sending",
        ("rasta-frames", "Eu.SCI.38"),
        [
            "Given the connection has been brought to ESTABLISHED",
            "When the signal's next two telegrams are lost on all channels",
            "When the signal sends a report of aspect 1",
            "When the signal sends a report of no aspect",
            "When the signal sends a heartbeat",
            "Then the device confirms every PDU",
            "Then the interlocking takes the signal to show no aspect",
        ],
    ),
    Draft(
        "RASTA 4.9",
        "A telegram that a heartbeat has confirmed is not sent again",
        ("rasta-frames", "Eu.SCI.38"),
        [
            "Given the connection has been brought to WAITING_FOR_VERSION_CHECK",
            "When the device's next telegram is lost on all channels",
            "When the signal answers the version check",
            "Then the device sends again exactly what is unconfirmed",
        ],
    ),
)


def features(profile: Profile) -> dict[str, str]:
    purpose = "What rewording a signal's scenarios would leave untried."
    written = dict(reworded(SUITE, Rules(_OF_A_FIELD_ELEMENT, _REWORDING)))
    return written | {"telegrams.feature": feature_text("Delivery", purpose, _BEYOND)}
