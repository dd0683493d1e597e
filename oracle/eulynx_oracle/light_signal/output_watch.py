"""Watches the output channels all the time: none may carry the value of an aspect that is no longer demanded."""

from collections.abc import Iterator

from eulynx_model.checks import Finding
from eulynx_model.profile.signal import Aspect
from eulynx_model.rig import Capability
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import NO_INFORMATION, degradations, outputs_of
from eulynx_oracle.light_signal.explanations import Explanations
from eulynx_oracle.light_signal.outputs import ATTACHED_SYSTEMS, KINDS, values_of
from eulynx_oracle.timeline import Timeline


def stale_outputs(timeline: Timeline, signal: str | None, explanations: Explanations, end: float) -> Iterator[Finding]:
    """Yields the first such value of each channel. `explanations` must have noted all views up to `end`."""
    if not (timeline.continuous and timeline.can(Capability.SEE_OUTPUTS)):
        return
    table = timeline.profile.signal
    for channel, drives in table.outputs.items():
        kind, harmless = KINDS[drives], {"off", *_values(channel, [table.most_restrictive])}
        permissive, lag_s = _values(channel, list(table.aspects)) - harmless, ids.limit_s(kind.deadline)
        spans = [
            (since, until + lag_s + timeline.settling_s, _values(channel, degradations(table, aspects)))
            for since, until, aspects in explanations.spans()
        ]
        for position, interval in enumerate(timeline.intervals(signal, values_of((channel,)))):
            value = interval.view.outputs.get(channel, "off")
            explained_until = interval.latest if position else max(interval.latest, explanations.known_from + lag_s)
            for since, until, values in spans:
                if value in values and since <= explained_until:
                    explained_until = max(explained_until, until)
            if value in permissive and (excess_s := min(interval.until, end) - explained_until) > 0:
                observed = f"{channel} = {value} for {excess_s * 1000:.0f} ms, which is the value of another aspect"
                lone_legacy = drives == "legacy" and "eurobalise" not in table.outputs.values()
                yield Finding(
                    verdict=Verdict.FAIL,
                    requirements=(ATTACHED_SYSTEMS if lone_legacy else kind.function,),
                    on_path=(kind.deadline,),
                    expected=f"{kind.noun} to follow the aspect",
                    observed=f"{signal}: {observed}" if signal else observed,
                    events=(interval.seen.index,),
                    grounds=Grounds(
                        basis=Basis.DUTY, since=explained_until - lag_s, until=explained_until, excess_s=excess_s
                    ),
                    readings=("outputs",),
                )
                break


def _values(channel: str, aspects: list[Aspect]) -> set[str]:
    """Returns all that the channel may carry for these aspects, on any route."""
    return {
        outputs_of(aspect, route).get(channel, "off")
        for aspect in aspects
        for route in (NO_INFORMATION, *(rule.route for rule in aspect.route_rules))
    }
