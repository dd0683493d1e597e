"""No declaration makes a pass."""

import pytest

from eulynx_model.profile.claims import Claims
from eulynx_model.verdicts import Verdict
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.claims import ProductClaims
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.features.reading import suite_scenarios

PLAIN = reference_profile("day-changeable-stepwise-nodark")


def skipped(requirement, *profiles):
    reason = ProductClaims(profiles).skip_reason(requirements()[requirement])
    return reason and reason.verdict


def claiming(**claims):
    return PLAIN.model_copy(update={"claims": Claims(**claims)})


@pytest.mark.parametrize("requirement", ["Eu.LS.5241", "Eu.LS.5304", "Eu.Gen-SMI.46", "Eu.SCI.228"])
def test_what_is_mandatory_and_not_shown_is_not_run(requirement):
    assert skipped(requirement, PLAIN) is Verdict.NOT_RUN


def test_one_configuration_that_shows_it_is_enough():
    assert skipped("Eu.LS.5241", PLAIN, reference_profile("day-changeable-stepwise-dark")) is None


def test_an_option_applies_only_if_it_is_claimed():
    assert skipped("Eu.LS.737", PLAIN) is Verdict.NOT_APPLICABLE
    assert skipped("Eu.LS.737", claiming(options=("eurobalise",))) is Verdict.NOT_RUN
    assert "Eurobalise" in ProductClaims([PLAIN]).disclaimed([], [])[0]


def test_what_is_mandatory_cannot_be_disclaimed_into_a_pass():
    profile = claiming(lacks=("dark",))
    assert skipped("Eu.LS.5241", profile) is Verdict.NOT_RUN
    assert (
        ProductClaims([profile]).disclaimed([], [])[0]
        == "Mandatory, but not offered: a signal that is switchable to dark."
    )


def verdict_of(scenario, deviations, configuration, **options):
    profile = reference_profile(configuration)
    if limits := options.pop("limits", None):
        profile = profile.model_copy(update={"limits": profile.limits.model_copy(update=limits)})
    with simulated_bench(profile, deviations, **options) as bench:
        return play(bench, next(known for known in suite_scenarios() if known.id == scenario)).judgement.verdict


@pytest.mark.parametrize(
    "limits", [{"rasta_cycle_s": 0.25}, {"transport_s": 0.25}, {"rasta_cycle_s": 1, "transport_s": 1}]
)
@pytest.mark.parametrize(
    ("scenario", "fault"),
    [("RASTA 4.7", "rasta-long-tseq"), ("RASTA 1.10", "rasta-late-timeout"), ("RASTA 1.1", "rasta-slow-heartbeat")],
)
def test_a_wrong_timer_does_not_pass_whatever_is_declared(scenario, fault, limits):
    assert verdict_of(scenario, [fault], "day-changeable-stepwise-dark", limits=limits) != "pass"


@pytest.mark.parametrize("cycle_s", [0.02, 0.07, 0.1])
@pytest.mark.parametrize("scenario", ["RASTA 4.7", "RASTA 1.10", "RASTA 1.1"])
def test_a_right_timer_passes_in_any_cycle(scenario, cycle_s):
    assert verdict_of(scenario, [], "day-changeable-stepwise-dark-lenient", cycle_s=cycle_s) == "pass"
