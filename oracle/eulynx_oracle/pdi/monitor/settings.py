"""What is known of the two ends before their telegrams are judged."""

from dataclasses import dataclass, field

from eulynx_model.profile import Profile
from eulynx_model.profile.identity import Subsystem
from eulynx_oracle.element import FieldElement, element_of


@dataclass(frozen=True)
class TelegramSettings:
    """The identifiers and version to expect. With no profile, telegrams are held only against each other."""

    interlocking_id: str | None = None
    subsystems: tuple[Subsystem, ...] = ()
    pdi_version: int | None = None
    element: FieldElement = field(default_factory=lambda: element_of(None))
    grace_s: float = 5.0
    """How long after the end of a PDI connection reports may still be on their way."""

    @classmethod
    def of_capture(cls, profile: Profile) -> "TelegramSettings":
        """Both ends are judged there, whichever of them the profile describes."""
        return cls.of_profile(
            profile.model_copy(update={"kind": "light-signal"}) if profile.is_interlocking else profile
        )

    @classmethod
    def of_profile(cls, profile: Profile) -> "TelegramSettings":
        return cls(
            interlocking_id=profile.sci.interlocking_id,
            subsystems=(profile.sci, *profile.neighbours),
            pdi_version=profile.sci.pdi_version,
            element=element_of(profile),
            grace_s=profile.limits.answer_s + profile.rasta.t_max_ms / 1000,
        )
