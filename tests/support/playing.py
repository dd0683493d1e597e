"""Scenarios against the reference device on the simulated clock."""

import tempfile
from pathlib import Path

from eulynx_model.record import Scenario
from eulynx_oracle.cautions import warnings_of
from eulynx_oracle.roll_up import decisive
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import attempts_at, play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.features.reading import suite_scenarios

DEFAULT = "day-changeable-stepwise-dark"
PASSED = (["pass"], None, [])
"""The outcome of a pass at the first attempt, with no warning."""


def named(scenario_id):
    return next(suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id == scenario_id)


def written(*steps, requirements=()):
    return Scenario(id="T 1", title="", suite="user", feature="", heading="T 1", requirements=requirements, steps=steps)


def applicable(profile, *select):
    profile = reference_profile(profile) if isinstance(profile, str) else profile
    with tempfile.TemporaryDirectory() as scratch:
        return [entry.scenario for entry in make_plan([profile], Path(scratch), select=select).due]


def attempt_of(scenario, *deviations, configuration=DEFAULT, **options):
    with simulated_bench(configuration, deviations, **options) as bench:
        return play(bench, named(scenario) if isinstance(scenario, str) else scenario)


def outcome_of(scenario, *deviations, configuration=DEFAULT, **options):
    """The verdict of each attempt, the primary requirement of the deciding one, and the kinds of the warnings."""
    with simulated_bench(configuration, deviations, **options) as bench:
        attempts = list(attempts_at(bench, named(scenario) if isinstance(scenario, str) else scenario))
    warnings = [warning.kind for warning in warnings_of([bench.profile], attempts)]
    return [attempt.judgement.verdict for attempt in attempts], decisive(attempts).judgement.primary, warnings


def not_passed(scenarios, configuration=DEFAULT, deviations=(), **options):
    """Plays them in turn on one device, and gives the reason for each that did not pass."""
    with simulated_bench(configuration, deviations, **options) as bench:
        judgements = {scenario.id: play(bench, scenario).judgement for scenario in scenarios}
    return {name: f"{each.verdict}: {each.reason}" for name, each in judgements.items() if each.verdict != "pass"}


def failed_rows(attempt):
    return {row for finding in attempt.judgement.findings if finding.verdict == "fail" for row in finding.requirements}


def changed(model, **sections):
    """A copy with some keys replaced. A dict stands for changes within that section."""
    update = {
        key: changed(getattr(model, key), **value) if isinstance(value, dict) else value
        for key, value in sections.items()
    }
    return model.model_copy(update=update)
