"""The interlocking's end of SCI-LS: S_SCI_LS_Command (Eu.LS.6773) and S_SCI_LS_Receive (Eu.LS.7387).

Each machine has one state, so it is a table of its transitions. They speak of the three aspects of the standard's
model. A profile's other aspects are held to the same rule, and credit no transition.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Switched
from eulynx_model.expectations.interlocking import Believes, Commands
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Signal
from eulynx_model.rig import WANTS, Action, Belief, Capability, View
from eulynx_model.verdicts import Verdict, WarningNote
from eulynx_oracle.checks import judges
from eulynx_oracle.invariants import invariant
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.element import LightSignal
from eulynx_oracle.light_signal.expected_reports import is_dark
from eulynx_oracle.narration import telegram_in_words
from eulynx_oracle.pdi.monitor.order import NO_REPEATS
from eulynx_oracle.pdi.primary.beliefs import belief_in, comes_to_believe
from eulynx_oracle.pdi.primary.telegrams import Reaction
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.timeline.stimuli import Stimulus
from eulynx_oracle.timeline.telegrams import TracedTelegram
from eulynx_oracle.window import Outcome, Undecided, Window

COMMAND_TABLE = {"aspect_2": 7530, "most_restrictive": 7531, "aspect_1": 7532, "night": 7533, "day": 7534}
"""By what the logic wants. Each transition sends its command, if the connection is ESTABLISHED."""
RECEIVE_TABLE: dict[tuple[str | None, bool], int] = {
    ("aspect_1", False): 7535,
    ("aspect_1", True): 7536,
    ("aspect_2", False): 7537,
    ("aspect_2", True): 7538,
    ("most_restrictive", False): 7539,
    ("most_restrictive", True): 7540,
    (None, False): 7541,
    ("night", False): 7542,
    ("day", False): 7543,
}
"""By what is reported, and whether as dark. Each transition hands that to the logic."""

_VECTOR = tuple(f"Eu.SCI-LS.PDI.{number}" for number in range(191, 197))
_FIELD_ORDER = "Eu.SCI.250"
_DARKNESS = "Eu.SCI-LS.PDI.300"
_LUMINOSITY = {"day": ("Eu.SCI-LS.PDI.200", "Eu.SCI-LS.PDI.278"), "night": ("Eu.SCI-LS.PDI.200", "Eu.SCI-LS.PDI.280")}


class Interlocking(LightSignal):
    """An interlocking, as the generic parts of the oracle know a device. What it answers with is the version check."""

    meaning_requirements = frozenset({*_VECTOR, _DARKNESS, *_LUMINOSITY["day"], *_LUMINOSITY["night"]})
    reporting: tuple[str, ...] = ()
    status: tuple[type[sci.SciTelegram], ...] = ()

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self.answer_s = self.report_s = profile.limits.answer_s

    def with_deadlines(self, stimuli: list[Stimulus]) -> list[Stimulus]:
        return [stimulus if stimulus.is_start else replace(stimulus, limit_s=self.answer_s) for stimulus in stimuli]

    def is_answer(self, telegram: sci.SciTelegram | None, commanded: str) -> bool:
        return isinstance(telegram, sci.CdPdiVersionCheck)

    def shows_obedience(self, telegram: sci.SciTelegram | None) -> bool:
        return self.is_answer(telegram, "")

    def unknown_names(self, views: Sequence[View]) -> list[str]:
        known = {None, *(aspect.name for aspect in self._signal.aspects)}
        return sorted(map(str, {belief_in(view).aspect for view in views} - known))

    def view_in_words(self, view: View) -> str:
        belief = belief_in(view)
        shown = [repr(belief.aspect) if belief.aspect else "no aspect", *["dark"] * belief.dark, belief.luminosity]
        return f"it believes: {', '.join(filter(None, [belief.state, *shown]))}"

    def declared_warnings(self) -> list[WarningNote]:
        return []


@judges(Commands)
def commands(window: Window, check: Commands) -> Outcome:
    """Checks that the first command of that type is the right one. A repeat of the one before may cross the want."""
    signal = window.profile.signal
    reaction = Reaction(window, f"a command for {_words(check)}")
    kind = sci.CdSetLuminosity if check.luminosity else sci.CdIndicateSignalAspect
    fields = _LUMINOSITY[check.luminosity] if check.luminosity else (*_VECTOR, _DARKNESS)
    shows_order = check.aspect is not None and len(set(signal.aspect(check.aspect).vector)) > 2
    reaction.cited = (ids.COMMAND, *fields, *[_FIELD_ORDER] * shows_order)
    earlier = [traced.telegram for traced in window.from_device_before if isinstance(traced.telegram, kind)][-1:]
    excused: list[tuple[TracedTelegram, list[str]]] = []
    for traced in window.from_device:
        if traced.telegram is None:
            return reaction.unexpected(traced)
        if (
            isinstance(traced.telegram, sci.CdIndicateSignalAspect | sci.CdSetLuminosity)
            and type(traced.telegram) is kind
        ):
            if not (wrong := _wrong_fields(signal, check, traced.telegram)):
                taken = COMMAND_TABLE.get(check.luminosity or str(_role_of(signal, check.aspect)))
                since = _want_before(window, traced) if traced.latest < reaction.receipt[0] else None
                return reaction.answered(traced, since, transitions=[f"Eu.LS.{taken}"] * bool(taken))
            if traced.telegram not in earlier and not _is_initial(signal, traced.telegram):
                return [
                    reaction.finding(Verdict.FAIL, reaction.words(traced), traced.event, broken=[ids.COMMAND, *wrong])
                ]
            excused += [(traced, wrong)] * (traced.earliest > reaction.receipt[0])
    outcome = reaction.unanswered(reaction.answer_due)
    if isinstance(outcome, Undecided) or outcome[0].verdict is not Verdict.FAIL or not excused:
        return outcome
    traced, wrong = excused[-1]  # no right one followed, so this was its answer
    observed, grounds = f"only {reaction.words(traced)}", outcome[0].grounds
    return [reaction.finding(Verdict.FAIL, observed, traced.event, broken=[ids.COMMAND, *wrong], grounds=grounds)]


def _want_before(window: Window, command: TracedTelegram) -> tuple[float, float] | None:
    """Returns the time from which a command counts that has not awaited the signal's report."""
    wants = [cause for cause in window.causes if cause.action in WANTS and cause.earliest <= command.latest]
    return (wants[-1].earliest, wants[-1].latest) if wants else None


