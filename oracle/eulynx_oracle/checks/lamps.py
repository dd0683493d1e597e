"""Checks on what the signal really shows, as the rig sees it."""

from eulynx_codecs import sci
from eulynx_model.checks import Finding
from eulynx_model.events import Seen
from eulynx_model.rig import Capability
from eulynx_model.verdicts import Verdict
from eulynx_oracle import rows
from eulynx_oracle.aspects import lamps_on_the_way
from eulynx_oracle.checks import Outcome, judges
from eulynx_oracle.deadline import between, decide, in_words
from eulynx_oracle.narration import view_in_words
from eulynx_oracle.sights import Sight, Span, expected_sight, lit, spans
from eulynx_oracle.stimuli import Stimulus
from eulynx_oracle.window import Undecided, Window

LATENESS_S = 0.8
"""How long past a deadline we go on watching, to tell a late reaction from none."""
UNWATCHED = "the rig did not vouch for the whole interval"


@judges("shows")
def shows(window: Window) -> Outcome:
    """The lamps come to show the expected sight in time, and nothing less restrictive on the way."""
    sight = expected_sight(window)
    cited, expected = _cited(window), f"the signal to show {sight.words}"
    if (outcome := _without_watching(window, sight, expected)) is not None:
        return outcome
    watched, settling_s = spans(window), window.trace.settling_s
    if not watched:
        return Undecided(window.due, cited, expected, UNWATCHED)
    if wrong := _wrong_in_passing(window, sight, watched):
        observed = f"it showed {view_in_words(window.profile, wrong.view)} on the way"
        return [window.finding(Verdict.FAIL, cited, expected, observed, [wrong])]
    if len(watched) > 1 and sight.matches(watched[-2].seen.view) and not watched[-1].outlasts(settling_s):
        watched.pop()  # a transient that the end of the window cut short
    last = watched[-1]
    if not sight.matches(last.seen.view):
        return _not_shown(window, sight, last, expected)

    # A view that was there before, or that a boot may show in passing, proves nothing until the time is up.
    changed = len(watched) > 1
    must_last = not changed or window.arguments.get("national") == "fallback"
    until = max(last.seen.latest + settling_s, window.due) if must_last else last.seen.latest + settling_s
    if window.watched_until < until:
        return Undecided(until, cited, expected, UNWATCHED)
    main = _confirmed(window, sight, last.seen, expected, until)
    timing = _timing(window, main, last.seen) if changed and not window.check.precondition else [main]
    return timing + _unseen_luminosity(window, sight)


@judges("keeps-showing")
def keeps_showing(window: Window) -> Outcome:
    """The lamps stay as they are for as long as a reaction could take."""
    if any(cause.tries_lamps for cause in window.causes):
        return shows(window)
    sight = expected_sight(window)
    cited, expected = _cited(window), f"the signal to keep showing {sight.words}"
    if (outcome := _without_watching(window, sight, expected)) is not None:
        return outcome
    watched = spans(window)
    for span in watched:
        if not sight.matches(span.seen.view) and span.outlasts(window.trace.settling_s):
            return [_mismatch(window, sight, span.seen, expected)]
    until = max(window.due, window.trace.events[window.check.recorded - 1].t)
    steady = [span.seen for span in watched if sight.matches(span.seen.view)]
    if not steady or window.watched_until < until:
        return Undecided(until, cited, expected, UNWATCHED)
    return [_confirmed(window, sight, steady[-1], expected, until), *_unseen_luminosity(window, sight)]


def _cited(window: Window) -> tuple[str, ...]:
    return window.path or (rows.CONTROL_ASPECT,)


def _timed_cause(window: Window) -> Stimulus | None:
    """The command whose deadline the check measures. Several stimuli at once leave that open."""
    causes = window.causes
    return causes[0] if len(causes) == 1 and causes[0].deadline and "within_s" not in window.arguments else None


def _without_watching(window: Window, sight: Sight, expected: str) -> Outcome | None:
    """The outcome on a bench that has no rig watching all the time; None on one that has."""
    trace, cause = window.trace, _timed_cause(window)
    deadline = [cause.deadline] if cause and cause.deadline and window.check.kind == "shows" else []
    undeclared = "national" in window.arguments and window.arguments["lamps"] is None
    if undeclared or not trace.sees_lamps:
        if window.end < window.due and not any(each.deadline for each in window.causes):
            return Undecided(window.due, _cited(window), expected)  # the next step counts on the signal having reacted
        key = "fallback_lamps" if window.arguments.get("national") == "fallback" else "unpowered_lamps"
        lack = f"needs {key} in [signal]" if undeclared else "needs a rig that sees every lamp"
        return [window.finding(Verdict.NOT_RUN, [*_cited(window), *deadline], expected, lack)]
    if trace.continuous:
        return None
    until = window.due + trace.settling_s
    look = next((seen for seen in window.views if seen.earliest >= until), None)
    if look is None:
        return Undecided(until, _cited(window), expected, "nobody looked at the signal", look=True)
    if not sight.matches(look.view):
        return [_mismatch(window, sight, look, expected)]
    reason = "needs a rig that watches all the time; a single look proves no deadline"
    untimed = [window.finding(Verdict.NOT_RUN, deadline, f"{expected} in time", reason)] if deadline else []
    return [_confirmed(window, sight, look, expected, until), *untimed, *_unseen_luminosity(window, sight)]


def _mismatch(window: Window, sight: Sight, seen: Seen, expected: str) -> Finding:
    only_luminosity = sight.has_lamps_of(seen.view)
    cited = (*_cited(window), rows.CONTROL_LUMINOSITY if only_luminosity else rows.CONTROL_ASPECT)
    observed = f"it showed {view_in_words(window.profile, seen.view)}"
    return window.unless_link_lost(window.finding(Verdict.FAIL, cited, expected, observed, [seen], window.due))


