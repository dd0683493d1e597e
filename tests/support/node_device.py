"""Starts the device of tests/interop/node_device, whose OPC UA server is node-opcua's."""

import contextlib
import hashlib
import os
import select
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import pytest
import tomli_w

SOURCES = Path(__file__).parents[1] / "interop" / "node_device"
INSTALL_S = 300
START_S = 120


def installed_modules():
    """The node_modules folder, in the user's cache. Skips the test where Node.js is absent."""
    for program in ("node", "npm"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed, and the device on node-opcua needs it")
    manifest = (SOURCES / "package.json").read_bytes()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "eulynx-conformance"
    folder = cache / f"node-device-{hashlib.sha256(manifest).hexdigest()[:12]}"
    if not folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            partial = Path(scratch, "install")
            partial.mkdir()
            (partial / "package.json").write_bytes(manifest)
            command = ["npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"]
            done = subprocess.run(command, cwd=partial, capture_output=True, text=True, timeout=INSTALL_S)
            assert done.returncode == 0, f"npm install failed:\n{done.stderr}"
            with contextlib.suppress(OSError):  # another test run was quicker
                partial.rename(folder)
    return folder / "node_modules"


@contextlib.contextmanager
def node_device(folder, reverse_connect=True):
    """Yields the path of the device's profile. Without `reverse_connect`, the profile has the MDM call the device."""
    environment = os.environ | {"NODE_PATH": str(installed_modules())}
    path, log = Path(folder, "node-device.toml"), Path(folder, "node-device.log")
    command = [sys.executable, SOURCES / "bridge.py", path]
    with (
        log.open("wb") as errors,
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        try:
            answered = select.select([process.stdout], [], [], START_S)[0]
            assert answered and process.stdout.readline() == b"ready\n", f"it did not start:\n{log.read_text()}"
            _bind(path, reverse_connect)
            yield path
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def _bind(path, reverse_connect):
    profile = tomllib.loads(path.read_text())
    profile["configuration"] = f"node-opcua-{'reverse' if reverse_connect else 'forward'}"
    profile["smi"] |= {"binding": tomllib.loads((SOURCES / "binding.toml").read_text()), "sdi": False}
    if not reverse_connect:
        del profile["smi"]["listen"]
    path.write_text(tomli_w.dumps(profile))
