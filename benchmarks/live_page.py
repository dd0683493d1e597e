"""The same scenarios with and without `--live`, on which a headless Chromium is open.

Runs of both kinds take turns on one reference device. No verdict may differ, and for each measured time the medians of
the two kinds must agree within its uncertainty.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks._programs import PROGRAM, reference, verdicts_in

from eulynx_model.checks import Measurement
from eulynx_reports.record.folder import read_attempts

SELECTION = ("LS SD 2.1.1", "LS SD 2.1.2", "LS SD 2.1.4", "LS SD 2.1.8")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--window-size=1920,1080",
    "--remote-debugging-port=0",
    *["--no-sandbox"] * (os.geteuid() == 0),
)
Times = dict[tuple[str, int], list[Measurement]]


class Browser:
    def __init__(self, port: str) -> None:
        self._port = port

    def ask(self, path: str) -> Any:
        request = Request(f"http://127.0.0.1:{self._port}/json/{path}", method="PUT")
        with build_opener(ProxyHandler({})).open(request, timeout=60) as answer:
            return json.load(answer) if "json" in answer.headers["Content-Type"] and "close" not in path else None


@contextmanager
def chromium(program: str, folder: Path) -> Iterator[Browser]:
    command = [program, *_FLAGS, f"--user-data-dir={folder}", "about:blank"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        try:
            while not ((note := folder / "DevToolsActivePort").exists() and "\n" in note.read_text()):
                if process.poll() is not None:
                    raise SystemExit("Chromium did not start")
                time.sleep(0.1)
            yield Browser(note.read_text().split()[0])
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def run(profile: Path, out: Path, browser: Browser | None) -> None:
    selection = (word for text in SELECTION for word in ("--select", text))
    command = [PROGRAM, "run", "--profile", str(profile), "--out", str(out), *selection, *["--live"] * bool(browser)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        tabs = [browser.ask(f"new?{line.split()[-1]}") for line in process.stdout if browser and "Watch it" in line]
    if browser:
        titles = [tab["title"] for tab in browser.ask("list") if tabs and tab["id"] == tabs[0]["id"]]
        if not any(title.startswith(verdicts_in(out)["result"].capitalize()) for title in titles):
            raise SystemExit(f"the browser did not follow the run to its end: {titles}")
        browser.ask(f"close/{tabs[0]['id']}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="runs of each kind")
    rounds = parser.parse_args().rounds
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        print("Not measured: it needs Chromium")
        return 0
    times: dict[bool, Times] = {False: defaultdict(list), True: defaultdict(list)}
    verdicts = defaultdict(set)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        reference(profile := Path(scratch, "profile.toml")),
        chromium(program, Path(scratch, "browser")) as browser,
    ):
        for number, live in enumerate([False, True] * rounds):
            run(profile, out := Path(scratch, str(number)), browser if live else None)
            for attempt in read_attempts(out):
                assert attempt.judgement
                verdicts[attempt.scenario].add(attempt.judgement.verdict)
                measured = filter(None, (finding.measurement for finding in attempt.judgement.findings))
                for position, measurement in enumerate(measured):
                    times[live][attempt.scenario, position].append(measurement)
    shifts = [
        (
            abs(median(one.value for one in plain) - median(one.value for one in times[True][key])),
            median(one.uncertainty for one in (*plain, *times[True][key])),
        )
        for key, plain in times[False].items()
    ]
    changed = sum(len(given) > 1 for given in verdicts.values())
    beyond = sum(shift > uncertainty for shift, uncertainty in shifts)
    shift, uncertainty = max(shifts)
    print(f"{rounds} runs with the page open, and {rounds} without")
    print(f"  verdicts that differ            {changed} of {len(verdicts)} (target 0)")
    print(f"  times beyond their uncertainty  {beyond} of {len(shifts)} (target 0)")
    print(f"  the largest shift               {shift * 1000:.2f} ms, of a time with ± {uncertainty * 1000:.2f} ms")
    for live, name in ((False, "without"), (True, "with")):
        usual = median(one.uncertainty for measured in times[live].values() for one in measured)
        print(f"  median uncertainty {name:<12} {usual * 1000:.2f} ms")
    return int(bool(changed or beyond))


if __name__ == "__main__":
    sys.exit(main())
