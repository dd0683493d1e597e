"""`plan`, `--once`, and configurations that stand in for each other."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from eulynx_model.profile.campaign import Load, Options
from eulynx_model.profile.loading import dump_profile
from eulynx_model.profile.rigs import RigSettings
from eulynx_oracle.floor import reboots
from eulynx_oracle.roll_up import conclude
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.simulated import simulated_bench
from eulynx_runner.campaign.configuring import take_turns, told_apart
from eulynx_runner.campaign.durations import cost_of, in_bench_order
from eulynx_runner.campaign.forecast import forecast
from eulynx_runner.campaign.once import without_repeats
from eulynx_runner.campaign.plan import Plan, make_plan
from eulynx_runner.cli import main
from eulynx_runner.identity import new_manifest
from support.playing import DEFAULT, changed

PLAIN, FIXED, MDM = f"{DEFAULT}-outputs-red", "night-fixed-stepwise-dark-tls-ipv6", f"{DEFAULT}-mdm"


@cache
def entries_of(name):
    with TemporaryDirectory() as scratch:
        return make_plan([reference_profile(name)], Path(scratch)).entries


def plan_of(*names, once=False, **changed):
    profiles = {name: reference_profile(name) for name in names}
    profiles[names[-1]] = profiles[names[-1]].model_copy(update=changed)
    entries = [entry for name in names for entry in entries_of(name)]
    return Plan(profiles, tuple(without_repeats(entries, profiles, ()) if once else entries))


def verdicts_of(plan):
    return {row.id: row.verdict for row in forecast(plan).verdicts.requirements}


def test_three_configurations_can_pass_though_only_one_has_smi():
    expected = forecast(plan_of(PLAIN, FIXED, MDM, once=True))
    assert (expected.can_pass, expected.lacks) == (True, [])
    left = next(row for row in expected.verdicts.scenarios if (row.id, row.configuration) == ("SMI TR 75", PLAIN))
    assert (left.verdict, left.reason) == (
        "not-applicable",
        f"it is decided in {MDM}; here: needs an [smi] section in the profile",
    )


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        ((PLAIN, MDM), ["luminosity_changeable = false", 'transport = "tls"', "over IPv6"]),
        ((MDM, FIXED), ["route_rules"]),
        ((PLAIN, FIXED), ["An [smi] section", "mdm_used = true", "allow_activation"]),
    ],
)
def test_each_lack_is_named_with_its_keys(names, wanted):
    expected = forecast(plan_of(*names, once=True))
    assert not expected.can_pass
    assert [words for words in wanted if words not in "\n".join(expected.lacks)] == []
    assert not [lack for lack in expected.lacks if lack.startswith("Evidence")]


def test_a_lamp_without_a_relay_is_a_lack():
    lamps = {"red": {"input": 0, "coils": 4}, "green": {"input": 1}}
    rig = RigSettings.model_validate({"kind": "modbus", "address": "127.0.0.1:502", "lamps": lamps})
    lacks = "\n".join(forecast(plan_of(PLAIN, rigs=(rig,))).lacks)
    assert "A coil for break-lamp green in [[rigs]]" in lacks
    assert "break-lamp red" not in lacks


def test_once_leaves_open_what_the_whole_campaign_does():
    poor = {"rigs": ()}
    whole, once = plan_of(PLAIN, MDM, FIXED, **poor), plan_of(PLAIN, MDM, FIXED, once=True, **poor)
    verdicts = verdicts_of(once)
    assert verdicts == verdicts_of(whole)
    assert verdicts["Eu.LS.5304"] == "not-run"  # only the fixed luminosity shows it, and that bench has no rig
    assert verdicts["Eu.LS.5272"] == "pass"
    assert {entry.scenario.id for entry in once.due} == {entry.scenario.id for entry in whole.due}


def test_once_repeats_only_where_the_configuration_is_the_subject():
    due = plan_of(MDM, PLAIN, FIXED, once=True).due

    def places(scenario):
        return [entry.configuration for entry in due if entry.scenario.id == scenario]

    assert places("LS SD 2.1.1") == [MDM]
    assert places("LS SD 1.4.1") == [PLAIN, FIXED]  # by day and by night, and not where it waits for an MDM
    assert places("LS SD 1.4.4") == [PLAIN, FIXED]
    assert places("RASTA 1.1") == [MDM, FIXED]


def test_a_configuration_that_adds_nothing_still_runs_a_scenario():
    profiles = {name: reference_profile(DEFAULT).model_copy(update={"configuration": name}) for name in "ab"}
    entries = [entry.model_copy(update={"configuration": name}) for name in "ab" for entry in entries_of(PLAIN)[:9]]
    kept = [entry for entry in without_repeats(entries, profiles, ()) if not entry.ruling]
    assert [entry.configuration for entry in kept].count("b") == 1


@pytest.mark.parametrize(("attempted", "verdict"), [(True, "pass"), (False, "not-run")])
def test_only_a_lack_of_means_is_made_up_for(attempted, verdict):
    plan = plan_of(PLAIN, FIXED)
    entries = tuple(entry for entry in plan.entries if entry.scenario.id == "LS SD 2.1.1")
    attempts = []
    for entry, with_rig in zip(entries, (True, False)[: 1 + attempted], strict=False):
        with simulated_bench(entry.configuration, with_rig=with_rig) as bench:
            attempts.append(play(bench, entry.scenario))
    verdicts = conclude(new_manifest((), profiles=plan.profiles, entries=entries), attempts)
    assert next(row.verdict for row in verdicts.requirements if row.id == "Eu.LS.5272") == verdict


def test_the_device_is_rebooted_as_often_as_planned_and_never_on_a_mere_suspicion():
    wanted = ("LS SD 1.4.7", "LS SD 2.1.1", "LS TR 6580", "LS TR 6582", "LS TR 6509", "LS TR 6705", "LS TR 6512")
    wanted += ("LS SD 2.3.4/high", "LS TR 6668")
    scenarios = [entry.scenario for entry in in_bench_order(e for e in entries_of(PLAIN) if e.scenario.id in wanted)]
    with simulated_bench(PLAIN) as bench:
        attempts = []
        for scenario, following in zip(scenarios, [*scenarios[1:], None], strict=True):
            bench.expect_next(following)
            attempts.append(play(bench, scenario))
    assert {attempt.judgement.verdict for attempt in attempts} == {"pass"}
    assert sum(map(reboots, attempts)) == cost_of(scenarios, reference_profile(PLAIN)).reboots == 3


def test_a_device_that_was_left_off_for_one_scenario_is_switched_on_for_another():
    named = {entry.scenario.id: entry.scenario for entry in entries_of(PLAIN)}
    with simulated_bench(PLAIN) as bench:
        bench.expect_next(named["LS TR 6509"])
        attempts = [play(bench, named[name]) for name in ("LS SD 2.3.4/low", "LS SD 2.1.1")]
    assert [(attempt.judgement.verdict, reboots(attempt)) for attempt in attempts] == [("pass", 0), ("pass", 1)]


def test_configurations_of_one_device_take_turns_and_are_loaded_where_the_checksum_cannot_tell():
    udp, tls, night = (
        reference_profile(name).model_copy(update={"load": Load(by="prompt")})
        for name in (DEFAULT, f"{DEFAULT}-tls-ipv6", FIXED)
    )
    assert [profile.load.always for profile in told_apart([udp, tls, night])] == [True, True, False]
    assert take_turns(udp, tls)
    assert not take_turns(udp, tls.model_copy(update={"rigs": (RigSettings(kind="human"),)}))


def test_the_command_gives_the_agreed_json_and_counts_as_list_does(tmp_path, capsys):
    profile = reference_profile(DEFAULT).model_copy(update={"rigs": (), "options": Options()})
    (tmp_path / "p.toml").write_text(dump_profile(profile))
    arguments = ["--profile", str(tmp_path / "p.toml"), "--once", "--json"]
    assert main(["plan", *arguments]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert main(["list", "scenarios", *arguments]) == 0
    listed = [row["status"] for row in json.loads(capsys.readouterr().out)["scenarios"]]
    assert answer["scenarios"] == listed.count("would run") + listed.count("in part")
    assert (answer["can_pass"], answer["reboots"], answer["seconds"] > 0) == (False, 0, True)
    things = {lack.partition(":")[0] for lack in answer["lacks"]}
    assert {"A rig that breaks lamps", "A rig that sees every lamp", "halting_frames = true in [options]"} <= things


@pytest.mark.parametrize(("lamp", "verdict"), [("red", "not-applicable"), ("second-red", "not-run")])
def test_another_aspect_table_is_not_left_to_the_one_that_was_seen(lamp, verdict):
    profile = reference_profile(PLAIN)
    stop, *rest = profile.signal.aspects
    signal = profile.signal.model_copy(update={"aspects": (stop.model_copy(update={"lamps": (lamp,)}), *rest)})
    blind = profile.model_copy(update={"configuration": "blind", "rigs": (), "signal": signal})
    seen = next(entry for entry in entries_of(PLAIN) if entry.scenario.suite == "aspects" and not entry.ruling)
    entries = (seen, seen.model_copy(update={"configuration": "blind"}))
    verdicts = forecast(Plan({PLAIN: profile, "blind": blind}, entries)).verdicts
    assert [row.verdict for row in verdicts.scenarios] == ["pass", verdict]


def test_an_interlocking_with_one_pdi_version_is_not_asked_to_try_another():
    assert verdicts_of(plan_of("interlocking"))["Eu.Gen-SCI.446"] == "not-applicable"
    assert verdicts_of(plan_of("interlocking-versions"))["Eu.Gen-SCI.446"] == "pass"
    assert verdicts_of(plan_of(PLAIN))["Eu.Gen-SCI.446"] == "pass"


def test_a_lock_out_that_no_rig_clears_leaves_room_for_one_scenario():
    scenarios = forecast(plan_of("interlocking", rigs=())).verdicts.scenarios
    assert [row.id for row in scenarios if row.suite == "lock-out" and row.verdict == "pass"] == ["IL SD 1.2.4"]


def test_a_point_without_a_harmless_command_is_told_the_key():
    profile = changed(reference_profile("point"), element={"harmless": None})
    with TemporaryDirectory() as scratch:
        lacks = forecast(make_plan([profile], Path(scratch))).lacks
    assert [lack for lack in lacks if "[element.harmless]" in lack]
    assert not [lack for lack in lacks if lack.startswith("Evidence")]
