"""What a check expects the signal to report."""

from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_model.expectations.light_signal import Reports
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import View
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import aspects_showing
from eulynx_oracle.window import Window


@dataclass(frozen=True)
class AspectReport:
    vector: bytes
    dark: bool | None
    """None for no aspect, whose flag may be stale (L5)."""
    words: str

    TYPE = sci.MsgIndicatedSignalAspect
    CONTROL = ids.CONTROL_ASPECT
    PATH = (ids.OBSERVE_ASPECT, ids.REPORT)

    @classmethod
    def of(cls, signal: Signal, aspect: str | None, dark: bool = False) -> "AspectReport":
        if aspect is None:
            return cls(signal.no_aspect_vector, None, "no aspect")
        return cls(signal.aspect(aspect).vector, dark, repr(aspect) + (", dark" if dark else ""))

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
    CONTROL = ids.CONTROL_LUMINOSITY
    PATH = (ids.OBSERVE_LUMINOSITY, ids.REPORT)

    @property
    def words(self) -> str:
        return f"luminosity {' or '.join(self.luminosities)}"

    def matches(self, telegram: sci.SciTelegram | None) -> bool:
        return isinstance(telegram, sci.MsgSetLuminosity) and telegram.luminosity.name.lower() in self.luminosities


Report = AspectReport | LuminosityReport


def expected_report(signal: Signal, check: Reports) -> Report:
    return (
        LuminosityReport((check.luminosity,)) if check.luminosity else AspectReport.of(signal, check.aspect, check.dark)
    )


def reports_fitting(signal: Signal, view: View, *, blind: bool = False) -> list[Report]:
    """Returns the reports that are true of a view. With `blind`, any luminosity is true of one that shows none."""
    if not view.lamps and not view.flashing:
        dark = (AspectReport.of(signal, aspect.name, dark=True) for aspect in signal.aspects)
        fitting: list[Report] = [AspectReport.of(signal, None), *dark]
    else:
        fitting = [AspectReport.of(signal, aspect.name) for aspect in aspects_showing(signal, view)]
        if view.luminosity:
            return [*fitting, LuminosityReport((view.luminosity,))]
    return [*fitting, LuminosityReport(("day", "night"))] if blind else fitting


def fits_view(signal: Signal, report: Report, view: View) -> bool | None:
    """Says whether the report is true of the view; None if the view cannot tell."""
    if isinstance(report, LuminosityReport):
        return view.luminosity in report.luminosities if view.luminosity else None
    return report in reports_fitting(signal, view)


def with_hint_on_refusal(window: Window, observed: str) -> str:
    commanded = any(isinstance(cause.telegram, sci.CdIndicateSignalAspect) for cause in window.causes)
    if commanded and window.first(sci.MsgResetPdi):
        return f"{observed}; it refused the command by Msg_Reset_PDI: check the aspect's vector in the profile"
    return observed


def is_dark(telegram: sci.MsgIndicatedSignalAspect | sci.CdIndicateSignalAspect) -> bool:
    """Says whether the telegram means intentionally dark. Both `lit` and `not applicable` mean lit (L6)."""
    return telegram.intentionally_dark is sci.Darkness.DARK
