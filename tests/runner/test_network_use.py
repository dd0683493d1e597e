"""Nothing listens beyond loopback, or contacts an address that the profile does not give, whatever proxy is set."""

import json
import os
import re
import socket

import pytest

from eulynx_model.profile.loading import load_profile
from eulynx_runner.campaign.plan import make_plan
from support.program import run_program, selected_verdicts, started

HOOK = """
import json, os, sys

def note(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg"):
        address = arguments[1] if arguments[0].family in (2, 10, 23, 30) else None  # IPv4, and IPv6 on any system
    elif event.startswith(("socket.getaddrinfo", "socket.gethostby", "socket.getnameinfo")):
        address = (*arguments, None)
    else:
        return
    if address and (line := json.dumps([event, *address[:2]], default=repr)) not in noted:
        noted.add(line)
        with open(os.environ["SOCKET_LOG"], "a") as log:
            print(line, file=log)

noted = set()
sys.addaudithook(note)
"""
LOOPBACK = {"127.0.0.1", "::1"}


@pytest.fixture
def audited(tmp_path):
    """Makes an environment in which Python notes each address that it uses. Its proxy is a socket of this test's."""
    (tmp_path / "sitecustomize.py").write_text(HOOK)
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        names = ("http_proxy", "https_proxy", "all_proxy", "grpc_proxy")
        proxies = dict.fromkeys([*names, *map(str.upper, names)], f"http://127.0.0.1:{proxy.getsockname()[1]}")
        path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))

        def environment(name):
            (log := tmp_path / f"{name}.log").touch()
            return os.environ | proxies | {"no_proxy": "", "NO_PROXY": "", "PYTHONPATH": path, "SOCKET_LOG": str(log)}

        yield environment
        proxy.setblocking(False)
        with pytest.raises(BlockingIOError):
            proxy.accept()


def uses(log):
    return {tuple(json.loads(line)) for line in log.read_text().splitlines()}


@pytest.mark.long
def test_only_the_addresses_of_the_profile_are_used(tmp_path, audited):
    profile, out = tmp_path / "p.toml", tmp_path / "out"
    with started("reference", "--write-profile", profile, env=audited("reference")) as device:
        assert device.stdout.readline().startswith("ready")
        (tmp_path / "features").mkdir()
        due = make_plan([load_profile(profile)], tmp_path / "features").due
        firsts = {entry.scenario.suite: entry.scenario.id for entry in reversed(due)}
        del firsts["endurance"], firsts["races"]  # these take minutes, and use the link as the others do
        assert len(firsts) >= 6
        select = [word for name in firsts.values() for word in ("--select", name)]
        run_program("run", "--profile", profile, *select, "--out", out, env=audited("run"))
    assert set(selected_verdicts(out).values()) <= {"pass", "inconclusive"}  # the second on a busy machine

    given = {(host, int(port)) for host, port in re.findall(r"(127\.0\.0\.1):(\d+)", profile.read_text())}
    for log in ("reference", "run"):
        used = uses(tmp_path / f"{log}.log")
        assert {"socket.bind", "socket.sendto", "socket.connect"} <= {event for event, *_ in used}
        assert {host for _, host, _ in used} <= LOOPBACK
        assert {(host, port) for event, host, port in used if event != "socket.bind" and port} <= given

    for command in (
        ("verify", out),
        ("check", out / "traffic.pcapng", "--out", tmp_path / "checked"),
        ("report", out, "--out", tmp_path / "report"),
    ):
        assert run_program(*command, env=audited("offline")).returncode != 2
        assert uses(tmp_path / "offline.log") == set(), command
