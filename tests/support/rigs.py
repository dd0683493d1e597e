"""Rigs outside a bench, and whole runs from the command line."""

import json
import subprocess
from contextlib import asynccontextmanager

from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.rig import RigRequest
from eulynx_reference.profiles import reference_profile
from support.program import PROGRAM

BASE = "day-changeable-stepwise-dark"


class Notes:
    """An observer."""

    def __init__(self):
        self.views, self.intervals, self.values, self.slips = [], {}, [], []

    def seen(self, observation):
        self.views.append(observation)

    def watched(self, since, until):
        self.intervals[since] = until

    def sensed(self, values):
        self.values.append({read.name: (read.value, read.unit) for read in values.values})

    def slipped(self, since, reason):
        self.slips.append((since, reason))


def with_rigs(profile, *rigs):
    return profile.model_copy(update={"rigs": tuple(map(RigSettings.model_validate, rigs))})


def rig_of(settings, configuration=BASE):
    return make_rigs(with_rigs(reference_profile(configuration), settings))[0]


@asynccontextmanager
async def opened(settings, configuration=BASE):
    rig, notes = rig_of(settings, configuration), Notes()
    try:
        await rig.open(notes)
        yield rig, notes
    finally:
        await rig.close()


def request(action, target=None, signal=None):
    return RigRequest(action=action, target=target, signal=signal)


def tool(*arguments, typed="", cwd=None):
    return subprocess.run(
        [*PROGRAM, *map(str, arguments)], input=typed, capture_output=True, text=True, cwd=cwd, timeout=600
    )


def scenarios_in(folder):
    return {load["id"]: load for load in json.loads((folder / "verdicts.json").read_text())["scenarios"]}


def run_until_decided(out, profiles, *selection):
    """The selected scenarios' verdicts. What a busy machine leaves inconclusive is resumed, as a user would."""
    options = [*(f"--profile={profile}" for profile in profiles), *(f"--select={each}" for each in selection)]
    result = tool("run", *options, "--out", out)
    assert result.returncode != 2, result.stderr
    for _ in range(5):
        if not any(each["verdict"] == "inconclusive" for each in scenarios_in(out).values()):
            break
        result = tool("run", "--resume", out)
        assert result.returncode != 2, result.stderr
    return {name: each for name, each in scenarios_in(out).items() if each["selected"]}
