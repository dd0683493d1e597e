import gc

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.events import Frame
from eulynx_reports.record import outlines
from eulynx_reports.verification.verify import Verification
from eulynx_reports.views.evidence import Evidence
from eulynx_runner.identity import tool_hash
from support.records import edit, write_record


def frames_in_memory():
    gc.collect()
    return sum(type(value) is Frame for value in gc.get_objects())


def test_an_outline_gives_back_its_attempt(bad, failing):
    assert [outlines.whole(outline) for outline in outlines.read_outlines(failing)] == bad[1]


def test_a_verified_bundle_leaves_its_traces_on_disk(good, tmp_path):
    attempts = [good[1][0].model_copy(update={"lane": str(lane)}) for lane in range(24)]
    before = frames_in_memory()
    verification = Verification(write_record(tmp_path, good[0], attempts), tool_hash())
    assert verification.problems == []
    assert frames_in_memory() - before <= 8 * sum(type(event) is Frame for event in attempts[0].events)


def test_the_frames_that_findings_cite_are_named_with_one_reading_of_each_attempt(good, tmp_path):
    attempts = [good[1][0].model_copy(update={"lane": str(lane)}) for lane in range(24)]
    evidence = Evidence(good[0], outlines.read_outlines(write_record(tmp_path, good[0], attempts)))
    before = outlines._load.cache_info().misses
    findings = attempts[0].judgement.findings
    cited = [indexed.frames_cited(finding) for finding in findings for indexed in evidence.attempts]
    assert any(cited)
    assert outlines._load.cache_info().misses - before <= len(attempts)


def test_a_journal_that_changes_under_its_reader_is_refused(copy):
    first = outlines.read_outlines(copy)[0]
    edit(copy / "journals/1.jsonl", '"index":3,', '"index":4,')
    with pytest.raises(UsageError, match="changed while it was being read"):
        list(first.events)
