"""Estimates the time and the reboots that scenarios take on a bench, and orders them so that they take few.

The device is taken to boot in `boot_s`, and to react in a fifth of what it may. `benchmarks/campaign.py` holds the
estimates against a campaign.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from eulynx_fixtures.initial_state import starts_off
from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Scenario
from eulynx_oracle.pdi.waiting import dialling_s

_BOOTS = re.compile(r"supply (?:is|has been) switched on|device (?:is|has been) reset")
_STOPS = re.compile(r"without power|supply .*(?:switched off|operating range)")
_FALLS_BACK = re.compile(r"into fallback|is in fallback|national aspect for fallback")
_FAULT = r" (?:has failed|fails)\b"
_STEP_S = 0.1
_SMI_CALLS_S = 0.5
"""For small items. A real firmware adds the time to send and install it."""


def _reaction_s(profile: Profile) -> float:
    return min(0.3, profile.limits.fault_detection_s / 4)


def _timer_s(text: str, profile: Profile) -> float:
    timers = profile.timers
    named = {
        "SMI_Connection": timers.smi_connection_s,
        "Response_MDM": timers.response_mdm_s,
        "DataTransmission": timers.data_transmission_s,
        "DataInstallation": timers.data_installation_s,
        "No_Maintenance": timers.no_maintenance_s,
        "PDI_Connection": timers.pdi_connection_s,
    }
    return sum(seconds for name, seconds in named.items() if f"Con_tmax_{name}" in text) / (1 + ("half of" in text))


_WAITS: Sequence[tuple[str, Callable[[str, Profile], float]]] = (
    (r"Con_tmax_", _timer_s),
    (r"keeps showing .* for \d+ s$", lambda text, _: float(text.split()[-2])),
    (r"accepts no connection", lambda _, profile: dialling_s(profile)),
    (r"says that it is available again", lambda _, profile: profile.timers.no_maintenance_s / 2),
    (r"sends no PDI|no update begins|does not reboot|sends nothing", lambda _, profile: profile.limits.answer_s * 0.7),
    (r"Tmax|timer run out", lambda _, profile: profile.rasta.t_max_ms / 1000),
    (r" in turn ", lambda text, profile: text.count('"') / 2 * _reaction_s(profile)),
    (r"(\d+) times", lambda text, profile: int(re.findall(r"(\d+) times", text)[0]) * _reaction_s(profile)),
    (
        r" has failed| has been repaired|comes to rest|refuses it|is initialising|without power|keeps showing",
        lambda _, profile: profile.limits.fault_detection_s,
    ),
    (r"PDI connection is in|gives an initial status|accepts the", lambda _, profile: profile.limits.connection_loss_s),
    (r" shows | has been s(?:et|witched) to", lambda _, profile: _reaction_s(profile)),
    (r"MDM .*(?:preload|activat)|update is in progress", lambda _, profile: _SMI_CALLS_S),
)
"""The first pattern that fits a step says how long it waits."""


class Cost(NamedTuple):
    seconds: float
    reboots: int


def estimate_s(scenario: Scenario, profile: Profile) -> float:
    """Estimates a scenario's duration, with the reboots that it causes."""
    return cost_of([scenario], profile).seconds


def cost_of(scenarios: Iterable[Scenario], profile: Profile) -> Cost:
    """Estimates what these scenarios take in this order on one device."""
    seconds, reboots, updates, left_down = 0.0, 0, 0, False
    for scenario in scenarios:
        reboots += left_down and not starts_off(scenario)
        boots, left_down = _boots(scenario.steps)
        reboots += boots
        updates += _reboots_by_smi(scenario, profile)
        seconds += 2 * _STEP_S + sum(_step_s(step, profile) for step in scenario.steps)
        seconds += profile.limits.fault_detection_s * any(re.search(_FAULT, step) for step in scenario.steps)
    reboots += left_down
    return Cost(seconds + reboots * profile.start_up_s + updates * profile.limits.boot_s, reboots)


def in_bench_order(entries: Iterable[Entry]) -> list[Entry]:
    """Puts first what needs no reboot, so that most verdicts are known early.

    A scenario that leaves the device off or in fallback is followed by one that starts by switching it off: one boot
    serves both.
    """
    ordered = sorted(entries, key=lambda entry: sum(_boots(entry.scenario.steps)) > 0 or entry.scenario.restarts)
    starting = [entry for entry in ordered if starts_off(entry.scenario)]
    paired: list[Entry] = []
    for entry in (entry for entry in ordered if not starts_off(entry.scenario)):
        paired.append(entry)
        if starting and _boots(entry.scenario.steps)[1]:
            paired.append(starting.pop(0))
    return paired + starting


@lru_cache(1 << 12)
def _boots(steps: tuple[str, ...]) -> tuple[int, bool]:
    """Counts the power-ons and resets, and tells whether the device is left off or in fallback."""
    boots, off, in_fallback = 0, False, False
    for step in steps:
        if _BOOTS.search(step):
            boots, off, in_fallback = boots + 1, False, False
        off |= bool(_STOPS.search(step))
        in_fallback = bool(_FALLS_BACK.search(step)) or (in_fallback and "device reboots" not in step)
    return boots, in_fallback or off


def _reboots_by_smi(scenario: Scenario, profile: Profile) -> int:
    """Counts the boots that the MDM causes. They take time, but `timing.reboots` counts only those of the rig."""
    if "smi" not in scenario.conditions:
        return 0
    steps = "\n".join(scenario.steps)
    activates = "activation" in scenario.conditions and not {"firmware", "rebooting-item"}.isdisjoint(
        scenario.conditions
    )
    rebooting = profile.smi is not None and any(item.reboots for item in profile.smi.items)
    return 2 * (activates and rebooting) + ("requests a reset" in steps and "device reboots" in steps)


def _step_s(step: str, profile: Profile) -> float:
    wait = _wait_of(step)
    return wait(step, profile) if wait else _STEP_S / 2


@lru_cache(1 << 14)
def _wait_of(step: str) -> Callable[[str, Profile], float] | None:
    return next((wait for pattern, wait in _WAITS if re.search(pattern, step)), None)
