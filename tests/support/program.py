"""The installed program, run as a user runs it."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

PROGRAM = [sys.executable, "-m", "eulynx_runner"]


def run_program(*arguments, **options):
    options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=400, **options)
    assert "Traceback" not in result.stdout + result.stderr, result.stderr
    return result


@contextmanager
def started(*arguments, **options):
    """In a session of its own, like a shell's job, so that a signal can go to its whole group."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([*PROGRAM, *map(str, arguments)], start_new_session=True, **pipes, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def reference(profile, *arguments, **options):
    with started("reference", "--write-profile", profile, *arguments, **options) as process:
        line = process.stdout.readline()
        assert line.startswith("ready"), line
        yield process


def with_start_up_code(folder, code):
    """An environment in which each Python process first runs `code`."""
    (folder / "sitecustomize.py").write_text(code)
    return os.environ | {"PYTHONPATH": str(folder)}


def read_until(process, text):
    for line in process.stdout:
        if text in line:
            return
    raise AssertionError(f"the program ended without saying {text!r}")


def survivors(process, patience_s=15):
    """The processes that are left of its session."""
    deadline = time.monotonic() + patience_s
    while (left := _in_session(process.pid)) and time.monotonic() < deadline:
        time.sleep(0.1)
    return left


def _in_session(session):
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if os.getsid(int(entry.name)) == session and (entry / "stat").read_text().rpartition(") ")[2][0] != "Z":
                found.append(int(entry.name))
    return found


def selected_verdicts(folder):
    scenarios = json.loads((folder / "verdicts.json").read_text())["scenarios"]
    return {scenario["id"]: scenario["verdict"] for scenario in scenarios if scenario["selected"]}
