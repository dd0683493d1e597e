"""A second tester leaves the first alone, and a computer that is too busy to measure says so."""

from contextlib import closing, contextmanager

import pytest

from eulynx_fixtures.bench import Bench
from eulynx_fixtures.initial_state import reach_initial_state
from eulynx_fixtures.rigs.local import LocalRig
from eulynx_fixtures.timekeeping import SimulatedTime
from eulynx_model.errors import DeviceUnreachableError, UsageError
from eulynx_model.profile.loading import dump_profile
from eulynx_model.rig import Action, RigRequest
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.free_ports import PortBlock
from eulynx_reference.profiles import reference_profile
from eulynx_reports.record.folder import read_attempts, read_manifest
from eulynx_runner.bench.locking import exclusive_devices
from eulynx_runner.campaign.overload import OverloadWatch
from eulynx_runner.cli import main
from eulynx_runner.features.reading import suite_scenarios
from eulynx_transport.memory import MemoryNetwork
from support.program import reference, run_program, with_start_up_code
from support.rigs import BASE

PROFILE = reference_profile(BASE)


def with_channels(profile, **ends):
    channels = (profile.rasta.channels[0].model_copy(update=ends),)
    return profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"channels": channels})})


class NotingRig(LocalRig):
    def __init__(self, rig):
        super().__init__(rig)
        self.actions = []

    async def act(self, request):
        self.actions.append(request.action)
        return await super().act(request)


@contextmanager
def bench_on_another_computer(profile, left=None):
    """Yields a bench that is not yet open, and its rig. `left` is what an earlier tester did last."""
    network = MemoryNetwork()

    async def start():
        device = ReferenceDevice(PROFILE, network=network)
        await device.start()
        if left:
            await LocalRig(device.rig).act(RigRequest(action=left))
        return device

    with closing(SimulatedTime()) as clock:
        device = clock.call(start())
        bench = Bench(profile, clock, [rig := NotingRig(device.rig)], network=network)
        bench.may_be_shared = True
        yield bench, rig
        clock.call(device.stop())


def test_a_live_device_that_does_not_talk_to_us_is_never_switched():
    with bench_on_another_computer(with_channels(PROFILE, local="127.0.0.2:9")) as (bench, rig):
        with pytest.raises(DeviceUnreachableError, match="Another tester may be using the bench"), bench:
            pass
        assert rig.actions == []


@pytest.mark.parametrize("left", [None, Action.POWER_OFF, Action.FORCE_FALLBACK])
def test_a_vacant_bench_is_taken_however_it_was_left(left):

    with bench_on_another_computer(PROFILE, left) as (bench, rig), bench:
        assert rig.actions == [Action.CLEAR]
        bench.begin(suite_scenarios()[0])
        bench.begin_step("given", "Given", "the initial state")
        bench.call(reach_initial_state(bench))
        assert bench.interlocking.connections[None].established


@pytest.mark.parametrize("command", ["run", "doctor", "console"])
def test_a_second_tester_on_this_computer_is_refused(tmp_path, capsys, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    with PortBlock() as ports:
        first = with_channels(PROFILE, local=ports.address(), remote=ports.address())
        (tmp_path / "p.toml").write_text(dump_profile(with_channels(first, local=ports.address())))
        with exclusive_devices([first]):
            assert main([command, "--profile", "p.toml"]) == 2
            with pytest.raises(UsageError), exclusive_devices([first]):
                pass
        with exclusive_devices([first]):
            assert "the bench is in use" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["p.toml"]


@pytest.mark.parametrize(
    ("lanes", "attempts", "stops_at"),
    [
        (1, "x" * 20, 8),
        (24, "x" * 72 + "." * 24, None),
        (24, "x" * 96, 73),
        (1, "xxx." * 20, None),
        (1, "xxxx..." * 9, None),
    ],
)
def test_only_lasting_stalls_stop_a_run(lanes, attempts, stops_at):
    watch = OverloadWatch()
    notes = (watch.note(str(number % lanes), held_up=mark == "x") for number, mark in enumerate(attempts))
    assert next((number for number, reason in enumerate(notes, 1) if reason), None) == stops_at


STALLING = """
import time
from eulynx_fixtures.bench import Bench
from eulynx_model.errors import BenchError

def begin_step(self, *step):
    async def stall():
        time.sleep(0.4)
    self.call(stall())
    raise BenchError("a step came too late")

Bench.begin_step = begin_step
"""


def test_a_run_whose_attempts_all_stall_stops_and_says_so(tmp_path):
    out, stalling = tmp_path / "out", with_start_up_code(tmp_path, STALLING)
    with reference(profile := tmp_path / "p.toml", "--configuration", BASE):
        result = run_program("run", "--profile", profile, "--select", "ls", "--out", out, env=stalling)
    assert (result.returncode, "too busy to measure" in result.stdout) == (3, True), result.stdout
    assert "--resume" in read_manifest(out).stopped[BASE]
    assert 8 <= len(list(read_attempts(out))) <= 10
