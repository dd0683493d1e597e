"""What the generic parts of the oracle know of such an element: only what its profile declares."""

from collections.abc import Sequence
from dataclasses import replace

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_model.rig import View
from eulynx_model.verdicts import WarningNote
from eulynx_oracle.pdi.exchange import ESSENTIAL_STATES
from eulynx_oracle.tally import Tally
from eulynx_oracle.timeline.stimuli import Stimulus


class _NoMeanings:
    """The payloads are not judged."""

    def command(self, telegram: sci.SciTelegram) -> None:
        """Does nothing."""

    def message(self, ref: int, telegram: sci.SciTelegram) -> None:
        """Does nothing."""

    def lose_track(self) -> None:
        """Does nothing."""


class AnyElement:
    """An `eulynx_oracle.element.FieldElement`. It cites nothing that an element's own specification lays down."""

    reporting: tuple[str, ...] = ()
    commanding: tuple[str, ...] = ()
    edition: tuple[str, ...] = ()
    fallback_causes: tuple[str, ...] = ()
    meaning_requirements = frozenset[str]()
    lamps = frozenset[str]()
    pdi_version: int | None = None

    def __init__(self, known: Profile | sci.Protocol) -> None:
        """Of an element in a capture, only the protocol type may be known."""
        profile = known if isinstance(known, Profile) else None
        self.protocol = known.protocol if isinstance(known, Profile) else known
        declared = profile.element.telegrams if profile and profile.element else ()
        self.status = tuple(self.protocol.layouts[own.type].telegram for own in declared if own.status)
        self.answer_s = self.report_s = profile.limits.answer_s if profile else 0.0

    def meanings(self, tally: Tally, device: int) -> _NoMeanings:
        return _NoMeanings()

    def details_of(self, telegram: sci.SciTelegram) -> str:
        assert isinstance(telegram, sci.ElementTelegram)
        return telegram.payload.hex(" ")

    def is_initial_status(self, telegram: sci.SciTelegram) -> bool:
        """Any status may be, for all we know."""
        return True

    def with_deadlines(self, stimuli: list[Stimulus]) -> list[Stimulus]:
        return [
            replace(stimulus, limit_s=self.answer_s)
            if stimulus.is_command
            else replace(stimulus, path=(ESSENTIAL_STATES,))
            for stimulus in stimuli
        ]

    def is_answer(self, telegram: sci.SciTelegram | None, commanded: str) -> bool:
        """The one question that every element answers, and that moves nothing, is the version check."""
        return isinstance(telegram, sci.MsgPdiVersionCheck)

    def shows_obedience(self, telegram: sci.SciTelegram | None) -> bool:
        return self.is_answer(telegram, "")

    def unknown_names(self, views: Sequence[View]) -> list[str]:
        return []

    def view_in_words(self, view: View) -> str:
        return "nothing that this suite judges"

    def offers(self, condition: str) -> bool:
        return False

    def declared_warnings(self) -> list[WarningNote]:
        return []
