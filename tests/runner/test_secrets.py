"""No error text carries a secret of the profile into the evidence."""

import socket
import sys

import pytest

from eulynx_codecs.md4 import format_key, in_other_notation, parse_key
from eulynx_model.errors import BenchError
from eulynx_model.events import Link
from eulynx_model.profile.campaign import Load
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_model.profile.rigs import RigSettings
from eulynx_reference.profiles import reference_profile
from eulynx_runner.bench.simulated import simulated_bench
from support.program import reference, run_program
from support.records import CONFIGURATION, FEW, record

KEY = "0badc0de 1badc0de 2badc0de 3badc0de"
SECRET = "hunter2-Zq8xW"
COMPLAINING = [sys.executable, "-c", "import sys; sys.exit(sys.argv[1])", SECRET]


@pytest.fixture(scope="module")
def device(tmp_path_factory):
    path = tmp_path_factory.mktemp("device") / "profile.toml"
    with reference(path):
        yield load_profile(path)


@pytest.fixture
def closed_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


def run_without_leak(profile, folder):
    """Returns the verdicts as text."""
    (folder / "p.toml").write_text(dump_profile(profile))
    run = run_program("run", "--profile", folder / "p.toml", "--select", FEW[0], "--out", folder / "out")
    files = [path for path in (folder / "out").rglob("*") if path.is_file()]
    assert [path.name for path in files if SECRET.encode() in path.read_bytes()] == []
    assert SECRET not in run.stdout
    return (folder / "out/verdicts.json").read_text()


def test_a_failing_load_command(device, tmp_path):
    other = device.sci.model_copy(update={"checksum": b"\1" * len(device.sci.checksum)})
    profile = device.model_copy(update={"sci": other, "load": Load(by="command", command=COMPLAINING)})
    assert "the command that loads" in run_without_leak(profile, tmp_path)


def test_a_failing_rig_command(device, tmp_path):
    rig = RigSettings(kind="command", actions={"reset": COMPLAINING, "clear": COMPLAINING})
    verdicts = run_without_leak(device.model_copy(update={"rigs": (rig,)}), tmp_path)
    assert "the command for clear ended with status 1: withheld" in verdicts


def test_a_rig_that_does_not_answer(device, closed_port, tmp_path):
    rig = RigSettings(kind="http", url=f"http://me:{SECRET}@127.0.0.1:{closed_port}/{SECRET}?token={SECRET}")
    assert f"127.0.0.1:{closed_port}" in run_without_leak(device.model_copy(update={"rigs": (rig,)}), tmp_path)


def recorded(text, **sections):
    """Returns an attempt in which the bench met this text, as an error and in an event."""
    profile = reference_profile(CONFIGURATION)
    profile = profile.model_copy(update={"rasta": profile.rasta.model_copy(update={"md4_key": KEY}), **sections})
    with simulated_bench(profile, ()) as bench:
        bench.begin(record(FEW[:1], only=())[0].entries[0].scenario)
        bench.recorder.add(Link(t=bench.recorder.views[None].t, up=False, detail=text))
        return bench.finish(BenchError(text))


@pytest.mark.parametrize("key", [KEY, KEY.upper(), format_key(in_other_notation(parse_key(KEY)))])
def test_the_md4_key_in_either_notation(key):
    attempt = recorded(f'the peer\'s key is "{key}"')
    assert attempt.ruling.reason == 'the peer\'s key is "withheld"'
    assert key[:8] not in attempt.model_dump_json()


@pytest.mark.parametrize(
    ("argument", "said", "kept"),
    [
        (f"--password={SECRET}", f"bad --password {SECRET}", "bad --password withheld"),
        ("-phunter", "hunter is wrong", "withheld is wrong"),
        (SECRET, f"cut: {SECRET[3:]}", "cut: withheld"),
        ("my old dog", "not my old dog", "not withheld"),
        (CONFIGURATION, f"cannot load {CONFIGURATION}", f"cannot load {CONFIGURATION}"),
        ("1", "status 1", "status 1"),
    ],
)
def test_an_argument_is_withheld_however_it_is_quoted_unless_it_is_public(argument, said, kept):
    assert recorded(said, load=Load(by="command", command=("load", argument))).ruling.reason == kept


def test_an_argument_that_is_a_word_of_the_suite_changes_no_verdict():
    load = Load(by="command", command=("load", "teardown", "received", "telegram", "given", "interlocking"))
    profile = reference_profile(CONFIGURATION).model_copy(update={"load": load})
    assert record(FEW[:1], profile=profile)[1][0].judgement.verdict == "pass"
