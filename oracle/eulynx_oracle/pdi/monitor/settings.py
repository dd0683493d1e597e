"""What is known of the two ends before their telegrams are judged."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from eulynx_model.profile import Profile
from eulynx_model.profile.identity import Subsystem
from eulynx_oracle.element import FieldElement, element_of


class Known(NamedTuple):
    """One field element of the profile."""

    subsystem: Subsystem
    operational_ids: set[str]
    pdi_version: int
    element: FieldElement


@dataclass(frozen=True)
class TelegramSettings:
    """The identifiers and version to expect. With no profile, telegrams are held only against each other."""

    interlocking_id: str | None = None
    known: tuple[Known, ...] = ()
    element: FieldElement = field(default_factory=lambda: element_of(None))
    grace_s: float = 5.0
    """How long after the end of a PDI connection reports may still be on their way."""
    of_the_interlocking: bool = False
    """Whether the profile describes the interlocking, so that its checksums are those which that expects."""

    @classmethod
    def of_capture(cls, profile: Profile) -> "TelegramSettings":
        """Both ends are judged there, whichever of them the profile describes."""
        of_a_signal = profile.model_copy(update={"kind": "light-signal"}) if profile.is_interlocking else profile
        return replace(cls.of_profile(of_a_signal), of_the_interlocking=profile.is_interlocking)

    @classmethod
    def of_profile(cls, profile: Profile) -> "TelegramSettings":
        return cls(
            interlocking_id=profile.sci.interlocking_id,
            known=tuple(_known(profile, subsystem) for subsystem in profile.subsystems),
            element=element_of(profile),
            grace_s=profile.limits.answer_s + profile.rasta.t_max_ms / 1000,
            of_the_interlocking=profile.is_interlocking,
        )


def _known(profile: Profile, subsystem: Subsystem) -> Known:
    own = profile.of_element(subsystem.operational_id)
    names = profile.names_of(subsystem) - {subsystem.technical_id} | {subsystem.operational_id}
    return Known(subsystem, names, own.sci.pdi_version, element_of(own))
