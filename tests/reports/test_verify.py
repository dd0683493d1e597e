import json
import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from eulynx_model.events import Telegram
from eulynx_model.verdicts import Verdict
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record import intake
from eulynx_reports.record.signature import read_public_key
from eulynx_reports.verification.verify import Verification
from eulynx_runner.identity import tool_hash
from support.records import CONFIGURATION, FEW, bundle, edit, reseal, write_record
from support.shared import shared_file

LATE = f"LS SD 2.1.4 ({CONFIGURATION})"
OLDER = {"tool_version": "0.0.1", "tool_hash": "0" * 64}
FAILED_ROW = '<span class="v fail">Fail</span><b>Eu.LS.734'
KEPT = sorted(Path(__file__).parent.glob("bundles/*/bundle.tar.xz"))


def problems(folder):
    return Verification(folder, tool_hash()).problems


def excused(attempt):
    """With its judgement rewritten to a pass."""
    findings = tuple(finding for finding in attempt.judgement.findings if finding.verdict is Verdict.PASS)
    judgement = attempt.judgement.model_copy(update={"verdict": Verdict.PASS, "reason": None, "findings": findings})
    return attempt.model_copy(update={"judgement": judgement})


def forge_verdict(folder, bad):
    verdicts = json.loads((folder / "verdicts.json").read_text())
    verdicts["scenarios"][-1]["verdict"] = "pass"
    (folder / "verdicts.json").write_text(json.dumps(verdicts, indent=1))
    return f"verdicts.json says pass for {LATE}, where the record gives fail"


def forge_report(folder, bad):
    edit(folder / "report.html", FAILED_ROW, FAILED_ROW.replace("fail", "pass").replace("Fail", "Pass"))
    return "report.html says Pass for Eu.LS.734, where the verdict is Fail"


def forge_result(folder, bad):
    edit(folder / "report.html", ">Failed<", ">Passed<")
    return "report.html says Passed for the overall result"


def forge_junit(folder, bad):
    edit(folder / "junit.xml", "<failure ", "<skipped ")
    edit(folder / "junit.xml", "</failure>", "</skipped>")
    return "junit.xml says skipped for LS SD 2.1.4"


def forge_allure(folder, bad):
    path = next(
        each for each in folder.glob("allure-results/*.json") if '"Requirements / Eu.LS.734"' in each.read_text()
    )
    path.unlink()
    return "allure-results says nothing for Requirements / Eu.LS.734"


def forge_capture(folder, bad):
    telegram = next(event for event in bad[1][0].events if isinstance(event, Telegram))
    edit(folder / "traffic.pcapng", telegram.data, telegram.data[:-1] + b"X")
    return "has other bytes than the trace of LS SD 1.3.1"


FORGERIES = (forge_verdict, forge_report, forge_result, forge_junit, forge_allure, forge_capture)


def test_a_sound_bundle_verifies_whatever_its_verdicts(command, failing):
    status, said = command("verify", failing)
    assert status == 0
    assert "3 attempts judged again" in said
    assert "only a signature from a key that you trust exposes a forgery that is consistent throughout" in said


def test_each_changed_missing_and_added_file_is_named(command, copy):
    edit(copy / "junit.xml", "<testsuites", "<testsuites ")
    (copy / "allure-results/categories.json").unlink()
    (copy / "journals/notes.txt").touch()
    status, said = command("verify", copy)
    assert status == 1
    for line in ("changed: junit.xml", "missing: allure-results/categories.json", "added: journals/notes.txt"):
        assert line in said


@pytest.mark.parametrize("forge", FORGERIES)
@pytest.mark.parametrize("maker", [{}, OLDER], ids=["this release", "another"])
def test_new_sums_hide_no_forgery(bad, tmp_path, forge, maker):
    expected = forge(write_record(tmp_path, bad[0].model_copy(update=maker), bad[1]), bad)
    reseal(tmp_path)
    assert any(expected in problem for problem in problems(tmp_path))


def test_a_changed_word_in_the_report_is_caught_even_behind_a_false_release(copy):
    edit(copy / "report.html", "It is no evidence about a product", "It is a product")
    reseal(copy)
    assert problems(copy) == ["report.html does not follow from the record"]
    edit(copy / "run.json", tool_hash(), OLDER["tool_hash"])
    reseal(copy)
    assert problems(copy) == ["report.html was not made by the code that run.json names"]


