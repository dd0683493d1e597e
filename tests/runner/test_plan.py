"""Reading features, selecting, sharding and listing."""

import json

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.loading import dump_profile
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.profile.secrets import without_secrets
from eulynx_oracle.catalogue import requirements
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.playing import parts_of
from eulynx_runner.campaign.plan import make_plan
from eulynx_runner.campaign.profiles import load_profiles
from eulynx_runner.cli import main
from eulynx_runner.features.reading import read_feature, suite_scenarios
from eulynx_runner.features.selection import parse_shard, selector
from eulynx_steps.phrases import find, phrase
from support.playing import DEFAULT, changed


@pytest.fixture(scope="module")
def default_plan(tmp_path_factory):
    return make_plan((), tmp_path_factory.mktemp("features"))


def chosen(*texts):
    return {each.id for each in filter(selector(texts, suite_scenarios()), suite_scenarios())}


def test_a_prefix_counts_in_whole_parts():
    assert chosen("LS SD 2.1.1") == {"LS SD 2.1.1"}
    assert chosen("ls sd 2.3.4") == {"LS SD 2.3.4/off", "LS SD 2.3.4/low", "LS SD 2.3.4/high"}
    assert len({each.partition("/")[0] for each in chosen("LS SD 2.1")}) == 12


def test_a_suite_and_a_requirement_select():
    assert (
        len({each.partition("/")[0] for each in chosen("ls")}) == 43
    )  # the 40 diagrams, and three paths that none draws
    assert chosen("Eu.LS.5251", "Eu.LS.5272") == {"LS SD 2.1.4", "LS SD 2.1.1"}


@pytest.mark.parametrize("text", ["LS SD 2.1.99", "Eu.LS.1", "", "lss"])
def test_a_selection_that_matches_nothing_is_an_error(text):
    with pytest.raises(UsageError, match="matches no scenario"):
        chosen("ls", text)


@pytest.mark.parametrize("text", ["0/2", "3/2", "1", "a/b"])
def test_a_wrong_shard_is_an_error(text):
    with pytest.raises(UsageError, match="I/N"):
        parse_shard(text)


def test_shards_share_out_all_that_is_due(tmp_path):
    profiles = [reference_profile(DEFAULT)]
    parts = [make_plan(profiles, tmp_path, select=["ls"], shard=(index, 3)).due for index in (1, 2, 3)]
    whole = make_plan(profiles, tmp_path, select=["ls"]).due
    assert sorted(each.scenario.id for part in parts for each in part) == sorted(each.scenario.id for each in whole)


def test_the_default_run_has_a_configuration_for_every_scenario(default_plan):
    assert [entry.scenario.id for entry in default_plan.entries if entry.ruling] == []


def test_the_default_run_shows_the_rows_of_tls_over_tls(default_plan):
    citing = [entry for entry in default_plan.entries if "Eu.SCI.228" in entry.scenario.requirements]
    assert {default_plan.profiles[entry.configuration].rasta.transport for entry in citing} == {"udp", "tls"}


def test_every_step_is_defined_and_cites_known_rows(default_plan):
    for text in {text for entry in default_plan.entries for _, _, text in parts_of(entry.scenario.steps)}:
        match = find(text)
        assert match and set(match.citing) <= requirements().keys(), text


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Feature: f\n Scenario: A 1 x\n  Given a\n Scenario: A 1 x\n  Given b\n", "two scenarios are named"),
        ("Feature: f\n @Eu.LS.6511\n Scenario: A 1 x\n  Given a\n", "did you mean @Eu.LS.651"),
        ("Feature: f\n @chngeable\n Scenario: A 1 x\n  Given a\n", "did you mean @changeable"),
        ("Feature: f\n Scenario Outline: A 1 x\n  Given <a>\n  Examples:\n   | a |\n", "no rows"),
        ("Scenario: A 1 x\n  Given a\n", "no Gherkin"),
    ],
)
def test_a_feature_that_could_mislead_is_refused(tmp_path, text, complaint):
    (tmp_path / "a.feature").write_text(text)
    with pytest.raises(UsageError, match=complaint):
        read_feature(tmp_path, "a.feature", "user", "user")


def test_a_step_that_would_never_be_awaited_is_refused():
    async def step(bench):
        raise AssertionError

    with pytest.raises(UsageError, match="would never run"):
        phrase("anything")(step)


def test_profiles_of_one_name_must_describe_one_configuration(tmp_path):
    profile = reference_profile(DEFAULT)
    (tmp_path / "a.toml").write_text(dump_profile(profile))
    (tmp_path / "b.toml").write_text(dump_profile(changed(profile, signal={"switchable_dark": False})))
    with pytest.raises(UsageError, match="differ in signal"):
        load_profiles([tmp_path / "a.toml", tmp_path / "b.toml"])


def test_secrets_stay_out_of_the_evidence():
    rig = RigSettings(kind="own", url="http://me:hunter2@127.0.0.1:1", api_token="hunter2")
    profile = changed(reference_profile(DEFAULT), rasta={"md4_key": "0badc0de 1 2 3"}, rigs=(rig,))
    text = without_secrets(profile).model_dump_json()
    assert ("hunter2" in text, "0badc0de" in text, "http://127.0.0.1:1" in text) == (False, False, True)


def test_list_says_what_would_run_and_why_not(tmp_path, capsys):
    (tmp_path / "p.toml").write_text(dump_profile(changed(reference_profile(DEFAULT), rigs=())))
    assert main(["list", "--json", "--profile", str(tmp_path / "p.toml")]) == 0
    listed = json.loads(capsys.readouterr().out)
    status = {each["id"]: (each["status"], each["reason"]) for each in listed["scenarios"]}
    assert status["LS SD 1.3.1"] == ("would run", None)
    assert status["LS SD 2.1.1"][0] == "in part"
    assert status["LS SD 2.1.4"] == ("not-run", "needs a rig that breaks lamps")
    assert status["LS SD 2.2.2"] == ("not-applicable", "applies only to an unchangeable luminosity")
    assert [each["id"] for each in listed["requirements"]] == list(requirements())


@pytest.mark.parametrize(
    ("kind", "own", "foreign"),
    [
        ("light-signal", "the MDM aborts", ["the operator resets the interlocking", "harmless command"]),
        ("interlocking", "the operator resets the interlocking", ["the MDM aborts", "harmless command"]),
        (
            "point",
            "harmless command",
            ["the operator resets the interlocking", "the signal shows and reports each in time"],
        ),
    ],
)
def test_list_gives_the_steps_for_one_kind_of_device(capsys, kind, own, foreign):
    assert main(["list", "steps", "--kind", kind]) == 0
    listed = capsys.readouterr().out
    assert own in listed
    assert "the device sends a heartbeat every Th" in listed
    assert [words for words in foreign if words in listed] == []
