"""What may and may not happen to evidence between the bench and the assessor."""

import json
from importlib.machinery import ModuleSpec

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.events import Frame
from eulynx_reference.profiles import reference_profile
from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.folder import read_attempts, read_manifest
from eulynx_reports.record.seal import digest_of
from eulynx_runner import identity
from eulynx_runner.features.reading import suite_scenarios
from support.program import run_program
from support.records import CONFIGURATION, FEW, edit, record, reseal, write_record

KEY, OTHER_KEY = "0badc0de 1badc0de 2badc0de 3badc0de", "4badc0de 5badc0de 6badc0de 7badc0de"


def changed(**sections):
    profile = reference_profile(CONFIGURATION)
    return profile.model_copy(
        update={name: getattr(profile, name).model_copy(update=keys) for name, keys in sections.items()}
    )


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def cut_last_line(journal):
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:-1]))


def sign(command, folder, key):
    assert command("keygen", key)[0] == command("sign", folder, "--key", key)[0] == 0


@pytest.fixture
def unfinished(good, tmp_path):
    """A sealed bundle whose first scenario is still to be run."""
    return write_record(tmp_path / "unfinished", good[0], good[1][1:])


@pytest.mark.parametrize("cover_up", [lambda folder: None, reseal], ids=["old seal", "new sums"])
def test_resume_refuses_a_bundle_that_has_lost_its_fail(copy, cover_up):
    cut_last_line(copy / "journals/1.jsonl")
    cover_up(copy)
    before = contents(copy)
    resumed = run_program("run", "--resume", copy)
    assert (resumed.returncode, "from a copy, or start a new run" in resumed.stderr) == (2, True)
    assert contents(copy) == before


def test_resume_keeps_the_old_signature_and_a_deleted_seal_hides_no_cut(command, unfinished, tmp_path):
    sign(command, unfinished, tmp_path / "key")
    seal, signature = digest_of(unfinished / "SHA256SUMS"), (unfinished / "SHA256SUMS.sig").read_bytes()
    resumed = run_program("run", "--resume", unfinished)
    assert (resumed.returncode, "sign the bundle again" in resumed.stdout) == (0, True)
    assert (unfinished / "earlier-seals" / seal[:16] / "SHA256SUMS.sig").read_bytes() == signature
    status, said = command("verify", unfinished)
    assert (status, f"from the seal {seal}, signed by" in said, "it is not signed" in said) == (0, True, True)

    cut_last_line(unfinished / "journals/1.jsonl")
    (unfinished / "SHA256SUMS").unlink()
    status, said = command("run", "--resume", unfinished, "--salvage")
    assert (status, "journals/1.jsonl has changed since the run ended" in said) == (2, True)


def test_resume_leaves_a_complete_signed_bundle_as_it_is(command, copy, tmp_path):
    sign(command, copy, tmp_path / "key")
    before = contents(copy)
    assert run_program("run", "--resume", copy).returncode == 1
    assert contents(copy) == before


def test_no_new_seal_is_written_under_a_signature(command, copy, tmp_path):
    sign(command, copy, tmp_path / "key")
    with pytest.raises(UsageError, match="is signed"):
        write_bundle(copy)


def test_merge_names_the_signature_that_it_cannot_carry_over(command, copy, tmp_path):
    sign(command, copy, tmp_path / "key")
    assert "signature does not cover" in command("merge", copy, "--out", tmp_path / "merged")[1]
    assert read_manifest(tmp_path / "merged").merged_from[0].signed_by in command("verify", copy)[1]


def test_a_journal_damaged_in_a_crash_is_salvaged_and_the_report_says_so(command, good, tmp_path):
    write_record(tmp_path, good[0].model_copy(update={"finished": None}), good[1])
    (tmp_path / "SHA256SUMS").unlink()
    edit(tmp_path / "journals/1.jsonl", '"events"', "\0" * 8)
    status, said = command("run", "--resume", tmp_path)
    assert (status, "1.jsonl:1 is damaged" in said, "--salvage" in said) == (2, True, True)
    assert run_program("run", "--resume", tmp_path, "--salvage").returncode == 0
    assert sorted(attempt.scenario for attempt in read_attempts(tmp_path)) == list(FEW)
    assert b"\0" * 8 in (tmp_path / "journals/1.damaged").read_bytes()
    warnings = json.loads((tmp_path / "verdicts.json").read_text())["warnings"]
    assert any("journals/1.jsonl:1" in warning["text"] for warning in warnings)
    assert command("verify", tmp_path)[0] == 0


def test_salvage_needs_resume(command):
    assert command("run", "--salvage", "--select", "nothing") == (2, "error: --salvage goes with --resume\n")


