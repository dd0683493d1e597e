"""A step of the wall clock changes no verdict. The step is faked within this process, in the kernel's stamps too."""

import sys
import time
from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from eulynx_fixtures import bench as benches
from eulynx_model.events import Stall, Telegram
from eulynx_reports.verification.verify import Verification
from eulynx_runner.bench.playing import play
from eulynx_runner.bench.real import real_bench, reference_device
from eulynx_runner.features.reading import suite_scenarios
from eulynx_runner.identity import tool_hash
from eulynx_transport import stamps, udp
from support.records import CONFIGURATION, record, write_record

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives kernel stamps")

SCENARIO = next(suite_scenario for suite_scenario in suite_scenarios() if suite_scenario.id == "LS SD 2.1.1")


class WallClock:
    """It steps just after an aspect has been commanded, so between the two ends of the deadline for its report."""

    def __init__(self, monkeypatch, bench):
        self.steps, self.due_s, self.stamped = [], 0, 0
        timespec, sent = udp._TIMESPEC, bench.interlocking.message_sent

        def unpack(value):
            seconds, nanoseconds = timespec.unpack(value)
            self.stamped += bool(self.steps)
            return divmod(self.reading(seconds * 10**9 + nanoseconds), 10**9)

        def message_sent(message, at, frame):
            sent(message, at, frame)
            if message[1:3] == b"\1\0" and self.due_s:
                self.steps.append((time.time_ns(), round(self.due_s * 1e9)))
                self.due_s = 0

        def now(zone):
            return datetime.now(zone) + timedelta(seconds=sum(size for _, size in self.steps) / 1e9)

        monkeypatch.setattr(udp, "_TIMESPEC", SimpleNamespace(size=timespec.size, unpack=unpack))
        monkeypatch.setattr(stamps, "time", SimpleNamespace(time_ns=lambda: self.reading(time.time_ns())))
        monkeypatch.setattr(benches, "datetime", SimpleNamespace(now=now))
        monkeypatch.setattr(bench.interlocking, "message_sent", message_sent)

    def reading(self, true_ns):
        return true_ns + sum(size for at, size in self.steps if at <= true_ns)


@pytest.mark.parametrize(("faults", "verdict"), [((), "pass"), (("late-aspect-report",), "fail")])
def test_a_step_within_a_deadline(faults, verdict, monkeypatch, tmp_path):
    attempts = []
    with reference_device(CONFIGURATION, faults, method="spawn") as profile, real_bench(profile) as bench:
        clock = WallClock(monkeypatch, bench)
        for step_s in (3600, -7200, -0.7):
            for _ in range(5):  # on a busy machine
                clock.due_s = step_s
                attempts.append(attempt := play(bench, SCENARIO))
                if not any(isinstance(event, Stall) for event in attempt.events):
                    break
            assert (clock.due_s, attempt.judgement.verdict) == (0, verdict), attempt.judgement.reason
            assert all(
                attempt.start <= event.t <= attempt.end for event in attempt.events if isinstance(event, Telegram)
            )
    assert clock.stamped > 10
    monkeypatch.undo()
    found = Verification(write_record(tmp_path, record([SCENARIO.id], profile=profile)[0], attempts), tool_hash())
    assert [scenario.verdict for scenario in found.sound_evidence().verdicts.scenarios] == [verdict]
