"""All that the generic parts of the oracle know of a kind of field element."""

import pkgutil
from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.rig import View
from eulynx_model.verdicts import WarningNote

if TYPE_CHECKING:
    from eulynx_oracle.tally import Tally
    from eulynx_oracle.timeline.stimuli import Stimulus

_KINDS = {
    "light-signal": "eulynx_oracle.light_signal.element:LightSignal",
    "interlocking": "eulynx_oracle.light_signal.interlocking:Interlocking",
}
_ANY_OTHER = "eulynx_oracle.any_element.element:AnyElement"


class TelegramMeanings(Protocol):
    """Holds one field element's own messages against the commands before them."""

    def command(self, telegram: sci.SciTelegram) -> None: ...

    def message(self, ref: int, telegram: sci.SciTelegram) -> None: ...

    def lose_track(self) -> None: ...


class FieldElement(Protocol):
    protocol: sci.Protocol
    pdi_version: int | None
    """That of the specification that we hold."""

    # Its status telegrams

    status: tuple[type[sci.SciTelegram], ...]
    reporting: tuple[str, ...]
    """The requirements on the way to a status telegram, first the one that sends it."""
    meaning_requirements: frozenset[str]
    """Those that a well-formed telegram alone does not show."""

    edition: tuple[str, ...]
    """The requirement on its PDI version."""

    def meanings(self, tally: "Tally", device: int) -> TelegramMeanings: ...

    def details_of(self, telegram: sci.SciTelegram) -> str:
        """Words the content of one of its own telegrams, in a few words."""

    # Its initial state, which is also its safe state

    fallback_causes: tuple[str, ...]
    """The requirements by which a fault of its own leads to FALLBACK_MODE."""

    def is_initial_status(self, telegram: sci.SciTelegram) -> bool: ...

    def with_deadlines(self, stimuli: list["Stimulus"]) -> list["Stimulus"]:
        """Adds the time that each command allows, and the requirements that carry each reaction."""

    # A command that gets an answer

    commanding: tuple[str, ...]
    """The requirement by which an interlocking sends its commands."""
    answer_s: float
    """The longest from a command to its answer."""
    report_s: float
    """The longest from a change of state to its report."""

    def shows_obedience(self, telegram: sci.SciTelegram | None) -> bool:
        """Says whether it sends this only once it has taken in what suite `rasta` sends to be answered."""

    def is_answer(self, telegram: sci.SciTelegram | None, commanded: str) -> bool: ...

    # What a rig sees of it

    @property
    def lamps(self) -> frozenset[str]:
        """All that a rig must see."""

    def unknown_names(self, views: Sequence[View]) -> list[str]:
        """Returns the lamps and outputs in these views that show rig and profile to disagree."""

    def view_in_words(self, view: View) -> str: ...

    # What its profile says

    def offers(self, condition: str) -> bool:
        """Decides a condition tag that takes knowledge of its kind."""

    def declared_warnings(self) -> list[WarningNote]: ...


def element_of(profile: Profile | None) -> FieldElement:
    """Returns the field element that a profile describes.

    Without a profile, as for a capture, only its telegrams are known.
    """
    kind = profile.kind if profile else "light-signal"
    element: FieldElement = pkgutil.resolve_name(_KINDS.get(kind, _ANY_OTHER))(profile)
    return element


def element_speaking(protocol: sci.Protocol) -> FieldElement:
    """Returns the field element of which a capture tells only the protocol type."""
    return element_of(None) if protocol is sci.LIGHT_SIGNAL else pkgutil.resolve_name(_ANY_OTHER)(protocol)
