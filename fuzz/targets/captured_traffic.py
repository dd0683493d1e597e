"""The judging of `check`, behind right codes: any traffic gets verdicts, and each fail names a requirement."""

import io

from eulynx_codecs.captures import CaptureFile
from eulynx_codecs.pcapng import PcapngWriter
from eulynx_oracle.captures import examine
from fuzz.samples import PROFILE, as_file, frames_of, script

_ENDS = ("127.0.0.1:8888", "127.0.0.1:9998")


def seeds() -> list[bytes]:
    return [script()]


def check(data: bytes) -> bool:
    writer = PcapngWriter(file := io.BytesIO())
    for time, from_interlocking, frame in frames_of(data):
        writer.write(int(time * 1e9), _ENDS[from_interlocking], _ENDS[not from_interlocking], frame)
    if not any(frames_of(data)):
        return False
    examination = examine(
        iter(CaptureFile(as_file("traffic", file.getvalue()))), PROFILE if sum(data) % 2 else None, None
    )
    findings = []
    for attempt in examination.attempts:
        assert attempt.model_validate_json(attempt.model_dump_json()).judgement == attempt.judgement
        assert attempt.judgement
        findings += attempt.judgement.findings
    assert all(finding.requirements for finding in findings if finding.verdict == "fail")
    return any(finding.verdict == "pass" for finding in findings)
