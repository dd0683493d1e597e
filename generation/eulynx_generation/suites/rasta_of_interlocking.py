"""Suite `rasta` for an interlocking: the written scenarios, with the two ends changing places.

In place of a command and its report, the signal sends Msg_PDI_Available on a suspended connection, which the
interlocking answers with a version check. That needs no rig.
"""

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


def features(profile: Profile) -> dict[str, str]:
    return dict(reworded(SUITE, Rules(_OF_A_FIELD_ELEMENT, _REWORDING)))
