"""The suites that are made from the profile: aspects, outputs and timing."""

import pytest

from eulynx_generation.gherkin import id_part
from eulynx_oracle.deadline import statistics_of
from eulynx_reference.profiles import reference_profile, with_checksums
from support.playing import DEFAULT, applicable, attempt_of, changed, failed_rows, not_passed

OUTPUTS, LAMPS = f"{DEFAULT}-outputs", f"{DEFAULT}-lamps"


@pytest.mark.parametrize("configuration", [OUTPUTS, LAMPS, "night-fixed-direct-nodark-chain", f"{LAMPS}-energised"])
def test_the_reference_passes(configuration):
    assert not_passed(applicable(configuration, "aspects", "outputs", "timing"), configuration) == {}


def test_a_signal_with_only_a_balise_passes():
    scenarios = applicable(f"{DEFAULT}-balise", "outputs")
    assert "LS OP 6852/aspect" in [scenario.id for scenario in scenarios]
    assert not_passed(scenarios, f"{DEFAULT}-balise") == {}


def test_every_lamp_of_every_aspect_is_failed():
    signal = reference_profile(LAMPS).signal
    ids = {each.id for each in applicable(LAMPS, "aspects")}
    permissive = [aspect for aspect in signal.aspects if aspect != signal.most_restrictive]
    assert {f"LS AT fail/{aspect.name}/{lamp}" for aspect in permissive for lamp in aspect.needs} <= ids


@pytest.mark.parametrize(
    ("scenario", "fault", "configuration", "row"),
    [
        ("LS AT fail/flashing-90/speed-9", "ignores-which-lamp-failed", LAMPS, "Eu.LS.6091"),
        ("LS AT command/flashing-90/green/2", "ignores-degradation-information", LAMPS, "Eu.SCI-LS.PDI.298"),
        ("LS OP route/caution-60/1", "keeps-previous-route", OUTPUTS, "Eu.LS.6093"),
        ("LS OP close/caution-60", "outputs-stay-after-close", OUTPUTS, "Eu.LS.6124"),
        ("LS TM 736", "late-legacy-output", OUTPUTS, "Eu.LS.736"),
        ("LS TM 735/aspect", "late-stop", DEFAULT, "Eu.LS.6120"),
    ],
)
def test_a_fault_fails_its_row(scenario, fault, configuration, row):
    found = next(each for each in applicable(configuration, scenario) if each.id == scenario)
    assert row in failed_rows(attempt_of(found, fault, configuration=configuration))


def test_each_deadline_is_measured_as_often_as_the_profile_asks():
    profile = changed(reference_profile(OUTPUTS), options={"timing_repetitions": 23})
    scenarios = applicable(profile, "LS TM 737")
    findings = [finding for s in scenarios for finding in attempt_of(s, configuration=profile).judgement.findings]
    deadline = next(each for each in statistics_of(findings) if each.id == "Eu.LS.737")
    assert [scenario.id for scenario in scenarios] == ["LS TM 737", "LS TM 737/2"]
    assert deadline.measurements == 23
    assert deadline.minimum_s <= deadline.median_s <= deadline.worst_s < 0.3


def test_names_with_spaces_and_slashes_make_sound_scenarios():
    profile = reference_profile(DEFAULT)
    *others, last = profile.signal.aspects
    profile = with_checksums(
        changed(profile, signal={"aspects": (*others, changed(last, name="Ks 1 / Zs 3 [blinkend] #ü"))})
    )
    scenarios = [each for each in applicable(profile, "aspects") if "Ks" in each.id]
    assert len(scenarios) > 3
    assert not_passed(scenarios, profile) == {}
    assert id_part("a b") != id_part("a%20b")


def test_outputs_that_lag_behind_one_scenario_do_not_fail_the_next():
    assert not_passed(applicable(OUTPUTS, "PDI ER 12/route", "RASTA 1.1"), OUTPUTS, ["slow-outputs"]) == {}
