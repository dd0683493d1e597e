"""All that a conforming device may do on a stimulus: the machines' reaction, and each alternative that a reading opens.

The labels are those of docs/readings.md. L5 is applied by `light_signal.reaction`, and L3 and L15 by whoever holds a
clock. L9 opens nothing: it says that the machines are to be taken at their word.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, combinations, product
from typing import NamedTuple

from eulynx_oracle.light_signal.machines import CONTROL_LUMINOSITY
from eulynx_oracle.light_signal.machines.interpreter import Signal, State, overwrite, read
from eulynx_oracle.light_signal.machines.light_signal import (
    ASPECT_REPORT,
    FALLBACK,
    LUMINOSITY_REPORT,
    NOTHING,
    ORDER,
    TABLES,
    LightSignal,
    Reaction,
    Shown,
    reaction,
    shown,
)
from eulynx_oracle.light_signal.machines.stimuli import (
    ASPECT_COMMANDS,
    COMMANDS,
    FAULTS,
    LUMINOSITY_COMMANDS,
    ModelInput,
)

_RECEIVER_LAST = LightSignal(sorted(ORDER, key=lambda machine: machine.name == "F_SCI_LS_Receive"))
_RESTORE_DEFAULT = next(row for row in CONTROL_LUMINOSITY.rows if row.id == "Eu.LS.6674")
_COMPLETED = ("Msg_Initialisation_Completed",)
_ERRORS = (ModelInput.PROTOCOL_ERROR, ModelInput.FORMAL_ERROR, ModelInput.CONTENT_ERROR)
_LUMINOSITY_FAULTS = (ModelInput.BREAK_DAY, ModelInput.BREAK_NIGHT)
_LUMINOSITY_REPAIRS = (ModelInput.MEND_DAY, ModelInput.MEND_NIGHT)
_RESTARTS = (ModelInput.RESET, ModelInput.REBOOT, ModelInput.MDM_RESET, ModelInput.POWER_ON)
_REPAIR_OF = {
    ModelInput.BREAK_1: ModelInput.MEND_1,
    ModelInput.BREAK_2: ModelInput.MEND_2,
    ModelInput.BREAK_MR: ModelInput.MEND_MR,
}
_BREAK_OF = {repair: fault for fault, repair in _REPAIR_OF.items()}
_LAMP_FAULT_OF = {"A1": ModelInput.BREAK_1, "A2": ModelInput.BREAK_2, "MR": ModelInput.BREAK_MR}


class Candidate(NamedTuple):
    """A state in which the device may be."""

    state: State
    unnoticed: frozenset[ModelInput] | None = None
    """The breaks and repairs of lamps that it has not found yet.

    None for a device that finds them at once (L10, L18).
    """


class LegalReaction(NamedTuple):
    """One legal reaction."""

    next: Candidate | None
    """None where the tables cannot say how the device goes on."""
    shown: Shown | None
    """What it shows in the end. None allows anything, of lamps and telegrams."""
    sent: tuple[Signal, ...] = ()
    """Aspect and luminosity reports may overtake each other, but no other telegram."""
    taken: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    """Empty for the reaction of the machines as they stand."""
    tolerated: frozenset[Signal] = frozenset()
    """Reports that may come as well, at any point."""

    def admits(self, sent: Iterable[Signal], seen: Shown) -> bool:
        if self.shown is None:
            return True
        return seen == self.shown and streams(
            telegram for telegram in sent if telegram not in self.tolerated
        ) == streams(self.sent)


def streams(sent: Iterable[Signal]) -> tuple[tuple[Signal, ...], tuple[Signal, ...]]:
    """Returns the two orders that matter: all telegrams but luminosity reports, and all but aspect reports."""
    telegrams = tuple(sent)
    return (
        tuple(telegram for telegram in telegrams if telegram[0] != LUMINOSITY_REPORT),
        tuple(telegram for telegram in telegrams if telegram[0] != ASPECT_REPORT),
    )


def report_of(state: State) -> Signal:
    """Returns the aspect report that fits the state."""
    aspect = read(state, "observed")
    return (ASPECT_REPORT, aspect, aspect != "NONE" and read(state, "observed_dark"))


@lru_cache(1 << 9)
def allowed(candidate: Candidate, stimulus: ModelInput, repeated: bool = False) -> tuple[LegalReaction, ...]:
    """Returns every legal outcome, the plainest first. `repeated` marks a command that equals the one before."""
    state = candidate.state
    if stimulus in COMMANDS and read(state, "pdi") != "ESTABLISHED":
        return (LegalReaction(None, None, readings=("L16",)),)
    outcomes = list(_noticing(candidate, stimulus))
    unfit = stimulus in ASPECT_COMMANDS and ASPECT_COMMANDS[stimulus][1] and not read(state, "switchable")
    if unfit or repeated:
        label = "L6" if unfit else "L16"
        outcomes += [_citing(outcome, label) for error in _ERRORS for outcome in _noticing(candidate, error)]
    distinct: dict[object, LegalReaction] = {}
    for outcome in outcomes:
        distinct.setdefault((outcome.next, outcome.shown, streams(outcome.sent)), outcome)
    return tuple(distinct.values())


def may_wait(state: State, fault: ModelInput, following: ModelInput) -> bool:
    """Says whether a luminosity fault may go unnoticed until that stimulus (SD 1.4.11, 1.4.12 and 2.2.3; L10)."""
    if fault not in _LUMINOSITY_FAULTS:
        return False
    if read(state, "est") != "OPERATIONAL":
        return following is ModelInput.MEND_MR and bool(read(state, "fault_mr"))
    is_last = read(state, "fault_day") or read(state, "fault_night")
    return following in LUMINOSITY_COMMANDS and is_last and not read(state, "fixed")


def _citing(outcome: LegalReaction, *labels: str) -> LegalReaction:
    return outcome._replace(readings=tuple(dict.fromkeys((*outcome.readings, *labels))))


def _noticing(candidate: Candidate, stimulus: ModelInput) -> Iterator[LegalReaction]:
    """Yields the legal reactions.

    Where only an energised lamp is sensed, its break or its repair counts from when it is tried (L10, L18).
    """
    state, unnoticed = candidate
    if unnoticed is None:
        yield from _outcomes(candidate, stimulus)
        return
    undone = _REPAIR_OF.get(stimulus) or _BREAK_OF.get(stimulus)
    if undone in unnoticed:  # the lamp is again as the device believes
        yield LegalReaction(Candidate(state, unnoticed - {undone}), shown(state), readings=("L10",))
        return
    for outcome in _outcomes(candidate, stimulus) if not _must_try(candidate, stimulus) else ():
        yield from _energised(state, outcome)
    if undone and not _is_fed(state, _BREAK_OF.get(stimulus, stimulus)):
        label = "L18" if stimulus in _BREAK_OF else "L10"
        yield LegalReaction(Candidate(state, unnoticed | {stimulus}), shown(state), readings=(label,))
    yield from _forgetting(candidate, stimulus)


def _is_fed(state: State, fault: ModelInput) -> bool:
    """Says whether the signal feeds the lamps of that fault.

    A signal with no aspect goes on trying the most restrictive one, which Eu.LS.6558 needs it to.
    """
    trying = (
        read(state, "aspect") == "NO_LAMPS"
        and not read(state, "required_dark")
        and read(state, "est") != "FALLBACK_MODE"
    )
    return fault is (ModelInput.BREAK_MR if trying else _LAMP_FAULT_OF.get(shown(state).aspect))


def _must_try(candidate: Candidate, stimulus: ModelInput) -> bool:
    """Says whether it is a command that lights a lamp whose repair the device has not found."""
    aspect, dark = ASPECT_COMMANDS.get(stimulus, ("", True))
    return not dark and _REPAIR_OF[_LAMP_FAULT_OF[aspect]] in (candidate.unnoticed or ())


def _forgetting(candidate: Candidate, stimulus: ModelInput) -> Iterator[LegalReaction]:
    """Yields the reactions of a device that first forgets some broken lamps which it does not feed (L18)."""
    state, unnoticed = candidate.state, candidate.unnoticed or frozenset()
    believed = [fault for fault in _REPAIR_OF if read(state, FAULTS[fault]) and _REPAIR_OF[fault] is not stimulus]
    for forgotten in chain.from_iterable(combinations(believed, size + 1) for size in range(len(believed))):
        repairs = {_REPAIR_OF[fault] for fault in forgotten}
        hidden = (unnoticed - repairs) | {fault for fault in forgotten if _REPAIR_OF[fault] not in unnoticed}
        forgetful = Candidate(TABLES.after(state, sorted(repairs)), frozenset(hidden))
        for outcome in _outcomes(forgetful, stimulus) if not _must_try(forgetful, stimulus) else ():
            for result in _energised(forgetful.state, outcome):
                if result.next and result.shown and _COMPLETED not in result.sent:  # as if it had gone there at once
                    direct = Reaction(result.next.state, result.sent, result.shown, ())
                    yield from (
                        _citing(result._replace(sent=sent), "L18") for sent, _ in _reports(state, stimulus, direct)
                    )
                else:
                    yield _citing(result, "L18")


def _energised(before: State, first: LegalReaction) -> Iterator[LegalReaction]:
    """Goes on with what the device finds in a lamp that the outcome feeds.

    An aspect tried in vain need not be reported.
    """
    state, unnoticed = first.next or (before, None)
    fault = next(
        (change for change in sorted(unnoticed or ()) if _is_fed(state, _BREAK_OF.get(change, change))),
        None,
    )
    if not (first.next and first.next.unnoticed and first.shown and fault):
        yield first
        return
    for second in _outcomes(Candidate(state, first.next.unnoticed - {fault}), fault):
        others = _without_aspects(first.sent)
        reports = [first.sent + second.sent, others + second.sent]
        if second.next and second.shown and _COMPLETED not in first.sent:  # as if it had gone there at once
            direct = Reaction(second.next.state, others + second.sent, second.shown, ())
            reports += (sent for sent, _ in _reports(before, fault, direct))
        for sent in reports:
            both = second._replace(
                sent=sent,
                taken=first.taken + second.taken,
                tolerated=first.tolerated,
            )
            yield from _energised(before, _citing(both, *first.readings, "L10"))


def _outcomes(candidate: Candidate, stimulus: ModelInput) -> Iterator[LegalReaction]:
    before = candidate.state
    for result, labels in _reactions(before, stimulus):
        after = result.state
        outcome = LegalReaction(
            candidate._replace(state=after),
            result.shown,
            taken=result.taken,
            readings=labels,
            tolerated=_around_a_reset(before, after),
        )
        for sent, more in _reports(before, stimulus, result):
            yield _citing(outcome._replace(sent=sent), *more)
        leaves = read(before, "est") == "OPERATIONAL" and stimulus not in (ModelInput.FALLBACK, *_RESTARTS)
        if leaves and result.shown == FALLBACK:
            # L11: a connection that ends with no usable luminosity may leave the signal without an aspect.
            yield LegalReaction(None, NOTHING, result.sent, readings=("L11",))


def _reactions(before: State, stimulus: ModelInput) -> Iterator[tuple[Reaction, tuple[str, ...]]]:
    """Yields the alternatives that differ in the state reached."""
    if stimulus in ASPECT_COMMANDS and not read(before, "dark"):
        before = overwrite(before, required_dark=False)  # after L4's lit aspect, a dark command acts again
    plain = TABLES.step(before, stimulus)
    results: list[tuple[Reaction, tuple[str, ...]]] = [(plain, ())]

    def add(result: Reaction, label: str) -> None:
        if any(read(result.state, port) != read(plain.state, port) for port in ("aspect", "dark", "luminosity")):
            results.append((result, (label,)))

    if stimulus in ASPECT_COMMANDS:
        add(TABLES.step(overwrite(before, required="UNKNOWN"), stimulus), "L7")
    if read(before, "fixed") and read(before, "est") == "OPERATIONAL":
        default_works = not read(plain.state, "fault_day" if read(before, "default_day") else "fault_night")
        if stimulus in _LUMINOSITY_REPAIRS:
            add(_RECEIVER_LAST.step(before, stimulus), "L12")
        if stimulus in (*_LUMINOSITY_REPAIRS, *_LUMINOSITY_FAULTS) and default_works:
            add(_with_default_luminosity(plain), "L12")
    if stimulus in (ModelInput.BOOTED, *_RESTARTS) and read(before, "est") in ("BOOTING", "INITIALISING"):
        restarts = read(plain.state, "est") == "BOOTING" or read(before, "est") == "BOOTING"
        if restarts:
            add(_with_default_luminosity(plain), "L13")
    for result, labels in results:
        yield result, labels
        if _may_light(before, stimulus, result.state):
            lit = overwrite(result.state, dark=False, observed_dark=False)
            report = (report_of(lit),) if report_of(lit) != report_of(before) else ()
            yield Reaction(lit, _without_aspects(result.sent) + report, shown(lit), result.taken), (*labels, "L4")


def _with_default_luminosity(first: Reaction) -> Reaction:
    second = reaction(TABLES.network.force(first.state, _RESTORE_DEFAULT))
    return second._replace(sent=first.sent + second.sent, taken=first.taken)


def _may_light(before: State, stimulus: ModelInput, after: State) -> bool:
    """Says whether a recovery or a degradation after a dark command led to the most restrictive aspect (L4)."""
    if not (read(after, "aspect") == "MR" and read(after, "dark")) or stimulus is ModelInput.MR_DARK:
        return False
    if stimulus in ASPECT_COMMANDS:
        return bool(read(after, FAULTS[_LAMP_FAULT_OF[ASPECT_COMMANDS[stimulus][0]]]))
    return bool(read(before, "aspect") != "MR")


def _reports(
    before: State, stimulus: ModelInput, result: Reaction
) -> Iterator[tuple[tuple[Signal, ...], tuple[str, ...]]]:
    """Yields the alternatives that differ only in the telegrams sent."""
    sent, after = result.sent, result.state
    if _COMPLETED in sent:
        end = sent.index(_COMPLETED) + 1
        for repeats in product(*(((), (repeat,)) for repeat in sent[end:])):
            yield sent[:end] + sum(repeats, ()), ("L1",) if any(repeats) else ()
        return
    if read(after, "pdi") != "ESTABLISHED":
        yield tuple(telegram for telegram in sent if telegram[0] not in (ASPECT_REPORT, LUMINOSITY_REPORT)), ()
        return
    old, new, others = report_of(before), report_of(after), _without_aspects(sent)
    if old == new:
        yield others, ()
        if new[1] == "NONE" and (stimulus in ASPECT_COMMANDS or read(before, "aspect") != read(after, "aspect")):
            yield (*others, new), ("L8",)
        return
    yield (*others, new), ()
    flag = new[2] if old[2] and new[1] == "MR" else read(after, "required_dark")  # it may light by itself (L4)
    if old[1] == "NONE" and read(after, "switchable"):
        yield (*others, new, new), ("L2",)
        yield (*others, old, new), ("L2",)
    elif old[1] != new[1] and old[2] != flag:
        yield (*others, new, new), ("L2",)
        yield (*others, (ASPECT_REPORT, old[1], flag), new), ("L2",)


def _around_a_reset(before: State, after: State) -> frozenset[Signal]:
    """Returns what a signal may still report while a reset, a fallback or a power cut ends the connection (L14)."""
    if read(before, "pdi") != "ESTABLISHED" or read(after, "est") in ("OPERATIONAL", "INITIALISING"):
        return frozenset()
    reports: set[Signal] = {(ASPECT_REPORT, "MR", False), (LUMINOSITY_REPORT, read(after, "luminosity"))}
    if read(before, "fault_mr") or read(after, "luminosity") == "UNDEFINED":
        reports.add((ASPECT_REPORT, "NONE", False))
    if read(before, "dark"):
        reports |= {(ASPECT_REPORT, "MR", True), (ASPECT_REPORT, read(before, "observed"), False)}
    return frozenset(reports)


def _without_aspects(sent: tuple[Signal, ...]) -> tuple[Signal, ...]:
    return tuple(telegram for telegram in sent if telegram[0] != ASPECT_REPORT)
