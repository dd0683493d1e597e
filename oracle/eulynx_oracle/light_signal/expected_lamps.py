"""What a check expects the lamps to show."""

from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_model.expectations.light_signal import ExpectsLamps
from eulynx_model.rig import Capability, Luminosity, View
from eulynx_oracle.light_signal.faults import FaultHistory
from eulynx_oracle.timeline.lamps import lamps_of, lit
from eulynx_oracle.window import Window


@dataclass(frozen=True)
class ExpectedLamps:
    steady: frozenset[str]
    flashing: frozenset[str]
    luminosities: tuple[Luminosity, ...]
    """Those that are accepted; empty where nothing is lit or the rig cannot tell."""
    words: str
    remains: tuple[frozenset[str], ...] = ()
    """What is accepted as well, where a failure has spoilt the aspect (L17, L18)."""

    @property
    def lit(self) -> frozenset[str]:
        return self.steady | self.flashing

    def has_lamps_of(self, view: View) -> bool:
        return lit(view) in self.remains or (self.steady, self.flashing) == lamps_of(view)

    def matches(self, view: View) -> bool:
        return self.has_lamps_of(view) and (not self.luminosities or view.luminosity in self.luminosities)


def expected_lamps(window: Window, check: ExpectsLamps) -> ExpectedLamps:
    signal, faults = window.profile.signal, FaultHistory(window.timeline, window.signal)
    nothing = frozenset[str]()
    broken = [faults.lamps(since=since, until=window.end) for since in (window.start, window.end)]
    if check.national:
        lamps = frozenset(check.lamps or ())
        words = f"the national aspect for {check.national} ({', '.join(sorted(lamps)) or 'all lamps dark'})"
        # A controller in fallback need not notice a repair, so every failure since the trace began counts.
        spoilt = lamps & faults.lamps(until=window.end) or faults.no_luminosity_left(window.end)
        return ExpectedLamps(
            lamps, nothing, (), words, (nothing, *(lamps - failed for failed in broken)) if spoilt else ()
        )
    if check.aspect is None or check.dark:
        stop, fed = (
            signal.most_restrictive.needs,
            check.aspect is None and signal.lamp_break_noticed == "when-energised",
        )
        return ExpectedLamps(
            nothing, nothing, (), "all lamps dark", tuple(stop - failed for failed in broken if fed and stop & failed)
        )
    aspect = signal.aspect(check.aspect)
    luminosities = check.luminosities or (_reported_luminosity(window) or signal.default_luminosity,)
    judged = luminosities if window.timeline.can(Capability.SEE_LUMINOSITY) else ()
    words = repr(aspect.name) + (f" at {' or '.join(judged)}" if judged else "")
    return ExpectedLamps(frozenset(aspect.lamps), frozenset(aspect.flashing), judged, words)


def _reported_luminosity(window: Window) -> Luminosity | None:
    """Returns the last luminosity that the signal reported before the window."""
    reports = [
        traced.telegram for traced in window.from_device_before if isinstance(traced.telegram, sci.MsgSetLuminosity)
    ]
    return None if not reports else "day" if reports[-1].luminosity is sci.Luminosity.DAY else "night"
