"""Suite `interlocking`: the transitions of S_SCI_EfeS_Prim, and every aspect of the table commanded and reported."""

from collections.abc import Iterator, Sequence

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
        yield _commanding(f"IL AT command/{part}", "Each aspect is commanded", some)
        yield _reporting(f"IL AT report/{part}", "Each report is believed", some)
    modelled = ["the most restrictive aspect", "aspect 1", *["aspect 2"] * bool(signal.roles.aspect_2)]
    modelled += [f"{name}, dark" for name in modelled if signal.switchable_dark]
    title = "Each aspect of the standard's model is {} after each other"
    yield _commanding("IL AT command/pairs", title.format("commanded"), _through_all_pairs(modelled))
    yield _reporting("IL AT report/pairs", title.format("believed"), _through_all_pairs([*modelled, "no aspect"]))


def _through_all_pairs(indications: Sequence[str]) -> list[str]:
    """Returns a walk from the first indication, in which each follows each other once."""
    home, *others = indications
    if not others:
        return []
    there_and_back = [each for other in others[1:] for each in (other, home)]
    return [*there_and_back, others[0], *_through_all_pairs(others), home]


def _commanding(name: str, title: str, indications: Sequence[str]) -> Draft:
    steps = [
        step
        for each in indications
        for step in (
            f"When the logic wants {each}",
            f"Then a command for {each} follows",
            f"When the signal sends a report of {each}",
        )
    ][:-1]  # an interlocking may await each report before it commands again
    return Draft(name, title, (ids.COMMAND,), [_ESTABLISHED, *steps])


def _reporting(name: str, title: str, indications: Sequence[str]) -> Draft:
    steps = [
        step
        for each in indications
        for step in (
            f"When the signal sends a report of {each}",
            f"Then the interlocking takes the signal to show {each}",
        )
    ]
    return Draft(name, title, (ids.TAKE_IN,), [_ESTABLISHED, *steps])