@judges(Believes)
def believes(window: Window, check: Believes) -> Outcome:
    reaction = Reaction(window, f"it {'never ' * check.never}to take the signal to show {_words(check)}")
    if not window.timeline.can(Capability.SEE_REPORTS):
        verdict = Verdict.NOT_APPLICABLE if check.never else Verdict.NOT_RUN
        return [window.finding(verdict, (), reaction.expected, "needs a rig that sees what the interlocking believes")]

    def holds(belief: Belief) -> bool:
        if check.luminosity:
            return belief.luminosity == check.luminosity
        return belief.aspect == check.aspect and (check.aspect is None or belief.dark == check.dark)

    if check.never:
        return _never_believes(reaction, [holds(belief_in(seen.view)) for seen in window.timeline.views(window.signal)])
    reaction.cited = (ids.TAKE_IN,)
    outcome = comes_to_believe(reaction, _reported, holds)
    role = check.luminosity or _role_of(window.profile.signal, check.aspect) or ("" if check.aspect else None)
    taken = RECEIVE_TABLE.get((role, check.dark))
    if isinstance(outcome, Undecided) or outcome[0].verdict is not Verdict.PASS or taken is None:
        return outcome
    return [outcome[0].model_copy(update={"transitions": (f"Eu.LS.{taken}",)})]


def _never_believes(reaction: Reaction, held: Sequence[bool]) -> Outcome:
    window, due = reaction.window, reaction.answer_due
    views = [(seen, holds) for seen, holds in zip(window.timeline.views(window.signal), held, strict=True)]
    later = [(seen, holds) for seen, holds in views if window.holds(seen)]
    if wrong := next((seen for seen, holds in later if holds), None):
        observed = window.timeline.element.view_in_words(wrong.view)
        return [reaction.finding(Verdict.FAIL, observed, wrong, broken=[ids.TAKE_IN])]
    looked = any(seen.earliest >= due for seen, _ in later)
    if not (window.is_watched(due) if window.timeline.continuous else looked):
        return Undecided(due, (), reaction.expected, "the rig did not watch", look=not window.timeline.continuous)
    return [reaction.finding(Verdict.PASS, "it did not", until=due)]


