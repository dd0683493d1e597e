"""Suites `pdi` and `smi` for any field element: the written scenarios, without all that is a light signal's.

Where a scenario needs a bad telegram, it spoils a close. So nothing is sent that could move anything.
"""

from eulynx_generation.rewording import AS_AN_ELEMENT, WITHOUT_LAMPS, Rules, reworded
from eulynx_model.kinds import GENERIC_KINDS
from eulynx_model.profile import Profile

SUITE = None
"""Each feature belongs to the suite that its folder names."""
DEVICE_KINDS = GENERIC_KINDS
CONFIGURATIONS = ("{kind}", "{kind}-mixed", "{kind}-mdm", "{kind}-smi")
ONCE = True

_STATUS = "reports its status and completes the initialisation"
_RULES = {
    "pdi": Rules(
        (
            "PDI ER 4",  # nothing would show that a close was obeyed; PDI ER 14 does that job
            "PDI ER 5",
            "PDI ER 6",
            "PDI ER 9",
            "PDI ER 12",
            "PDI ER 13",
            "PDI TF 6",
            "PDI TF 7",
            "PDI MS",
            "PDI TR 556/silence-lamps",
        ),
        (
            (rf"({_STATUS}.*\n).*gives an initial status.*\n", r"\1"),
            (r"gives an initial status of the most restrictive aspect and the default luminosity", _STATUS),
            (r"^.*commands aspect 1.*\n.*reports aspect 1.*\n", "<probe>"),
            (
                r"<probe>",
                "    When the interlocking sends an untimely version check [postcondition]\n"
                "    Then the signal resets the PDI connection [postcondition, Eu.Gen.3294]\n",
            ),
            *WITHOUT_LAMPS,
            (r"^.*\| command \| a command from an unknown sender.*\n", ""),
            (r"a command that is neither lit nor dark", "a close with an undefined reason"),
            (r"a command with the protocol type of a point", "a close with the protocol type of SCI-LS"),
            (r"a telegram that only a signal may send", "a generic telegram that only a signal may send"),
            (r"a telegram of an undefined message type", "a bare header of an undefined message type"),
            (r"a command (that is one byte)", r"a close \1"),
            *AS_AN_ELEMENT,
        ),
    ),
    "smi": Rules(
        ("SMI XI 1/installing", "SMI XI 3", "SMI XI 4", "SMI SDI"),
        (
            (r"The signal obeys the interlocking", "The PDI connection lasts"),
            (r"^.*has shown aspect 1 throughout.*\n", ""),
            (
                r"commands aspect 2\n.*\n.*reports aspect 2.*?(?= \[|\n)",
                "sends an untimely version check\n    Then the signal resets the PDI connection",
            ),
            *WITHOUT_LAMPS,
            *AS_AN_ELEMENT,
        ),
    ),
}


def features(profile: Profile) -> dict[str, str]:
    return {f"{suite}/{name}": text for suite, rules in _RULES.items() for name, text in reworded(suite, rules)}
