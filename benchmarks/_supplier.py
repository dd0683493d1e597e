"""A supplier's device on the simulated clock: eight aspects, a reaction of 200 ms, and a boot of a minute."""

from collections.abc import Iterator, Sequence

from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Roles, RouteRule
from eulynx_model.profile.timing import Limits, Timers
from eulynx_model.record import Attempt, Scenario
from eulynx_reference.profiles import reference_profile, with_checksums, with_outputs
from eulynx_reference.timing import Timing
from eulynx_runner.bench.playing import attempts_at
from eulynx_runner.bench.simulated import simulated_bench

BOOT_S = 60
REACTION_S = 0.2


class _Reacting(Timing):
    def __init__(self, profile: Profile, boot_s: float | None) -> None:
        super().__init__(profile, boot_s)
        self.restrictive_s = self.aspect_s = self.luminosity_s = self.detection_s = REACTION_S


def _aspect(name: str, code: int, speed: int, lamps: str, degrades_to: str | None = None, flashing: str = "") -> Aspect:
    vector = bytes([code, 0xFF, speed, 0xFF, 0xFF, 0xFF])
    return Aspect(name=name, vector=vector, lamps=lamps.split(), flashing=flashing.split(), degrades_to=degrades_to)


_ASPECTS = (
    _aspect("stop", 0x01, 0xFF, "red"),
    _aspect("caution", 0x07, 0xFF, "yellow"),
    _aspect("caution-40", 0x07, 4, "yellow speed-4"),
    _aspect("caution-60", 0x07, 6, "yellow speed-6", "caution-40"),
    _aspect("proceed", 0x04, 0xFF, "green", "caution"),
    _aspect("proceed-40", 0x04, 4, "green speed-4", "caution-40"),
    _aspect("proceed-60", 0x04, 6, "green speed-6", "caution-60"),
    _aspect("expect-slow", 0x05, 0xFF, "", "caution", flashing="green"),
)


def supplier_profile(configuration: str = "day-changeable-stepwise-dark", *, indicator: bool = False) -> Profile:
    """Returns a reference profile with these aspects, and with the default timers and limits."""
    document = reference_profile(configuration).model_dump()
    roles = Roles(most_restrictive="stop", aspect_1="proceed", aspect_2="caution")
    document["signal"] |= {"aspects": _ASPECTS, "roles": roles, "outputs": {}, "fallback_lamps": ("red",)}
    if indicator:
        aspects = [with_outputs(aspect, number, {"indicator"}) for number, aspect in enumerate(_ASPECTS)]
        aspects[1] = aspects[1].model_copy(update={"route_rules": (RouteRule(route=1, outputs={"indicator": "left"}),)})
        document["signal"] |= {"aspects": aspects, "outputs": {"indicator": "indicator"}}
    limits = Limits(boot_s=BOOT_S + 2)
    return with_checksums(Profile.model_validate(document | {"timers": Timers(), "limits": limits}))


def played(profile: Profile, scenarios: Sequence[Scenario]) -> Iterator[Attempt]:
    """Plays the scenarios on one device."""
    with simulated_bench(profile, parts=[_Reacting], boot_s=BOOT_S) as bench:
        for scenario, following in zip(scenarios, [*scenarios[1:], None], strict=False):
            bench.expect_next(following)
            yield from attempts_at(bench, scenario)