def test_a_verdict_forged_in_the_journal_and_every_view_is_caught_by_the_trace(bad, tmp_path):
    write_record(tmp_path, bad[0], map(excused, bad[1]))
    assert problems(tmp_path) == [f"{LATE}: the journal says pass, but its trace gives fail"]


def test_a_telegram_must_be_in_its_frame(good, tmp_path):
    attempt = good[1][0]
    last = [event for event in attempt.events if isinstance(event, Telegram)][-1]
    events = tuple(
        event.model_copy(update={"data": b"\x30\x99"}) if event is last else event for event in attempt.events
    )
    write_record(tmp_path, good[0], [attempt.model_copy(update={"events": events})])
    assert f"LS SD 1.3.1: the telegram of event {last.index} is not in its frame" in problems(tmp_path)


def test_another_release_is_named_with_the_verdicts_that_now_differ(command, bad, tmp_path):
    write_record(tmp_path, bad[0].model_copy(update=OLDER), map(excused, bad[1]))
    status, said = command("verify", tmp_path)
    assert status == 1
    assert "another release, 0.0.1" in said
    assert f"{LATE}: was pass, now fail" in said
    assert "DIFFERS" not in said


def test_other_wording_from_another_release_is_said_to_be_unchecked(command, bad, tmp_path):
    edit(write_record(tmp_path, bad[0].model_copy(update=OLDER), bad[1]) / "report.html", "What failed", "Failures")
    reseal(tmp_path)
    status, said = command("verify", tmp_path)
    assert status == 0
    assert "Not checked  the views apart from their verdicts" in said


