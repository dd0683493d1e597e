"""Suite `aspects` for a national signal, in simulated time: `python -m benchmarks large_table [PROFILE]`.

Without a profile, the signal is of the size and build of a German Ks signal, with its indicators for speed and route.
"""

import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

from benchmarks._supplier import BOOT_S, played, supplier_profile

from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile
from eulynx_model.profile.signal import Aspect, Roles
from eulynx_oracle.roll_up import judgement_of
from eulynx_reference.profiles import with_checksums
from eulynx_runner.campaign.durations import cost_of
from eulynx_runner.campaign.plan import make_plan

TARGET_MINUTES, TARGET_ERROR = 45, 0.15


def _aspect(basic: str, speed: int | None, announced: int | None, route: int | None) -> Aspect:
    indicators = {"speed": speed, "announced": announced, "route": route}
    lamps = [f"{kind}-{value}" for kind, value in indicators.items() if value]
    vector = [{"caution": 7, "proceed": 4}[basic], 0xFF, *(value or 0xFF for value in indicators.values()), 0xFF]
    lesser = _aspect("caution", speed, None, route).name if basic == "proceed" else "stop"
    main = {"caution": "yellow", "proceed": "green"}[basic]
    return Aspect(name="+".join([basic, *lamps]), vector=bytes(vector), lamps=(main, *lamps), degrades_to=lesser)


def national_profile() -> Profile:
    speeds, routes = (None, 4, 6, 8, 10, 12), (None, 1, 2, 3)
    aspects = [Aspect(name="stop", vector=bytes([1, *[0xFF] * 5]), lamps=("red",))]
    aspects += [_aspect("caution", speed, None, route) for speed, route in product(speeds, routes)]
    aspects += [_aspect("proceed", *indicators) for indicators in product(speeds, speeds, routes)][:135]
    document = supplier_profile().model_dump()
    roles = Roles(most_restrictive="stop", aspect_1="proceed", aspect_2="caution")
    document["signal"] |= {"aspects": aspects, "roles": roles}
    return Profile.model_validate(document)


def main(arguments: list[str]) -> int:
    profile = with_checksums(load_profile(arguments[0]) if arguments else national_profile())
    with tempfile.TemporaryDirectory() as scratch:
        scenarios = [entry.scenario for entry in make_plan([profile], Path(scratch), select=["aspects"]).due]
    seconds, verdicts = -float(BOOT_S), Counter[str]()  # the first scenario waits for the device to start
    for attempt in played(profile, scenarios):
        seconds += attempt.end - attempt.start
        verdicts[judgement_of(attempt).verdict] += 1
    planned_s = cost_of(scenarios, profile).seconds
    print(f"{len(profile.signal.aspects)} aspects:", ", ".join(f"{count} {name}" for name, count in verdicts.items()))
    print(f"{seconds / 60:.0f} minutes (target {TARGET_MINUTES}); `plan` says {planned_s / 60:.0f}")
    missed = seconds / 60 > TARGET_MINUTES or abs(planned_s / seconds - 1) > TARGET_ERROR
    return int(missed or set(verdicts) != {"pass"})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
