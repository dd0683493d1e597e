"""What a check expects the lamps to show, and when they came to show it."""

from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_model.events import Seen
from eulynx_model.rig import Capability, Luminosity, View
from eulynx_oracle.window import Window


@dataclass(frozen=True)
class Sight:
    lamps: frozenset[str]
    flashing: frozenset[str]
    luminosities: tuple[Luminosity, ...]
    """Those that are accepted; empty where nothing is lit or the rig cannot tell."""
    words: str

    @property
    def lit(self) -> frozenset[str]:
        return self.lamps | self.flashing

    def has_lamps_of(self, view: View) -> bool:
        return (self.lamps, self.flashing) == (frozenset(view.lamps), frozenset(view.flashing))

    def matches(self, view: View) -> bool:
        return self.has_lamps_of(view) and (not self.luminosities or view.luminosity in self.luminosities)


@dataclass(frozen=True)
class Span:
    """One view and how long it lasted, at the least."""

    seen: Seen
    until: float

    def outlasts(self, settling_s: float) -> bool:
        return self.until - self.seen.latest > settling_s


def lit(view: View) -> frozenset[str]:
    return frozenset(view.lamps + view.flashing)


def reported_luminosity(window: Window) -> Luminosity | None:
    """The last one that the signal reported before the window."""
    reports = [each.telegram for each in window.received_before if isinstance(each.telegram, sci.MsgSetLuminosity)]
    return None if not reports else "day" if reports[-1].luminosity is sci.Luminosity.DAY else "night"


def expected_sight(window: Window) -> Sight:
    """From the arguments `aspect` (None is no aspect), `dark` and `luminosities`, or `national` and `lamps`."""
    arguments, signal = window.arguments, window.profile.signal
    if "national" in arguments:
        lamps = frozenset(arguments["lamps"] or ())
        words = f"the national aspect for {arguments['national']} ({', '.join(sorted(lamps)) or 'all lamps dark'})"
        return Sight(lamps, frozenset(), (), words)
    if arguments["aspect"] is None or arguments.get("dark"):
        return Sight(frozenset(), frozenset(), (), "all lamps dark")
    aspect = signal.aspect(arguments["aspect"])
    luminosities = arguments.get("luminosities") or [reported_luminosity(window) or signal.default_luminosity]
    judged = tuple(luminosities) if window.trace.can(Capability.SEE_LUMINOSITY) else ()
    words = repr(aspect.name) + (f" at {' or '.join(judged)}" if judged else "")
    return Sight(frozenset(aspect.lamps), frozenset(aspect.flashing), judged, words)


def spans(window: Window) -> list[Span]:
    """The lamps' views while they were watched, the first being the one at the anchor. Outputs do not count."""
    changes: list[Seen] = []
    for seen in window.views:
        is_new = not changes or appearance(seen.view) != appearance(changes[-1].view)
        if is_new and (not changes or seen.t <= window.watched_until):
            changes.append(seen)
    ends = [*(seen.earliest for seen in changes[1:]), window.watched_until]
    return [Span(seen, until) for seen, until in zip(changes, ends, strict=False)]


def last_change(window: Window) -> Seen | None:
    """When the lamps reached the view that they ended on; None if they stayed as they were."""
    watched = spans(window)
    return watched[-1].seen if len(watched) > 1 else None


def appearance(view: View) -> object:
    """Equal for two views that differ in their outputs at most."""
    return frozenset(view.lamps), frozenset(view.flashing), view.luminosity
