"""One bench as the live page shows it: the signal head, the present steps and the latest traffic."""

from collections import deque
from dataclasses import dataclass

from eulynx_codecs import sci
from eulynx_model.events import Event, Link, OpcUa, Phase, Seen, Step, Switched, Telegram
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Signal
from eulynx_model.record import Entry
from eulynx_model.rig import Action, Belief
from eulynx_oracle.light_signal.aspects import aspects_showing
from eulynx_oracle.light_signal.expected_reports import is_dark
from eulynx_oracle.narration import in_words
from eulynx_oracle.timeline.telegrams import decode_or_none

_MOST_LINES = 32
_LONGEST = 200
_COLOURS = {
    "#ff4438": ("red", "rot", "rouge", "rood", "rød", "röd", "ross", "roj", "punai"),
    "#22d684": ("green", "grün", "gruen", "grun", "groen", "grøn", "grön", "verde", "vihre"),
    "#ffc328": ("yellow", "amber", "orange", "gelb", "jaune", "geel", "gul", "giall", "amarill", "kelta"),
    "#4c9dff": ("blue", "blau", "bleu", "blå"),
    "#b57bff": ("violet", "purple"),
}
_WHITE = "#f4f6f8"


def colour_of(lamp: str) -> str:
    """Guesses a lamp's colour from its name. The name stands beside it, so a wrong guess misleads nobody."""
    name = lamp.casefold()
    return next((colour for colour, words in _COLOURS.items() if any(word in name for word in words)), _WHITE)


@dataclass(frozen=True)
class Head:
    title: str
    name: str = ""
    """Empty if nothing is known."""
    lamps: tuple[str, ...] = ()
    flashing: tuple[str, ...] = ()
    luminosity: str = ""


class LiveBench:
    def __init__(self, lane: str) -> None:
        self.lane = lane
        self.entry: Entry | None = None
        self.state = "running"
        """Or `tidying`, `paused`, or the verdict."""
        self.steps_begun = 0
        self.connected, self.powered = False, True
        self.broken: set[str] = set()
        self.seen: Seen | None = None
        self._profile: Profile | None = None
        self._latest: dict[type, sci.SciTelegram] = {}
        self._events: deque[Event] = deque(maxlen=_MOST_LINES)
        self._start: float | None = None

    def begin(self, entry: Entry, profile: Profile) -> None:
        self.entry, self._profile, self.state, self.steps_begun = entry, profile, "running", 0

    def take(self, event: Event) -> None:
        self._start = event.t if self._start is None and not isinstance(event, Seen) else self._start
        match event:
            case Step():
                self.steps_begun += 1
                return
            case Phase():
                self.state = "tidying" if event.name == "teardown" else self.state
                return
            case Seen(signal=None):
                if self.seen and self.seen.view == event.view:  # each trace opens with the present view
                    return
                self.seen = event
            case Link():
                self.connected = event.up
                self._latest.clear()
            case Switched(signal=None):
                self._switch(event)
            case Telegram(purpose=None):
                self._note(decode_or_none(event.data))
        self._events.append(event)

    def _switch(self, event: Switched) -> None:
        if event.action is Action.BREAK_LAMP:
            self.broken.add(event.target or "")
        elif event.action is Action.MEND_LAMP:
            self.broken.discard(event.target or "")
        elif event.action is Action.CLEAR:
            self.broken.clear()
        elif event.action in (Action.POWER_ON, Action.POWER_OFF):
            self.powered = event.action is Action.POWER_ON

    def _note(self, telegram: sci.SciTelegram | None) -> None:
        if telegram and self._profile:
            ours = {self._profile.sci.operational_id, self._profile.sci.technical_id}
            if ours.isdisjoint((telegram.sender, telegram.receiver)):
                return
            if isinstance(telegram, sci.CdClosePdi | sci.MsgResetPdi):
                self._latest.clear()
            self._latest[type(telegram)] = telegram

    @property
    def lamps(self) -> list[str]:
        """In the order of the aspect table, and then any other that the rig sees."""
        if self._profile is None:
            return []
        signal, view = self._profile.signal, self.seen and self.seen.view
        tabled = (lamp for aspect in signal.aspects for lamp in (*aspect.lamps, *aspect.flashing))
        strange = (*view.lamps, *view.flashing)[:8] if view else ()
        return list(dict.fromkeys((*tabled, *signal.lamps_with_national, *strange)))

    @property
    def heads(self) -> list[Head]:
        """None for a field element that is no signal."""
        if self._profile and self._profile.is_generic:
            return []
        return [
            self._told("Commanded", sci.CdIndicateSignalAspect, sci.CdSetLuminosity),
            self._seen(),
            self._told("Reported", sci.MsgIndicatedSignalAspect, sci.MsgSetLuminosity),
        ]

    def _told(self, title: str, of_aspect: type, of_luminosity: type) -> Head:
        telegram, second = self._latest.get(of_aspect), self._latest.get(of_luminosity)
        luminosity = (
            second.luminosity.name.lower() if isinstance(second, sci.CdSetLuminosity | sci.MsgSetLuminosity) else ""
        )
        if not (self._profile and isinstance(telegram, sci.CdIndicateSignalAspect | sci.MsgIndicatedSignalAspect)):
            return Head(title, luminosity=luminosity)
        signal, vector = self._profile.signal, bytes(telegram.vector)
        aspect = next((aspect for aspect in signal.aspects if aspect.vector == vector), None)
        if aspect is None:
            return Head(
                title, "no aspect" if vector == signal.no_aspect_vector else vector.hex(), luminosity=luminosity
            )
        if is_dark(telegram):
            return Head(title, f"{aspect.name}, dark", luminosity=luminosity)
        return Head(title, aspect.name, aspect.lamps, aspect.flashing, luminosity)

    def _seen(self) -> Head:
        if self._profile and self._profile.is_interlocking:
            return self._believed(self._profile.signal, self.seen.view.belief if self.seen else None)
        if not (self._profile and self.seen):
            return Head("Seen by the rig")
        view = self.seen.view
        fitting = (aspect.name for aspect in aspects_showing(self._profile.signal, view))
        name = next(fitting, "no aspect of the table") if view.lamps or view.flashing else "dark"
        return Head("Seen by the rig", name, view.lamps, view.flashing, view.luminosity or "")

    @staticmethod
    def _believed(signal: Signal, belief: Belief | None) -> Head:
        if belief is None:
            return Head("Believed")
        aspect = next((aspect for aspect in signal.aspects if aspect.name == belief.aspect and not belief.dark), None)
        name = (belief.aspect or "no aspect") + ", dark" * belief.dark
        lamps = (aspect.lamps, aspect.flashing) if aspect else ((), ())
        return Head("Believed", name, *lamps, belief.luminosity or "")

    @property
    def traffic(self) -> list[tuple[str, str, str]]:
        """The time, the kind and the words of the latest events, the newest first."""
        if self._profile is None:
            return []
        return [
            (_clock(event.t - (self._start or event.t)), _kind(event), in_words(self._profile, event)[:_LONGEST])
            for event in reversed(self._events)
        ]


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(max(seconds, 0) * 1000), 60_000)
    return f"{minutes}:{rest / 1000:06.3f}"


def _kind(event: Event) -> str:
    if isinstance(event, Telegram):
        return "in" if event.from_device else "out"
    return {Link: "link", Switched: "rig", Seen: "seen", OpcUa: "mdm"}[type(event)]