def test_a_secret_key_is_in_no_file_and_verify_says_what_that_costs(command, tmp_path):
    profile = reference_profile(CONFIGURATION)
    rasta = profile.rasta.model_copy(update={"md4_key": "0badc0de efcdab89 98badcfe 10325476"})
    bundle(tmp_path, FEW[:1], profile=profile.model_copy(update={"rasta": rasta}))
    assert not any(b"0badc0de" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    status, said = command("verify", tmp_path)
    assert status == 0
    assert "Not checked  RaSTA's safety codes" in said


def test_a_checked_capture_is_judged_again(command, tmp_path):
    command("check", shared_file("wire/captures/fault-no-retrreq.pcap"), "--out", tmp_path / "checked")
    status, said = command("verify", tmp_path / "checked")
    assert (status, "judged again" in said) == (0, True)
    capture = tmp_path / "checked/traffic.pcapng"
    capture.write_bytes(capture.read_bytes()[:-400])
    reseal(capture.parent)
    assert "traffic.pcapng is not the capture that was checked" in problems(capture.parent)


def test_no_path_and_no_link_leads_outside(copy, tmp_path):
    outside = tmp_path / "outside"
    os.mkfifo(outside)  # opening it would never return
    with (copy / "SHA256SUMS").open("a") as sums:
        sums.writelines(f"{'0' * 64}  {name}\n" for name in ("../outside", outside, "link"))
    (copy / "link").symlink_to(outside)
    (copy / "journals/2.jsonl").symlink_to(outside)
    found = "\n".join(problems(copy))
    assert found.count("which is no path inside the bundle") == 2
    assert "not a regular file: link" in found
    assert "journals/2.jsonl is not a regular file, so the record was not read" in found


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("run.json", '"entries"', '"entrees"', "run.json is damaged"),
        ("journals/1.jsonl", '"scenario":"LS SD 1.3.1"', '"scenario":"X"', "was not planned"),
        ("journals/1.jsonl", '"index":3,', '"index":4,', "events are missing or out of order"),
        ("journals/1.jsonl", '"anchor":', '"anchor":99999', "the record cannot be judged"),
        ("junit.xml", "<testsuites", '<!DOCTYPE x [<!ENTITY a "b">]><testsuites', "junit.xml cannot be read"),
        ("verdicts.json", "{", "[" * 100_000, "verdicts.json cannot be read"),
        ("traffic.pcapng", b"\x0a\x0d\x0d\x0a", b"junk", "not a pcap or pcapng file"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_file_is_a_difference_and_no_crash(command, copy, name, old, new, expected):
    edit(copy / name, old, new)
    reseal(copy)
    status, said = command("verify", copy)
    assert (status, expected in said) == (1, True)


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_FILE_BYTES", "MAX_JOURNAL_BYTES", "MAX_CAPTURE_BYTES"])
def test_a_bundle_beyond_a_limit_is_refused(command, failing, monkeypatch, limit):
    monkeypatch.setattr(intake, limit, 100)
    status, said = command("verify", failing)
    assert (status, "the limit of" in said) == (2, True)


def test_a_folder_that_is_no_bundle_is_wrong_usage(command, tmp_path):
    assert command("verify", tmp_path) == (
        2,
        f"error: {tmp_path} holds no evidence: it has neither SHA256SUMS nor run.json\n",
    )


def test_only_a_trusted_signature_exposes_a_consistent_forgery(command, copy, good, tmp_path):
    for name in ("ours", "theirs"):
        assert command("keygen", tmp_path / name)[0] == 0
    trusting = ("--key", tmp_path / "ours.pub")
    assert command("verify", copy, *trusting)[0] == 1
    assert command("sign", copy, "--key", tmp_path / "ours")[0] == 0
    assert command("verify", copy, *trusting)[0] == 0

    forged = write_record(tmp_path / "forged", *good)
    command("sign", forged, "--key", tmp_path / "theirs")
    status, said = command("verify", forged)
    assert (status, "anybody can enclose a key" in said) == (0, True)
    assert command("verify", forged, *trusting)[0] == 1
    for name in ("SHA256SUMS.sig", "SHA256SUMS.pub"):
        shutil.copy(copy / name, forged)
    status, said = command("verify", forged)
    assert (status, "SHA256SUMS.sig is not a signature of SHA256SUMS" in said) == (1, True)


def test_keys_are_private_never_overwritten_and_may_have_a_passphrase(command, copy, tmp_path, monkeypatch):
    key = tmp_path / "key"
    monkeypatch.setenv("EULYNX_KEY_PASSPHRASE", "right")
    command("keygen", key)
    assert key.stat().st_mode & 0o077 == 0
    assert "never overwritten" in command("keygen", key)[1]
    assert "is a private key" in command("verify", copy, "--key", key)[1]
    monkeypatch.setenv("EULYNX_KEY_PASSPHRASE", "wrong")
    assert "the passphrase is wrong" in command("sign", copy, "--key", key)[1]
    monkeypatch.setenv("EULYNX_KEY_PASSPHRASE", "right")
    (copy / "junit.xml").unlink()
    assert "does not verify: missing: junit.xml" in command("sign", copy, "--key", key)[1]
    assert not (copy / "SHA256SUMS.sig").exists()


@pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL is not installed")
def test_openssl_makes_a_key_that_we_take_and_accepts_our_signature(command, copy, tmp_path):
    subprocess.run(["openssl", "genpkey", "-algorithm", "ed25519", "-out", tmp_path / "key"], check=True)
    assert command("sign", copy, "--key", tmp_path / "key")[0] == 0
    check = "openssl pkeyutl -verify -pubin -inkey SHA256SUMS.pub -rawin -in SHA256SUMS -sigfile SHA256SUMS.sig"
    assert subprocess.run(check.split(), cwd=copy, capture_output=True).returncode == 0


def test_a_bundle_is_kept():
    assert KEPT


@pytest.mark.parametrize("archive", KEPT, ids=lambda path: path.parent.name)
def test_the_bundle_of_each_release_still_opens_and_verifies(archive, tmp_path):
    with tarfile.open(archive) as tar:
        tar.extractall(tmp_path, filter="data")
    found = Verification(tmp_path, tool_hash(), read_public_key(archive.with_name("key.pub")))
    assert found.problems == []
    # The catalogue may grow and sum up differently, but what a trace shows of a scenario must not change unnoticed.
    assert [each for each in found.now_different if each.startswith("LS SD")] == []
    assert [case.outcome.verdict for case in found.evidence.cases] == ["pass", "pass", "fail"]


def test_verify_lists_what_this_release_corrects_in_the_first_releases_bundle(command, tmp_path):
    """Its one fault is a late report, for which that release also failed the diagram."""
    archive = Path(__file__).parent / "bundles/0.1.0/bundle.tar.xz"
    with tarfile.open(archive) as tar:
        tar.extractall(tmp_path, filter="data")
    status, printed = command("verify", tmp_path, "--key", archive.with_name("key.pub"))
    corrected = [line.removeprefix("Now differs").strip() for line in printed.splitlines() if "Now differs" in line]
    unshown = [line for line in corrected if line.endswith("now not-run")]
    assert "Eu.LS.5304: was not-applicable, now not-run" in unshown  # no configuration had a fixed luminosity
    assert [line for line in corrected if line not in unshown] == ["Eu.LS.5251: was fail, now inconclusive"]
    assert (status, f"intact, but this release differs in {len(corrected)} verdicts" in printed) == (1, True)
