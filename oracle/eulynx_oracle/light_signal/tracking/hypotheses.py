"""Follows a device through the tables, when we know neither which reading it takes nor just when it reacts.

A hypothesis is one state of the tables, with the moves that the device has not acted on yet. A move adds hypotheses:
one for each legal reaction, in each order in which the pending moves may take effect. An observation removes those that
it contradicts. The device has left the tables only when none remains, so every doubt counts in its favour.

Credit goes the other way: a transition counts only if all hypotheses took it, and its result was seen.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from eulynx_oracle.light_signal.machines import MACHINE_OF, PDI
from eulynx_oracle.light_signal.machines.interpreter import Signal, State, read
from eulynx_oracle.light_signal.machines.light_signal import (
    ASPECT_REPORT,
    CREATION,
    LUMINOSITY_REPORT,
    TABLES,
    Shown,
    shown,
)
from eulynx_oracle.light_signal.machines.readings import Candidate, LegalReaction, allowed, may_wait, report_of
from eulynx_oracle.light_signal.machines.stimuli import ASPECT_COMMANDS, COMMANDS, ModelInput

MOST = 400
"""With more hypotheses than this, the stimuli came too thick for the tables to say anything."""

_TO_READINESS = (ModelInput.MAINTENANCE_TIMEOUT, ModelInput.UPDATE_FINISHED, ModelInput.SCP_UP)
_ACTIVE = ("READY_FOR_INITIALISATION", "SENDING_STATUS", "ESTABLISHED")
_RESTARTS = (ModelInput.POWER_ON, ModelInput.RESET)
WIRE, SUPPLY, BOOT, CAUSE = "wire", "supply", "boot", "cause of fallback"


class Move(NamedTuple):
    """A stimulus on its way into the device."""

    stimulus: ModelInput | None
    """None for the removal of a cause of fallback, to which the tables have no reaction."""
    path: str
    """Moves on one path keep their order: `WIRE`, `SUPPLY`, `BOOT`, `CAUSE`, or the port of a fault."""
    due: float
    """By then the lamps have reacted and settled."""
    event: int
    undoes: bool = False
    """It is the opposite of the last move on its path, so a device that was slow may miss both."""
    in_handshake: bool = False
    """It is so close to an initialisation that the status, or its repeat, may give the state before or after it (L1).
    """
    following: tuple[ModelInput, float] | None = None
    """For a luminosity fault, the next stimulus of another kind and when that is due (L10)."""


class Credit(NamedTuple):
    transition: str
    visible: bool
    """Taken in a reaction that changed the lamps or sent a report."""


@dataclass(frozen=True, slots=True)
class Hypothesis:
    candidate: Candidate | None
    """None once the standard leaves open how the signal goes on."""
    shown: Shown
    pending: tuple[Move, ...] = ()
    lamps_by: float = -inf
    """Until then the lamps may be on their way."""
    booting: bool = False
    """The reaction that ends with `lamps_by` is a start."""
    reports_by: float = -inf
    reports: Counter[Signal] = field(default_factory=Counter)
    """Those that may come until `reports_by`. By then the last of each type must fit the state."""
    overtaken: frozenset[Signal] = frozenset()
    """Reports that may come as a status until `reports_by`, however often."""
    unknown_past: bool = False
    """We do not know the state before the last connection ended, so the initial status may be any overtaken one."""
    taken: frozenset[Credit] = frozenset()
    unconfirmed: frozenset[Credit] = frozenset()
    readings: frozenset[str] = frozenset()

    @property
    def established(self) -> bool:
        return self.candidate is not None and read(self.candidate.state, "pdi") == "ESTABLISHED"

    @property
    def connected(self) -> bool:
        """Whether a PDI connection stands or is being established."""
        return self.candidate is not None and read(self.candidate.state, "pdi") in _ACTIVE

    @property
    def status(self) -> tuple[Signal, ...]:
        """The reports that fit the state. None are owed without a connection."""
        return status_of(self.candidate.state) if self.candidate and self.established else ()

    @property
    def has_reacted(self) -> bool:
        return all(move.path == BOOT for move in self.pending)

    def may_still_choose(self, now: float) -> bool:
        """Says whether a signal booting with a failed luminosity may yet choose the other one, or fallback."""
        if self.candidate is None or self.established or not self.booting or now > self.lamps_by:
            return False
        return bool(read(self.candidate.state, "fault_day") or read(self.candidate.state, "fault_night"))

    def deadline(self, move: Move) -> float:
        if self.candidate and move.stimulus and move.following:
            following, due = move.following
            return max(due, move.due) if may_wait(self.candidate.state, move.stimulus, following) else move.due
        return move.due

    def after_report(self, report: Signal) -> "Hypothesis | None":
        """Returns the hypothesis after that report; None if it does not allow for it."""
        if self.reports[report]:
            return replace(self, reports=self.reports - Counter([report]))
        if self.unknown_past:
            return replace(self, overtaken=self.overtaken | {report})
        return self if report in self.overtaken else None

    def confirmed(self) -> "Hypothesis":
        return replace(self, taken=self.taken | self.unconfirmed, unconfirmed=frozenset()) if self.unconfirmed else self


def status_of(state: State) -> tuple[Signal, Signal]:
    return report_of(state), (LUMINOSITY_REPORT, read(state, "observed_luminosity"))


class TooManyHypothesesError(Exception):
    pass


class Hypotheses:
    """The hypotheses still alive. `reported_by` says when the report of a change has surely been delivered."""

    def __init__(self, candidates: Iterable[Candidate], reported_by: Callable[[float], float]) -> None:
        self.alive = [Hypothesis(candidate, shown(candidate.state)) for candidate in candidates]
        self._reported_by = reported_by
        self._cause: Move | None = None

    def add(self, move: Move) -> None:
        """Adds a stimulus, and branches on every legal reaction to it. Raises TooManyHypothesesError."""
        if move.path == CAUSE:
            self._cause = move if move.stimulus else None
        waiting = [replace(hypothesis, pending=(*hypothesis.pending, move)) for hypothesis in self.alive]
        missed = [variant for hypothesis in self.alive for variant in _having_missed(hypothesis, move)]
        self._branch(waiting + missed)

    def accept(self) -> None:
        """Keeps the hypotheses in which the device was ready to answer a version check.

        Raises TooManyHypothesesError.
        """
        accepting = []
        for before in self.alive:
            if not before.candidate or before.connected or any(move.path in (WIRE, BOOT) for move in before.pending):
                continue
            checked = TABLES.step(TABLES.after(before.candidate.state, _TO_READINESS), ModelInput.VERSION_CHECK)
            if read(checked.state, "pdi") == "READY_FOR_INITIALISATION":
                earned = before.unconfirmed | {Credit(transition, True) for transition in checked.taken}
                candidate = before.candidate._replace(state=checked.state)
                accepting.append(
                    replace(before, candidate=candidate, reports=Counter(), reports_by=inf, unconfirmed=earned)
                )
        self._branch(accepting)

    def complete(self, time: float) -> None:
        """Notes that the device has completed its initialisation. It may still be about to fall back (L14)."""
        initialised = (
            hypothesis
            for hypothesis in self.alive
            if all(move.stimulus is not ModelInput.INITIALISE for move in hypothesis.pending)
        )
        self.alive = [
            replace(
                hypothesis,
                reports_by=self._reported_by(max(time, hypothesis.lamps_by)),
                overtaken=hypothesis.overtaken.union(hypothesis.status if hypothesis.overtaken else ()),
                unknown_past=False,
            )
            for hypothesis in initialised
        ]

    def keep(self, change: Callable[[Hypothesis], Hypothesis | None]) -> None:
        """Puts each hypothesis to an observation, which returns it, perhaps changed, or refutes it."""
        self.alive = [kept for hypothesis in self.alive if (kept := change(hypothesis))]

    @property
    def credits(self) -> frozenset[Credit]:
        return frozenset.intersection(*(hypothesis.taken for hypothesis in self.alive)) if self.alive else frozenset()

    def _branch(self, roots: list[Hypothesis]) -> None:
        """Applies the pending moves in every order.

        Those with most to do go first, so that all ways to one have met.
        """
        found: dict[object, Hypothesis] = {}
        waiting: dict[object, int] = {}

        def note(hypothesis: Hypothesis) -> None:
            key = (hypothesis.candidate, hypothesis.shown, hypothesis.pending)
            merged = _merged(found[key], hypothesis) if key in found else hypothesis
            if merged != found.get(key):
                found[key], waiting[key] = merged, len(hypothesis.pending)

        for root in roots:
            note(root)
        while waiting:
            if len(found) > MOST:
                raise TooManyHypothesesError
            key = max(waiting, key=waiting.__getitem__)
            del waiting[key]
            current = found[key]
            for move in {move.path: move for move in reversed(current.pending)}.values():
                rest = tuple(other for other in current.pending if other is not move)
                for result in self._reactions(replace(current, pending=rest), move):
                    note(result)
        self.alive = list(found.values())

    def _reactions(self, before: Hypothesis, move: Move) -> Iterator[Hypothesis]:
        stimulus = move.stimulus
        if before.candidate is None or stimulus is None or (stimulus in COMMANDS and not before.established):
            yield before
            return
        alike: dict[object, list[LegalReaction]] = {}
        for outcome in allowed(before.candidate, stimulus):
            if not any(signal[0] == "Msg_Reset_PDI" for signal in outcome.sent):  # that is seen when it comes
                alike.setdefault((outcome.next, outcome.shown), []).append(outcome)
        for outcomes in alike.values():
            yield self._reacted(before, before.candidate.state, move, outcomes)

    def _reacted(self, before: Hypothesis, state: State, move: Move, outcomes: list[LegalReaction]) -> Hypothesis:
        """Returns the hypothesis after a move, whose legal reactions differ only in their telegrams."""
        first, due = outcomes[0], before.deadline(move)
        now_shown = first.shown or before.shown
        reports: Counter[Signal] = Counter()
        for outcome in outcomes:
            reports |= Counter(signal for signal in outcome.sent if signal[0] in (ASPECT_REPORT, LUMINOSITY_REPORT))
            reports |= dict.fromkeys(outcome.tolerated, 2)
        reports |= dict.fromkeys(_reports_on_the_direct_way(before, move), 1)
        overtaken = before.overtaken
        if move.in_handshake and move.stimulus is not ModelInput.INITIALISE:
            overtaken = overtaken.union(
                status_of(state), *(status_of(outcome.next.state) for outcome in outcomes if outcome.next)
            )
        pending = before.pending
        restarts = move.stimulus in _RESTARTS
        if restarts and first.next and read(first.next.state, "est") == "BOOTING":
            pending = self._while_booting(pending, move)

        visible = now_shown != before.shown or bool(first.sent)
        transitions = first.taken
        if not before.connected:
            # We do not follow the idle states of PDI.
            transitions = tuple(transition for transition in transitions if MACHINE_OF[transition] is not PDI)
        earned = {Credit(transition, seen) for transition in transitions for seen in (False, visible)}
        if move.stimulus is ModelInput.POWER_ON and read(state, "est") == "NO_OPERATING_VOLTAGE":
            earned |= {Credit(transition, False) for transition in CREATION}
        # A visible reaction that the next one overtakes was never seen.
        unseen = visible and any(credit.visible for credit in before.unconfirmed)
        for owed in status_of(state):  # a report that is still owed may tell of the newer state instead (L2)
            for report in [report for report in reports if report[0] == owed[0]]:
                reports[report] += before.reports[owed]
        moves_lamps = move.stimulus is not ModelInput.INITIALISE and (move.path != BOOT or visible)
        return Hypothesis(
            candidate=first.next,
            shown=now_shown,
            pending=pending,
            lamps_by=max(before.lamps_by, due) if moves_lamps else before.lamps_by,
            booting=restarts or (before.booting and (not moves_lamps or move.path == BOOT or due <= before.lamps_by)),
            reports_by=max(before.reports_by, self._reported_by(due))
            if reports or move.in_handshake
            else before.reports_by,
            reports=before.reports + reports,
            overtaken=overtaken,
            unknown_past=before.unknown_past,
            taken=before.taken,
            unconfirmed=frozenset(earned) if unseen else before.unconfirmed | earned,
            readings=before.readings.union(first.readings),
        )

    def _while_booting(self, pending: tuple[Move, ...], restart: Move) -> tuple[Move, ...]:
        """Returns the moves that are pending after a restart.

        Booting ends unseen, and a cause of fallback that still stands is found again.
        """
        others = tuple(move for move in pending if move.path != BOOT)
        if self._cause and not any(move.path == CAUSE for move in pending):
            others += (self._cause._replace(due=max(self._cause.due, restart.due)),)
        return (*others, Move(ModelInput.BOOTED, BOOT, restart.due, restart.event))


def _reports_on_the_direct_way(before: Hypothesis, move: Move) -> Iterator[Signal]:
    """Yields the passing reports of a device that takes this command for an aspect and the next in one step (L2)."""
    following = next((other.stimulus for other in before.pending if other.path == WIRE), None)
    if before.candidate and following and move.stimulus in ASPECT_COMMANDS and following in ASPECT_COMMANDS:
        for outcome in allowed(before.candidate, following):
            final = outcome.next and report_of(outcome.next.state)
            yield from (
                sent for sent in (*outcome.sent, *outcome.tolerated) if sent[0] == ASPECT_REPORT and sent != final
            )


def _having_missed(hypothesis: Hypothesis, move: Move) -> Iterator[Hypothesis]:
    """Yields the hypothesis that the device noticed neither this move nor the one that it undoes.

    The lamps may have shown them all the same.
    """
    undone = next((pending for pending in reversed(hypothesis.pending) if pending.path == move.path), None)
    if move.undoes and undone and undone.stimulus is not ModelInput.RESET:
        rest = tuple(pending for pending in hypothesis.pending if pending is not undone)
        yield replace(hypothesis, pending=rest, lamps_by=max(hypothesis.lamps_by, move.due))


def _merged(one: Hypothesis, other: Hypothesis) -> Hypothesis:
    """Merges two hypotheses into one that allows what either allows, and has credit for what both have."""
    taken = one.taken & other.taken
    return replace(
        one,
        lamps_by=max(one.lamps_by, other.lamps_by),
        booting=one.booting or other.booting,
        overtaken=one.overtaken | other.overtaken,
        reports_by=max(one.reports_by, other.reports_by),
        reports=one.reports | other.reports,
        taken=taken,
        unconfirmed=((one.taken | one.unconfirmed) & (other.taken | other.unconfirmed)) - taken,
        readings=one.readings & other.readings,
    )
