import json
from datetime import date

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.verdicts import Verdict
from eulynx_model.waivers import Waiver
from eulynx_oracle.roll_up import conclude
from eulynx_reports.gate.status import Gate
from eulynx_reports.gate.waiver_file import read_waivers
from support.records import CONFIGURATION, FAULT, FEW, record, write_record

TODAY = date(2030, 6, 30)
FILE = (
    '[[waivers]]\nrequirement = "Eu.LS.734"\nreason = "Relais träge"\nowner = "Firmware team"\nexpires = 2999-06-30\n'
)


def waiver(expires=TODAY, **named):
    return Waiver(reason="known", owner="us", expires=expires, **named)


def standing(verdicts, *waivers):
    gate = Gate(verdicts, waivers, TODAY)
    return gate.status, [standing.state for standing in gate.waiver_statuses]


def saved(path, verdicts):
    path.write_text(verdicts.model_dump_json())
    return path


@pytest.mark.parametrize(
    ("named", "expected"),
    [
        ({"requirement": "Eu.LS.734"}, (0, ["in force"])),
        ({"scenario": "LS SD 2.1.4"}, (0, ["in force"])),
        ({"requirement": "Eu.LS.5251"}, (0, ["in force"])),  # the row of that sequence diagram
        ({"scenario": "LS SD 2.1.4", "requirement": "Eu.LS.734", "configuration": CONFIGURATION}, (0, ["in force"])),
        ({"requirement": "Eu.LS.734", "expires": date(2030, 6, 29)}, (1, ["expired"])),
        ({"requirement": "Eu.LS.734", "configuration": "another"}, (1, ["not tested"])),
        ({"scenario": "LS SD 2.1.4", "requirement": "Eu.LS.7226"}, (1, ["not tested"])),
        ({"scenario": "LS SD 2.1.1"}, (1, ["no longer fails"])),
    ],
)
def test_a_waiver_opens_the_gate_for_what_it_names_until_it_expires(bad, named, expected):
    assert standing(conclude(*bad), waiver(**named)) == expected


@pytest.mark.parametrize("named", [{"requirement": "Eu.LS.734"}, {"scenario": "LS SD 2.1.4"}])
def test_a_waiver_that_no_longer_fails_closes_the_gate_but_not_in_a_run_that_left_it_out(good, named):
    assert standing(conclude(*good), waiver(**named)) == (1, ["no longer fails"])
    assert standing(conclude(*record(only=FEW[:2])), waiver(**named)) == (0, ["not tested"])


def test_a_waived_requirement_hides_no_other_failure_of_its_scenario():
    verdicts = conclude(*record(["LS SD 2.1.4"], [FAULT, "reports-twice"]))
    assert standing(verdicts, waiver(requirement="Eu.LS.734")) == (1, ["in force"])


def test_a_waiver_changes_no_verdict_and_is_printed(bad, failing, tmp_path):
    write_record(tmp_path, bad[0].model_copy(update={"waivers": (waiver(date.max, requirement="Eu.LS.734"),)}), bad[1])
    for name in ("verdicts.json", "junit.xml"):
        assert (tmp_path / name).read_bytes() == (failing / name).read_bytes()
    assert "<b>in force</b>" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    "contents",
    [
        FILE.encode("utf-8-sig"),
        FILE.encode("utf-16"),
        FILE.replace("\n", "\r\n").encode("cp1252"),
        FILE.replace("[[waivers]]", "[Waiver]").replace("owner", "Owner").encode(),
        FILE.replace("2999-06-30", '" 2999/6/30"').replace('734"', '734 "').encode(),
        FILE.replace("2999-06-30", "2999-06-30T12:00:00").encode(),
    ],
    ids=range(6),
)
def test_a_waiver_file_is_read_as_people_save_it(tmp_path, contents):
    (tmp_path / "w.toml").write_bytes(contents)
    expected = Waiver(requirement="Eu.LS.734", reason="Relais träge", owner="Firmware team", expires=date(2999, 6, 30))
    assert read_waivers(tmp_path / "w.toml") == (expected,)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("2999-06-30", '"01/02/2999"', "as year-month-day"),
        ("2999-06-30", '"2999-02-30"', "is no date"),
        ("2999-06-30", "0", "as year-month-day"),
        ("expires = 2999-06-30", "", "expires"),
        ("Firmware team", " ", "owner"),
        ('requirement = "Eu.LS.734"', "", "name the scenario that fails"),
        ('"Eu.LS.734"', '""', "requirement"),
        ("[[waivers]]", "[[wavers]]", "wavers"),
    ],
)
def test_a_bad_waiver_is_refused_with_its_cause(tmp_path, old, new, expected):
    (tmp_path / "w.toml").write_text(FILE.replace(old, new), encoding="utf-8")
    with pytest.raises(UsageError, match=expected):
        read_waivers(tmp_path / "w.toml")


