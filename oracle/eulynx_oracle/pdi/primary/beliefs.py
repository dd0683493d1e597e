"""Checks on what an interlocking believes, as a rig tells it."""

from collections.abc import Callable, Hashable
from math import inf

from eulynx_model.checks import Finding
from eulynx_model.expectations.interlocking import GivesUpEstablishing, IsInState
from eulynx_model.rig import Belief, Capability, PrimaryState, View
from eulynx_model.troubles import Basis
from eulynx_model.verdicts import Verdict
from eulynx_oracle.checks import judges
from eulynx_oracle.pdi.exchange import transition
from eulynx_oracle.pdi.primary.table import ENTRY, TRANSITIONS, Trigger
from eulynx_oracle.pdi.primary.telegrams import Reaction
from eulynx_oracle.timeline.lamps import ViewPart
from eulynx_oracle.window import Outcome, Undecided, Window

_UNWATCHED = "the rig did not watch for the whole time"


def belief_in(view: View) -> Belief:
    return view.belief or Belief()


def _state(view: View) -> Hashable:
    return belief_in(view).state


@judges(IsInState)
def is_in_state(window: Window, check: IsInState) -> Outcome:
    """An interlocking may end the safe connection along with PDI (Eu.DK.539). The state then follows that."""
    reaction, states = Reaction(window, f"the connection state {check.state}"), {check.state}
    ended = window.ended_connection or (window.safe_connection and window.safe_connection.ended_by_device)
    if ended and (following := TRANSITIONS.get((check.state, Trigger.SCP_DOWN))):
        states.add(following.target)
    if not window.timeline.can(Capability.SEE_STATE):
        if window.end < (due := _due(reaction)):
            return Undecided(due, (), reaction.expected)
        if window.check.precondition:  # the telegrams on the way there have been checked
            return [window.finding(Verdict.PASS, (), f"time for {reaction.expected}", "it has had that", until=due)]
        return [window.finding(Verdict.NOT_APPLICABLE, (), reaction.expected, "no rig sees it", until=due)]
    reaction.cited = (transition(ENTRY[check.state]),)
    outcome = comes_to_believe(reaction, _state, lambda belief: belief.state in states, lasting=check.lasting)
    if isinstance(outcome, Undecided):
        return outcome
    if outcome[0].verdict is Verdict.FAIL and (unheard := _if_its_end_is_unheard(reaction, check.state)):
        return unheard
    if (
        outcome[0].verdict is Verdict.FAIL
        and (check.state, Trigger.SCP_DOWN) in TRANSITIONS
        and not window.ended_connection
        and not reaction.is_connected
    ):
        return [reaction.finding(Verdict.INCONCLUSIVE, "there was no safe connection, which that state needs")]
    if outcome[0].verdict is Verdict.PASS and check.by_way_of and not window.ended_connection:
        return [*outcome, *_on_the_way(window, check.state, check.by_way_of)]
    return outcome


def _if_its_end_is_unheard(reaction: Reaction, state: PrimaryState) -> Undecided | None:
    """Waits where it says that the safe connection has ended, and has been silent since: its DiscReq may be lost."""
    window, following = reaction.window, TRANSITIONS.get((state, Trigger.SCP_DOWN))
    last = window.intervals(_state)[-1]
    if not (following and reaction.is_connected and _state(last.view) is following.target):
        return None
    if window.heard_after(last.latest) is not None:
        return None
    until = last.latest + 2 * window.profile.rasta.t_max_ms / 1000
    return Undecided(until, reaction.cited, reaction.expected, "it fell silent with no DiscReq", unheard=True)


def _on_the_way(window: Window, state: PrimaryState, passing: PrimaryState) -> list[Finding]:
    """No rig need see a state that passes at once. But one that sees a state meanwhile must see this one."""
    between = [interval for interval in window.intervals(_state)[1:] if _state(interval.view) is not state]
    if not between:
        return []
    seen = next((interval for interval in between if _state(interval.view) is not passing), between[0])
    verdict = Verdict.PASS if _state(seen.view) is passing else Verdict.FAIL
    expected, observed = f"meanwhile no other state than {passing}", window.timeline.element.view_in_words(seen.view)
    return [window.finding(verdict, (transition(ENTRY[passing]),), expected, observed, [seen.seen])]


def comes_to_believe(
    reaction: Reaction, part: ViewPart, holds: Callable[[Belief], bool], *, lasting: bool = False
) -> Outcome:
    """Passes a belief that has come about in time, or that was there before and has outlasted that time.

    A `lasting` one must still hold when the time is up.
    """
    window, due = reaction.window, _due(reaction)
    timeline, intervals = window.timeline, window.intervals(part)
    if not timeline.continuous:
        intervals = [interval for interval in intervals if interval.earliest >= due][:1]
        if not intervals:
            return Undecided(due, reaction.cited, reaction.expected, "nobody looked at the interlocking", look=True)
    if not intervals:
        return Undecided(due, reaction.cited, reaction.expected, _UNWATCHED)
    last = intervals[-1]
    right, observed = holds(belief_in(last.view)), timeline.element.view_in_words(last.view)
    has_come = right and len(intervals) > 1 and last.earliest <= due
    until = last.latest + timeline.settling_s if has_come and not lasting else due
    if timeline.continuous and not (last.until >= until and (not right or window.is_watched(until))):
        observed = "the safe connection ended meanwhile" if window.ended_connection else _UNWATCHED
        return Undecided(until + timeline.settling_s, reaction.cited, reaction.expected, observed)
    if right and (last.earliest <= due or not timeline.continuous):
        return [reaction.finding(Verdict.PASS, observed, last.seen, until=until)]
    if (ended := window.ended_connection) and ended.down and ended.lost:
        return [reaction.finding(Verdict.INCONCLUSIVE, "the safe connection was lost", ended.down, too_close=True)]
    grounds = window.grounds(Basis.NO_REACTION, due, last.earliest if right else last.until)
    if (connection := window.safe_connection) and connection.down and connection.gone_by < inf:
        sure = tuple(index for index in grounds.stimuli if index != connection.down.index)
        grounds = grounds.model_copy(update={"stimuli": sure})  # `due` has allowed for the loss of our DiscReq
    if right:
        observed += f", but only after {last.earliest - reaction.receipt[1]:.2f} s"
    else:  # the rest of what it believes may have changed since the wrong part came about
        since = (seen for seen in timeline.views(window.signal) if last.seen.t <= seen.t <= min(last.until, due))
        views = [last.view, *(seen.view for seen in since if part(seen.view) == part(last.view))]
        observed = timeline.element.view_in_words(views[-1])
    return [reaction.finding(Verdict.FAIL, observed, last.seen, grounds=grounds, readings=("declared-limits",))]


def _due(reaction: Reaction) -> float:
    """If our DiscReq was lost, the interlocking learns of the end only by its timeout.

    Where a step has awaited the end of Con_tmax_PDI_Connection, the time counts from the close that tells of it.
    """
    window, connection = reaction.window, reaction.window.safe_connection
    ended = connection and connection.down and window.holds(connection.down) and connection.gone_by < inf
    limit_s = reaction.limits.answer_s if window.expectation.within_s is None else window.expectation.within_s
    timeouts = [traced.latest for traced in reaction.generic[:1] if window.siblings(GivesUpEstablishing)]
    return max(reaction.receipt[1], connection.gone_by if connection and ended else -inf, *timeouts) + limit_s
