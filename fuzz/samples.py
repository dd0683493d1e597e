"""What the targets share: valid material from a simulated run, a scratch folder, and traffic as bytes."""

import atexit
import shutil
import struct
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from eulynx_codecs.rasta import Coding, RedundancyPdu
from eulynx_model.events import Frame
from eulynx_model.record import Attempt, Scenario
from eulynx_reference.profiles import reference_profile

PROFILE = reference_profile("day-changeable-stepwise-dark")
_STEP = struct.Struct("<BBH")
_TICK_S = 0.01


@cache
def scratch() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="eulynx-fuzz-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def as_file(name: str, data: bytes) -> Path:
    (path := scratch() / name).write_bytes(data)
    return path


@cache
def played(name: str = "LS SD 2.1.4") -> tuple[Scenario, Attempt]:
    from eulynx_runner.bench.playing import play
    from eulynx_runner.bench.simulated import simulated_bench
    from eulynx_runner.features.reading import suite_scenarios

    scenario = next(suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id == name)
    with simulated_bench(PROFILE) as bench:
        return scenario, play(bench, scenario)


def frames() -> list[Frame]:
    return [event for event in played()[1].events if isinstance(event, Frame)]


def script() -> bytes:
    """A whole connection without its lengths and codes, so that mutations get past the checks of those."""
    steps, before = [], frames()[0].t
    for frame in frames():
        if frame.channel == 0:
            body, ticks = frame.data[4:8] + frame.data[10:-8], int((frame.t - before) / _TICK_S)
            steps.append(_STEP.pack(frame.direction == "sent", ticks, len(body)) + body)
            before += ticks * _TICK_S
    return b"".join(steps)


def frames_of(script: bytes) -> Iterator[tuple[float, bool, bytes]]:
    """The time of each frame, whether the interlocking sent it, and its bytes."""
    coding, at, time = Coding(), 0, 0.0
    while at + _STEP.size <= len(script):
        flags, ticks, size = _STEP.unpack_from(script, at)
        body = script[at + _STEP.size :][: min(size, 2000)]
        at, time = at + _STEP.size + size, time + ticks * _TICK_S
        pdu = struct.pack("<H", 10 + len(body[4:])) + body[4:]
        rsn = int.from_bytes(body[:4], "little")
        yield time, bool(flags & 1), coding.encode_redundancy(RedundancyPdu(rsn, pdu + coding.safety_code_of(pdu)))