def _not_shown(window: Window, sight: Sight, last: Span, expected: str) -> Outcome:
    cause = _timed_cause(window)
    decidable = max(window.due + last.seen.u, min(last.seen.latest, window.due + LATENESS_S)) + window.trace.settling_s
    patient = decidable + (LATENESS_S if cause and window.closed_by is None else 0)
    if window.watched_until <= patient:
        return Undecided(patient, _cited(window), expected, UNWATCHED)
    if sight.lit and not any(lit(seen.view) for seen in window.trace.views(window.signal)):
        observed = "the rig saw no light at all in this scenario, so its sensors may be at fault"
        return [window.finding(Verdict.INCONCLUSIVE, _cited(window), expected, observed, [last.seen])]
    wrong = _mismatch(window, sight, last.seen, expected)
    if cause and cause.deadline:
        return [wrong.model_copy(update={"requirements": (*wrong.requirements, cause.deadline)})]
    return [wrong]


def _confirmed(window: Window, sight: Sight, seen: Seen, expected: str, until: float) -> Finding:
    """A pass, unless it is darkness before sensors that have not been seen to work."""
    signal, observed = window.profile.signal, f"it showed {view_in_words(window.profile, seen.view)}"
    if not sight.lit and not window.check.precondition:
        hidden = (
            signal.aspect(window.arguments["aspect"]) if window.arguments.get("aspect") else signal.most_restrictive
        )
        earlier = (each for each in window.trace.views(window.signal) if each.index <= seen.index)
        if unproven := hidden.needs.difference(*(lit(each.view) for each in earlier)):
            observed += f", but the sensors of {', '.join(sorted(unproven))} saw no light in this scenario"
            return window.finding(Verdict.INCONCLUSIVE, _cited(window), expected, observed, [seen], until)
    remarks = ("what was shown is a person's observation",) if seen.by_human else ()
    return window.finding(Verdict.PASS, _cited(window), expected, observed, [seen], until, remarks=remarks)


def _timing(window: Window, main: Finding, seen: Seen) -> list[Finding]:
    cause = _timed_cause(window)
    if cause and cause.deadline:
        time = between(seen.earliest - cause.latest, seen.latest - cause.earliest, cause.limit_s)
        expected = f"the lamps to follow within {cause.limit_s * 1000:.0f} ms of the command"
        slow = time.value - time.uncertainty > 0.5 and decide(time) is Verdict.PASS
        remarks = ("the reaction took longer than the 500 ms that Eu.DK.567 assumes",) if slow else ()
        more = {"measurement": time, "remarks": remarks, "readings": ("L15",)}
        return [main, window.finding(decide(time), [cause.deadline], expected, in_words(time), [seen], None, **more)]
    # The standard sets no limit here, so the declared one belongs to the state machines.
    start = window.causes[-1].event if window.causes else window.anchor
    time = between(seen.earliest - start.latest, seen.latest - start.earliest, round(window.due - start.latest, 6))
    verdict = decide(time) if main.verdict is Verdict.PASS else main.verdict
    update = {
        "verdict": verdict,
        "observed": f"{main.observed} after {in_words(time)}",
        "readings": ("declared-limits",),
    }
    return [window.unless_link_lost(main.model_copy(update=update))]


def _unseen_luminosity(window: Window, sight: Sight) -> list[Finding]:
    concerned = rows.CONTROL_LUMINOSITY in window.path and sight.lit and "national" not in window.arguments
    if not concerned or window.trace.can(Capability.SEE_LUMINOSITY):
        return []
    cited = [rows.CONTROL_LUMINOSITY, *(cause.deadline for cause in window.causes if cause.deadline)]
    return [window.finding(Verdict.NOT_RUN, cited, "the right luminosity", "needs a rig that measures luminosity")]


def _wrong_in_passing(window: Window, sight: Sight, watched: list[Span]) -> Seen | None:
    """The first lasting view with a lamp that neither the old state nor any way to the new one explains."""
    signal, settling_s = window.profile.signal, window.trace.settling_s
    always = set(sight.lit)
    leaving = set(lit(watched[0].seen.view))
    if not window.arguments.get("dark"):  # a command that leaves the signal dark may light nothing new (L3)
        always |= signal.most_restrictive.needs
        # The aspect that was held dark may light briefly (L3), and a break may show only once a lamp is tried (L10).
        by_vector = {aspect.vector: aspect for aspect in signal.aspects}
        upto = (each.telegram for each in window.stimuli if each.event.index < window.check.recorded)
        commands = [bytes(each.vector) for each in upto if isinstance(each, sci.CdIndicateSignalAspect)]
        for vector in by_vector.keys() & commands[-2:]:
            leaving |= lamps_on_the_way(signal, by_vector[vector])
    if any(cause.kind != "aspect" for cause in window.causes):
        always |= {*(signal.fallback_lamps or ()), *(signal.unpowered_lamps or ())}
    # Booting may take long, but a permissive aspect must go at once.
    restart = next((cause for cause in window.causes if cause.kind == "start"), None)
    leave_by = restart.latest + window.profile.limits.fault_detection_s + settling_s if restart else float("inf")
    for position, span in enumerate(watched):
        lamps = lit(span.seen.view)
        if position and span.outlasts(settling_s) and not lamps <= always | leaving:
            return span.seen
        if span.until > leave_by and span.outlasts(settling_s) and not lamps <= always:
            return span.seen
    return None
