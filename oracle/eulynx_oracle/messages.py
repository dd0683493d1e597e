"""What a check expects the signal to report."""

from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_model.profile import Profile
from eulynx_oracle import rows


@dataclass(frozen=True)
class AspectReport:
    vector: bytes
    dark: bool | None
    """None for no aspect, whose flag may be stale (L5)."""
    words: str

    TYPE = sci.MsgIndicatedSignalAspect
    PATH = (rows.OBSERVE_ASPECT, rows.REPORT)

    @classmethod
    def of(cls, profile: Profile, aspect: str | None, dark: bool = False) -> "AspectReport":
        if aspect is None:
            return cls(profile.signal.no_aspect_vector, None, "no aspect")
        return cls(profile.signal.aspect(aspect).vector, dark, repr(aspect) + (", dark" if dark else ""))

    def matches(self, telegram: sci.SciTelegram | None) -> bool:
        return (
            isinstance(telegram, sci.MsgIndicatedSignalAspect)
            and bytes(telegram.vector) == self.vector
            and self.dark in (None, is_dark(telegram))
        )


@dataclass(frozen=True)
class LuminosityReport:
    luminosities: tuple[str, ...]

    TYPE = sci.MsgSetLuminosity
    PATH = (rows.OBSERVE_LUMINOSITY, rows.REPORT)

    @property
    def words(self) -> str:
        return f"luminosity {' or '.join(self.luminosities)}"

    def matches(self, telegram: sci.SciTelegram | None) -> bool:
        return isinstance(telegram, sci.MsgSetLuminosity) and telegram.luminosity.name.lower() in self.luminosities


Report = AspectReport | LuminosityReport


def is_dark(telegram: sci.MsgIndicatedSignalAspect | sci.CdIndicateSignalAspect) -> bool:
    """Both `lit` and `not applicable` mean lit (L6)."""
    return telegram.intentionally_dark is sci.Darkness.DARK
