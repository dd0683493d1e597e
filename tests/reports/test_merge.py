import hashlib
import json

import pytest

from eulynx_reports.record.folder import read_manifest
from eulynx_reports.record.selftest_file import read_selftest
from support.records import CONFIGURATION, edit, reseal, write_record, write_shard


def changed(folder, whole, section, **values):
    profile = whole[0].profiles[CONFIGURATION]
    profile = profile.model_copy(update={section: getattr(profile, section).model_copy(update=values)})
    return write_record(
        folder, whole[0].model_copy(update={"id": "other", "profiles": {CONFIGURATION: profile}}), whole[1]
    )


def verdicts(folder):
    return json.loads((folder / "verdicts.json").read_text()) | {"timing": None}


def test_merged_shards_give_the_verdicts_of_a_single_bench(command, bad, failing, tmp_path):
    assert (
        command("merge", write_shard(tmp_path, bad, 2, 2), write_shard(tmp_path, bad, 1, 2), "--out", tmp_path / "all")[
            0
        ]
        == 1
    )
    assert verdicts(tmp_path / "all") == verdicts(failing)
    assert command("verify", tmp_path / "all")[0] == 0
    seal = hashlib.sha256((tmp_path / "1/SHA256SUMS").read_bytes()).hexdigest()
    assert seal in (tmp_path / "all/report.html").read_text()


def test_a_missing_shard_keeps_the_gate_closed_until_it_is_merged_in(command, good, tmp_path):
    first, second, third = (write_shard(tmp_path, good, part, 3) for part in (1, 2, 3))
    status, said = command("merge", first, third, "--out", tmp_path / "some")
    assert (status, "shard 2/3" in said) == (3, True)
    assert "both hold the run shard 1" in command("merge", tmp_path / "some", first, "--out", tmp_path / "all")[1]
    assert command("merge", tmp_path / "some", second, "--out", tmp_path / "all")[0] == 0


def test_a_fail_stands_and_another_unit_is_listed(command, good, failing, tmp_path):
    unit = changed(tmp_path / "unit", good, "device", serial="unit-0002")
    assert command("merge", failing, unit, "--out", tmp_path / "both")[0] == 1
    late = verdicts(tmp_path / "both")["scenarios"][-1]
    assert (late["verdict"], late["attempts"]) == ("fail", 2)
    assert "unit-0002" in (tmp_path / "both/report.html").read_text()


@pytest.mark.parametrize(
    ("section", "values", "expected"),
    [
        ("device", {"firmware": "2.0"}, "different firmware"),
        ("device", {"product": "Another"}, "different devices"),
        ("timers", {"data_installation_s": 77.0}, "differ in timers"),
    ],
)
def test_another_device_firmware_or_profile_is_refused(command, good, passing, tmp_path, section, values, expected):
    status, said = command(
        "merge", passing, changed(tmp_path / "b", good, section, **values), "--out", tmp_path / "out"
    )
    assert (status, expected in said) == (2, True)
    assert not (tmp_path / "out").exists()


def test_merging_does_not_launder_a_changed_bundle(command, passing, copy, tmp_path):
    edit(copy / "journals/1.jsonl", '"verdict":"fail"', '"verdict":"pass"')
    reseal(copy)
    status, said = command("merge", passing, copy, "--out", tmp_path / "out")
    assert (status, "does not verify" in said) == (2, True)


def test_features_of_one_name_and_the_selftest_are_all_kept(command, good, bad, tmp_path):
    (tmp_path / "selftest.json").write_text('{"passed": true, "tool_hash": "x", "summary": {"faults_caught": 7}}')
    note, contents = read_selftest(tmp_path)
    for name, (manifest, attempts) in (("a", good), ("b", bad)):
        folder = write_record(tmp_path / name, manifest.model_copy(update={"selftest": note}), attempts)
        (folder / "selftest.json").write_bytes(contents)
        (folder / "features").mkdir()
        (folder / "features/own.feature").write_text(name)
        reseal(folder)
    command("merge", tmp_path / "a", tmp_path / "b", "--out", tmp_path / "out")
    assert sorted(path.read_text() for path in (tmp_path / "out").rglob("own.feature")) == ["a", "b"]
    assert read_manifest(tmp_path / "out").selftest == note
    report = (tmp_path / "out/report.html").read_text()
    assert "faults caught 7" in report
    assert "Self-test of other code" in report
    edit(tmp_path / "out/selftest.json", "7", "8")
    reseal(tmp_path / "out")
    assert "selftest.json is not the self-test that run.json names" in command("verify", tmp_path / "out")[1]
