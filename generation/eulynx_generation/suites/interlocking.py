"""Suite `interlocking`: the transitions of S_SCI_EfeS_Prim, and every aspect of the table commanded and reported."""

from collections.abc import Iterator

from eulynx_generation import primary_transitions
from eulynx_generation.gherkin import Draft, feature_text
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Signal
from eulynx_oracle.light_signal import requirement_ids as ids

SUITE = "interlocking"
DEVICE_KINDS = ("interlocking",)
CONFIGURATIONS = ("interlocking",)
ONCE = True

_MOST_IN_ONE_SCENARIO = 40
_ESTABLISHED = "Given the connection has been brought to ESTABLISHED"


def features(profile: Profile) -> dict[str, str]:
    purpose = "Each scenario takes one transition, and then shows the new state by what the interlocking does next."
    transitions = primary_transitions.drafts(locking_out=False)
    table = "Each aspect is wanted and each is reported, dark too if the signal is switchable."
    return {
        "S_SCI_EfeS_Prim.feature": feature_text("The transitions of S_SCI_EfeS_Prim", purpose, transitions),
        "aspect_table.feature": feature_text("The aspect table", table, _table(profile.signal)),
    }


def _table(signal: Signal) -> Iterator[Draft]:
    stop = signal.most_restrictive
    lit = [f'"{aspect.name}"' for aspect in (*(aspect for aspect in signal.aspects if aspect != stop), stop)]
    indications = [f"{name}, dark" for name in lit if signal.switchable_dark] + lit
    for part, start in enumerate(range(0, len(indications), _MOST_IN_ONE_SCENARIO), 1):
        some = indications[start : start + _MOST_IN_ONE_SCENARIO]
        wanted = [
            step
            for name in some
            for step in (
                f"When the logic wants {name}",
                f"Then a command for {name} follows",
                f"When the signal sends a report of {name}",
            )
        ][:-1]  # an interlocking may await each report before it commands again
        yield Draft(f"IL AT command/{part}", "Each aspect is commanded", (ids.COMMAND,), [_ESTABLISHED, *wanted])
        reported = [
            step
            for name in some
            for step in (
                f"When the signal sends a report of {name}",
                f"Then the interlocking takes the signal to show {name}",
            )
        ]
        yield Draft(f"IL AT report/{part}", "Each report is believed", (ids.TAKE_IN,), [_ESTABLISHED, *reported])