def test_each_attempt_names_its_unit_and_operator(tmp_path):
    benches = [
        changed(device={"serial": serial}, laboratory={"operator": operator})
        for serial, operator in (("SN-1", "Ada"), ("SN-2", "Bob"))
    ]
    manifest, first = record(FEW[:2], profile=benches[0])
    second = record(FEW[1:2], profile=benches[1])[1][0].model_copy(update={"lane": "2"})
    write_record(tmp_path, manifest, [first[0], second])
    report = (tmp_path / "report.html").read_text()
    assert ("SN-1, SN-2" in report, "Ada, Bob" in report, "2 (unit SN-2, operator Bob)" in report) == (True,) * 3
    named = [(attempt.serial, attempt.laboratory.operator) for attempt in read_attempts(tmp_path)]
    assert named == [("SN-1", "Ada"), ("SN-2", "Bob")]


def test_line_ends_and_hidden_files_make_no_other_release(tmp_path, monkeypatch):
    def hash_of(code):
        (tmp_path / "__init__.py").write_bytes(code)
        return identity.tool_hash.__wrapped__()

    spec = ModuleSpec("package", None, origin=str(tmp_path / "__init__.py"))
    monkeypatch.setattr(identity, "find_spec", lambda name: spec)
    released = hash_of(b"a = 1\nb = 2\n")
    (tmp_path / ".DS_Store").touch()
    assert hash_of(b"a = 1\r\nb = 2\r\n") == released != hash_of(b"a = 1\nb = 3\n")


def test_a_bundle_whose_line_ends_were_converted_is_told_so(command, copy):
    for name in ("run.json", "SHA256SUMS"):
        (copy / name).write_bytes((copy / name).read_bytes().replace(b"\n", b"\r\n"))
    status, said = command("verify", copy)
    assert (status, "changed: run.json, which now has Windows line ends" in said) == (1, True)


def test_a_claim_to_be_of_another_release_does_not_earn_the_word_verified(command, copy, tmp_path):
    edit(copy / "report.html", "It is no evidence about a product", "It is a product")
    for name in ("run.json", "report.html"):
        (copy / name).write_bytes((copy / name).read_bytes().replace(identity.tool_hash().encode(), b"0" * 64))
    reseal(copy)
    status, said = command("verify", copy)
    assert (status, "verified" in said, "checked only in part" in said) == (0, False, True)
    command("keygen", tmp_path / "key")
    assert "Not checked  the views apart from" in command("sign", copy, "--key", tmp_path / "key")[1]


@pytest.fixture(scope="module")
def keyed():
    return record(FEW[:1], profile=changed(rasta={"md4_key": KEY}))


def test_the_key_checks_the_safety_codes_again(command, keyed, tmp_path):
    write_record(tmp_path, *keyed)
    status, said = command("verify", tmp_path, "--md4-key", OTHER_KEY, "--md4-key", KEY)
    assert (status, "Checked      RaSTA's safety codes" in said, "Not checked  RaSTA" in said) == (0, True, False)
    status, said = command("verify", tmp_path, "--md4-key", OTHER_KEY)
    assert (status, "fits no frame" in said, "badc0de" in said) == (1, True, False)
    status, said = command("verify", tmp_path, "--md4-key", "0badc0de")
    assert (status, "--md4-key: an MD4 key is four words" in said) == (2, True)


@pytest.mark.parametrize("note", [True, None])
def test_the_key_exposes_a_wrong_safety_code_that_is_noted_as_right(command, keyed, tmp_path, note):
    manifest, (attempt,) = keyed
    last = [event for event in attempt.events if isinstance(event, Frame) and event.from_device][-1]
    spoilt = last.model_copy(update={"data": last.data[:-1] + bytes([last.data[-1] ^ 1]), "sealed": note})
    events = tuple(spoilt if event is last else event for event in attempt.events)
    write_record(tmp_path, manifest, [attempt.model_copy(update={"events": events})])
    status, said = command("verify", tmp_path, "--md4-key", KEY)
    assert (status, f"the safety code of event {last.index} is not as recorded" in said) == (1, True)


def test_the_key_checks_a_checked_capture_again(command, keyed, tmp_path):
    write_record(tmp_path / "run", *keyed)
    command("check", tmp_path / "run/traffic.pcapng", "--md4-key", KEY, "--out", tmp_path / "checked")
    status, said = command("verify", tmp_path / "checked", "--md4-key", KEY)
    assert (status, "Checked      RaSTA's safety codes" in said) == (0, True)
    status, said = command("verify", tmp_path / "checked", "--md4-key", OTHER_KEY)
    assert (status, "fits no frame" in said) == (1, True)


def test_frames_that_the_bench_spoilt_on_purpose_are_no_wrong_safety_codes(command, tmp_path):
    ids = [scenario.id for scenario in suite_scenarios() if scenario.id.startswith(("RASTA 2.", "RASTA 4.1"))]
    manifest, attempts = record(ids, profile=changed(rasta={"md4_key": KEY}))
    assert any(isinstance(event, Frame) and event.disturbed for attempt in attempts for event in attempt.events)
    assert command("verify", write_record(tmp_path, manifest, attempts), "--md4-key", KEY)[0] == 0
