"""Signals with two aspects, with shared lamps, with several filaments, and with an indicator that can fail."""

import pytest

from eulynx_model.profile.signal import Signal
from eulynx_oracle.catalogue import requirements
from eulynx_oracle.claims import ProductClaims
from eulynx_reference.profiles import reference_profile
from eulynx_runner.campaign.plan import make_plan
from support.playing import DEFAULT, applicable, attempt_of, changed, not_passed, written

FILAMENTS = f"{DEFAULT}-filaments"
LAMP_DIAGRAMS = {"LS SD 2.1.2", "LS SD 2.1.3", "LS SD 2.1.4", "LS SD 2.1.5", "LS SD 2.1.6", "LS SD 2.1.12"}


def with_roles(configuration, **roles):
    return changed(reference_profile(configuration), signal={"roles": roles})


def rulings(profile, tmp_path):
    return {entry.scenario.id: entry.ruling for entry in make_plan([profile], tmp_path).entries if entry.ruling}


@pytest.mark.parametrize(("table", "impossible"), [("pair", {"LS SD 2.1.2"}), ("greens", set())])
def test_every_diagram_that_can_apply_passes(table, impossible, tmp_path):
    profile = reference_profile(f"{DEFAULT}-{table}")
    scenarios = applicable(profile, *LAMP_DIAGRAMS, "LS TR 6614")
    assert not not_passed(scenarios, profile)
    assert LAMP_DIAGRAMS - {scenario.id.partition("/")[0] for scenario in scenarios} == impossible
    assert not [ruling for ruling in rulings(profile, tmp_path).values() if "signal.roles" in ruling.reason]
    skipped = ProductClaims([profile]).skip_reason(requirements()["Eu.LS.5147"])
    assert (skipped and skipped.verdict) == ("not-applicable" if impossible else None)


@pytest.mark.parametrize("table", ["pair", "greens"])
@pytest.mark.parametrize(("fault", "diagram"), [("no-recovery-from-lamp-failure", "LS SD 2.1.6")])
def test_a_diagram_made_from_the_table_catches_its_fault(table, fault, diagram):
    [scenario] = applicable(f"{DEFAULT}-{table}", diagram)
    assert attempt_of(scenario, fault, configuration=f"{DEFAULT}-{table}").judgement.verdict == "fail"


def test_leaving_a_role_out_takes_no_test_away(tmp_path):
    ruling = rulings(with_roles(DEFAULT, aspect_2=None), tmp_path)["LS SD 2.1.5"]
    assert (ruling.verdict, ruling.reason) == ("not-run", "needs an aspect for the role aspect_2 in [signal.roles]")


def test_the_plan_knows_of_roles_that_do_not_degrade_as_modelled(tmp_path):
    ruling = rulings(with_roles(DEFAULT, aspect_1="caution-60", aspect_2="proceed-60"), tmp_path)["LS SD 2.1.4"]
    assert (ruling.verdict, "aspect_1 degrades to aspect_2" in ruling.reason) == ("not-run", True)


@pytest.mark.parametrize("deviations", [[], ["slow-filament-changeover"]])
def test_a_lamp_lights_while_one_filament_is_whole(deviations):
    scenarios = applicable(FILAMENTS, "LS AT filament", "LS AT fail/proceed-60", "LS AT command/proceed-60")
    assert len(scenarios) == 9
    assert not not_passed(scenarios, FILAMENTS, deviations)


def test_the_trace_has_the_lamp_fail_with_its_last_filament_and_return_with_one():
    scenario = written(
        "Given the signal is operational",
        'And filament 1 of the lamp "red" has failed',
        'And filament 2 of the lamp "red" has failed',
        'When filament 1 of the lamp "red" is repaired',
        "Then the signal shows the most restrictive aspect",
    )
    attempt = attempt_of(scenario, configuration=FILAMENTS)
    switched = [(event.action, event.target) for event in attempt.events if event.type == "switched"]
    assert switched[:3] == [("break-filament", "red#1"), ("break-lamp", "red"), ("mend-lamp", "red")]
    assert attempt.judgement.verdict == "pass"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"filaments": {"rde": 2}}, "there is no lamp 'rde'"),
        ({"outputs": {"indicator": "indicator", "green": "indicator"}}, None),
    ],
)
def test_the_table_is_checked(change, message):
    document = reference_profile(FILAMENTS).signal.model_dump() | change
    if message is None:  # a lamp and an output may share a name, as long as no rule names it
        assert Signal.model_validate(document).aspect("proceed-60").depends_on == {"green", "indicator"}
    else:
        with pytest.raises(ValueError, match=message):
            Signal.model_validate(document)