@invariant("wanted-commands", of="interlocking")
def commands_only_what_is_wanted(timeline: Timeline) -> Iterator[Finding]:
    """Fails a command for an aspect that the rig has not made the logic want. It may always command the safe one."""
    table, answer_s = timeline.profile.signal, timeline.profile.limits.answer_s
    for signal in timeline.signals if timeline.can(Capability.WANT) and timeline.phase("baseline") else ():
        wants = [
            switched
            for switched in timeline.all(Switched)
            if switched.action in (Action.WANT_ASPECT, Action.WANT_DARK) and switched.signal == signal
        ]
        ends = [*(want.latest + answer_s for want in wants[1:]), inf]
        for traced in timeline.from_device(signal):
            if isinstance(command := traced.telegram, sci.CdIndicateSignalAspect) and not _is_initial(table, command):
                live = (
                    want
                    for want, end in zip(wants, ends, strict=False)
                    if want.earliest <= traced.latest and traced.earliest <= end
                )
                checks = (Commands(aspect=want.target, dark=want.action is Action.WANT_DARK) for want in live)
                if all(_wrong_fields(table, check, command) for check in checks):
                    yield Finding(
                        verdict=Verdict.FAIL,
                        requirements=(ids.COMMAND,),
                        expected="commands only for what its logic wants",
                        observed=telegram_in_words(timeline.profile, traced.event.data),
                        events=(traced.event.index,),
                    )
                    break


@invariant("repeated-commands", of="interlocking")
def commands_once(timeline: Timeline) -> Iterator[Finding]:
    """Fails a command that only repeats the one before. A want or a telegram between them may have called for it."""
    table, answer_s = timeline.profile.signal, timeline.profile.limits.answer_s
    for signal in timeline.signals:
        wants = [want for want in timeline.all(Switched) if want.action in WANTS and want.signal == signal]
        heard = timeline.to_device(signal)
        for first, second in pairwise(timeline.from_device(signal)):
            command = second.telegram
            if not isinstance(command, sci.CdIndicateSignalAspect | sci.CdSetLuminosity) or command != first.telegram:
                continue
            since = first.earliest - answer_s
            causes = sum(since <= want.latest and want.earliest <= second.latest for want in wants)
            told = any(traced.latest > first.latest and traced.event.index < second.event.index for traced in heard)
            if causes < 2 and not told and not _is_initial(table, command):
                yield Finding(
                    verdict=Verdict.FAIL,
                    requirements=(NO_REPEATS,),
                    expected="each command only once",
                    observed=f"it repeated {telegram_in_words(timeline.profile, second.event.data)}",
                    events=(second.event.index, first.event.index),
                )
                break


def _reported(view: View) -> Hashable:
    belief = belief_in(view)
    return belief.aspect, belief.dark, belief.luminosity


def _words(check: Commands | Believes) -> str:
    if check.luminosity:
        return f"the {check.luminosity} luminosity"
    return (repr(check.aspect) if check.aspect else "no aspect") + ", dark" * check.dark


def _role_of(signal: Signal, aspect: str | None) -> str | None:
    return next((role for role, name in signal.roles if name and name == aspect), None)


def _is_initial(signal: Signal, command: sci.CdIndicateSignalAspect | sci.CdSetLuminosity) -> bool:
    """Says whether it commands what a signal starts with, as a logic may whenever a connection is established."""
    if isinstance(command, sci.CdSetLuminosity):
        return command.luminosity.name.lower() == signal.default_luminosity
    return bytes(command.vector) == signal.most_restrictive.vector and not is_dark(command)


def _wrong_fields(
    signal: Signal, check: Commands, command: sci.CdIndicateSignalAspect | sci.CdSetLuminosity
) -> list[str]:
    if isinstance(command, sci.CdSetLuminosity):
        return [] if command.luminosity.name.lower() == check.luminosity else list(_LUMINOSITY[str(check.luminosity)])
    vectors = signal.aspect(str(check.aspect)).vector, bytes(command.vector)
    wrong = [requirement for requirement, wanted, sent in zip(_VECTOR, *vectors, strict=True) if wanted != sent]
    wrong += [_FIELD_ORDER] * (bool(wrong) and sorted(vectors[0]) == sorted(vectors[1]))
    return wrong + [_DARKNESS] * (is_dark(command) != check.dark)