def test_run_refuses_a_misspelt_waiver_or_a_false_selftest_before_it_writes_anything(command, tmp_path):
    (tmp_path / "w.toml").write_text(FILE.replace("Eu.LS.734", "Eu.LS734"), encoding="utf-8")
    for flag, expected in (("--waivers", "did you mean 'Eu.LS.734'?"), ("--selftest", "is no record of a self-test")):
        status, said = command("run", flag, tmp_path / "w.toml", "--out", tmp_path / "out")
        assert (status, expected in said) == (2, True)
        assert not (tmp_path / "out").exists()


def test_compare_lists_a_failure_that_never_passed_apart_from_regressions(command, failing, tmp_path):
    status, said = command("compare", write_record(tmp_path / "old", *record(only=FEW[:1])), failing)
    assert (status, said.startswith("New failures ("), "Regressions" in said) == (1, True, False)
    assert "  LS SD 2.1.4: not-run -> fail" in said


def test_compare_lists_a_regression_and_its_shrinking_margin(command, passing, failing):
    status, said = command("compare", passing, failing)
    assert status == 1
    regressions, margins = said.split("Shrinking margins")
    assert "  LS SD 2.1.4: pass -> fail" in regressions
    assert "  Eu.LS.734: pass -> fail" in regressions
    assert "  Eu.LS.734: 794 ms -> -81 ms" in margins


def test_a_fix_or_an_old_failure_leaves_the_gate_open(command, passing, failing):
    for old, new, heading in (
        (failing, passing, "Fixes"),
        (failing, failing, "Still failing"),
        (passing, passing, "No"),
    ):
        status, said = command("compare", old, new / "verdicts.json")
        assert (status, said.startswith(heading)) == (0, True)


@pytest.mark.parametrize("verdict", [Verdict.INCONCLUSIVE, Verdict.NOT_RUN, Verdict.NOT_APPLICABLE, None])
def test_a_scenario_that_is_no_longer_decided_is_lost_coverage(command, good, passing, tmp_path, verdict):
    verdicts = conclude(*good)
    last = [verdicts.scenarios[-1].model_copy(update={"verdict": verdict})] if verdict else []
    new = saved(tmp_path / "new.json", verdicts.model_copy(update={"scenarios": (*verdicts.scenarios[:-1], *last)}))
    status, said = command("compare", passing, new)
    assert (status, f"Lost coverage (1)\n  LS SD 2.1.4: pass -> {verdict or 'absent'}" in said) == (1, True)


def test_compare_takes_waivers(command, passing, failing, tmp_path):
    path = tmp_path / "w.toml"
    for text, new, expected in (
        (FILE, failing, (0, "in force until 2999-06-30")),
        (FILE.replace("2999", "2020"), failing, (1, "expired on 2020-06-30")),
        (FILE, passing, (1, "no longer fails")),
    ):
        path.write_text(text, encoding="utf-8")
        status, said = command("compare", passing, new, "--waivers", path)
        assert (status, expected[1] in said) == (expected[0], True)


def test_compare_reads_a_later_release_and_refuses_what_is_no_verdicts(command, passing, tmp_path):
    later = tmp_path / "later.json"
    later.write_text(json.dumps(json.loads((passing / "verdicts.json").read_text()) | {"new": 1}))
    assert command("compare", later, passing)[0] == 0
    assert command("compare", passing / "run.json", passing)[0] == 2
    assert command("compare", tmp_path, passing)[0] == 2
