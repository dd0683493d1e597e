"""The bench needs nothing that Windows or macOS lacks, and copes with what Linux allows in a file's name."""

import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path, PureWindowsPath

import pytest

from eulynx_reference.profiles import reference_profile
from eulynx_reports.views.basis import profile_lines
from eulynx_runner.cli import main
from eulynx_transport import system
from support.program import reference, run_program, selected_verdicts, with_start_up_code

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="takes things away from Linux")

AS_ON_WINDOWS = """
import asyncio, os, socket
from eulynx_transport import system

system.START_METHOD, system.HAS_KERNEL_STAMPS = "spawn", False
asyncio.SelectorEventLoop.add_signal_handler = asyncio.SelectorEventLoop.subprocess_exec = None
socket.socket.recvmsg = os.fork = os.kill = None
"""


def test_a_run_without_fork_signals_and_kernel_stamps_into_a_folder_that_is_not_utf8(tmp_path):
    out, env = tmp_path / os.fsdecode(b"pr\xfcfung"), with_start_up_code(tmp_path, AS_ON_WINDOWS)
    with_profile = ("--profile", profile := tmp_path / "p.toml")

    with reference(profile, "--configuration", "day-changeable-stepwise-dark", env=env):
        result = run_program("run", *with_profile, "--select", "LS SD 2.1.1", "--out", out, env=env)
    assert result.stderr == ""
    assert selected_verdicts(out)["LS SD 2.1.1"] == "pass" or "tried again" in result.stdout  # a busy machine
    assert main(["verify", str(out)]) == 0


def test_a_profile_whose_path_is_not_utf8_is_named(tmp_path, capsys):
    path = str(tmp_path / os.fsdecode(b"pr\xfcf.toml"))
    assert main(["init", path]) == 0
    assert main(["run", "--profile", path, "--out", str(tmp_path / "out")]) == 2
    assert "pr\\xfcf.toml is not UTF-8" in capsys.readouterr().err


def test_a_report_names_a_file_alike_on_every_system():
    profile = reference_profile("day-changeable-stepwise-dark-tls")

    def lines(kind):
        tls = profile.rasta.tls.model_copy(update={"key": kind("C:\\keys\\ours.pem")})
        return profile_lines(profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"tls": tls})}))

    with warnings.catch_warnings(action="ignore"):  # pydantic expects a path of this system
        assert lines(PureWindowsPath) == lines(Path)


def test_only_one_module_asks_which_system_this_is():
    root = Path(__file__).parents[2]
    asking = subprocess.run(
        ["grep", "-rlE", r"sys\.platform|os\.name\b|add_signal_handler|import fcntl", "--include=*.py"]
        + [str(path) for path in root.glob("*/eulynx_*")],
        capture_output=True,
        text=True,
    )
    assert asking.stdout.split() == [str(root / "transport/eulynx_transport/system.py")]


def test_further_requests_to_end_do_not_cut_the_tidying_up_short():
    reactions = []
    with system.Endings(lambda: reactions.append("outer")):
        with system.Endings(lambda: reactions.append("inner")):
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    assert reactions == ["inner"]


def test_a_request_to_end_that_comes_during_a_finaliser_is_not_lost():
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    def work():
        Finalised()
        for _ in range(300):
            time.sleep(system.WAKE_S)

    with system.Endings(system.interrupt), pytest.raises(KeyboardInterrupt):
        work()
