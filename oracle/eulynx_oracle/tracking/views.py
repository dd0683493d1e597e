"""What a signal's lamps showed over a whole trace, once they had settled."""

from dataclasses import dataclass, replace
from itertools import zip_longest
from math import inf

from eulynx_model.events import Seen, Watched
from eulynx_oracle.sights import appearance
from eulynx_oracle.stimuli import stimuli
from eulynx_oracle.trace import Trace


@dataclass(frozen=True, slots=True)
class Steady:
    """A view that was certainly shown from `since` to `until`, and for longer than a transient."""

    seen: Seen
    since: float
    until: float


def steady_views(trace: Trace, signal: str | None) -> list[Steady]:
    """In order of time. Outputs do not count, and unobserved time is left out."""
    if not trace.sees_lamps:
        return []
    views = trace.views(signal)
    if not trace.continuous:  # a look that took a while may have seen the answer to a stimulus in it
        acts = [each.earliest for each in stimuli(trace, signal)]
        calm = (seen for seen in views if not any(seen.earliest <= act <= seen.latest for act in acts))
        return [Steady(seen, seen.earliest, seen.earliest) for seen in calm]
    watches = trace.all(Watched)
    spans: list[Steady] = []
    for seen, following in zip_longest(views, views[1:]):
        watched = max((each.t for each in watches if each.since <= seen.latest), default=-inf)
        until = min(watched, following.earliest if following else inf, trace.now)
        if spans and spans[-1].until >= seen.earliest and appearance(spans[-1].seen.view) == appearance(seen.view):
            spans[-1] = replace(spans[-1], until=max(until, spans[-1].until))
        else:
            spans.append(Steady(seen, seen.latest, until))
    return [span for span in spans if span.until - span.since > trace.settling_s]
