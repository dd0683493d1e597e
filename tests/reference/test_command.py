"""The `reference` command, as a separate process on real sockets."""

import asyncio
import signal
import subprocess
from contextlib import contextmanager

import aiohttp
import pytest

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.deviations import FAULTS, VARIATIONS, find
from eulynx_reference.profiles import CONFIGURATIONS, SUFFIXES, reference_profile
from eulynx_runner.cli import main
from support.program import PROGRAM
from support.reference_bench import Interlocking
from support.waiting import until

PLAIN = "day-changeable-stepwise-dark"


@contextmanager
def device(path, *options, ending=signal.SIGTERM):
    command = [*PROGRAM, "reference", "--write-profile", path, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline().startswith("ready")
            yield load_profile(path)
            process.send_signal(ending)
            assert (process.wait(30), process.stderr.read()) == (0, "")
        finally:
            process.kill()


async def degrade(profile):
    """Connects, commands aspect 1 and breaks its lamp. Returns the aspect that is reported then."""
    interlocking, ids = Interlocking(profile), profile.sci
    generic = (ids.interlocking_id, ids.technical_id)

    async def answer(*kinds):
        while True:
            await until(lambda: interlocking.received, 30)
            if isinstance(telegram := sci.decode(interlocking.received.pop(0)[1]), kinds):
                return telegram

    async def ask(telegram, *kinds):
        interlocking.link.send(sci.encode(telegram))
        return await answer(*kinds)

    await interlocking.link.start()
    try:
        interlocking.link.open()
        await until(lambda: interlocking.link.is_up, 30)
        check = sci.CdPdiVersionCheck(*generic, ids.pdi_version)
        while isinstance(version := await ask(check, sci.MsgPdiVersionCheck, sci.MsgPdiAvailable), sci.MsgPdiAvailable):
            pass
        assert version.checksum == ids.checksum
        await ask(sci.CdInitialisationRequest(*generic), sci.MsgInitialisationCompleted)
        await answer(sci.MsgSetLuminosity)
        vector = SignalVector(*profile.signal.aspect(profile.signal.roles.aspect_1).vector)
        command = sci.CdIndicateSignalAspect(ids.interlocking_id, ids.operational_id, vector)
        assert (await ask(command, sci.MsgIndicatedSignalAspect)).vector == vector
        async with aiohttp.ClientSession(profile.rigs[0].url, raise_for_status=True) as rig:
            await rig.post("/actions", json={"action": "break-lamp", "target": "green"})
            report = await answer(sci.MsgIndicatedSignalAspect)
            await rig.post("/actions", json={"action": "clear"})
        return next(aspect.name for aspect in profile.signal.aspects if aspect.vector == bytes(report.vector))
    finally:
        await interlocking.link.stop()


def test_it_serves_one_run_after_another_until_sigterm(tmp_path):
    with device(tmp_path / "new folder" / "profile.toml") as profile:
        assert profile.configuration == f"{PLAIN}-mdm"
        assert {channel.remote.split(":")[0] for channel in profile.rasta.channels} == {"127.0.0.1"}
        assert [asyncio.run(degrade(profile)) for _ in range(2)] == ["caution-60"] * 2


def test_a_fault_over_tls_and_ctrl_c(tmp_path):
    options = ("--configuration", f"{PLAIN}-tls", "--fault", "degrades-directly", "--boot-time", "0.7")
    with device(tmp_path / "profile.toml", *options, ending=signal.SIGINT) as profile:
        assert profile.limits.boot_s > 0.7
        assert asyncio.run(degrade(profile)) == "stop"
    assert not profile.rasta.tls.key.exists()


@pytest.mark.parametrize(
    ("options", "configuration"),
    [
        ("--cycle-ms 100", f"{PLAIN}-mdm-lenient"),
        (f"--cycle-ms 30 --configuration {PLAIN}-tcp-dials-keyed", f"{PLAIN}-tcp-dials-keyed"),
    ],
)
def test_it_runs_in_cycles_on_real_sockets(tmp_path, options, configuration):
    with device(tmp_path / "profile.toml", *options.split()) as profile:
        assert profile.configuration == configuration
        assert asyncio.run(degrade(profile)) == "caution-60"


def test_like_takes_the_signal_of_a_profile_but_not_its_addresses(tmp_path):
    theirs = reference_profile("night-fixed-stepwise-nodark-chain")
    (tmp_path / "theirs.toml").write_text(dump_profile(theirs), encoding="utf-8")
    with device(tmp_path / "ours.toml", "--like", tmp_path / "theirs.toml") as profile:
        assert profile.signal == theirs.signal
        assert not set(profile.rasta.channels) & set(theirs.rasta.channels)
        assert asyncio.run(degrade(profile)) == "caution"


@pytest.mark.parametrize(("option", "names"), [("--list-faults", FAULTS), ("--list-variations", VARIATIONS)])
def test_lists_have_one_name_a_line(option, names, capsys):
    assert main(["reference", option]) == 0
    assert capsys.readouterr().out.splitlines() == [name for name in names if find(name).kind == "light-signal"]
    assert main(["reference", "--kind", "interlocking", option]) == 0
    assert capsys.readouterr().out.splitlines() == [name for name in names if name.startswith("il-")]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--write-profile FILE"),
        ("--write-profile p --fault late-stopp", "did you mean late-stop"),
        ("--write-profile p --fault slow-boot", "is a legal variation, not a fault"),
        ("--write-profile p --configuration day-fixd-direct-dark", "such as day-fixed-direct-dark"),
        (f"--write-profile p --configuration {PLAIN}-udp", "there is no suffix 'udp'"),
        (f"--write-profile p --configuration {PLAIN}-tls-tcp", "either tls or tcp"),
        (f"--write-profile p --configuration {PLAIN}-bare-chain", "either chain or bare"),
        ("--write-profile p --cycle-ms 0", "a cycle lasts 20 to 100 ms"),
        (f"--write-profile p --configuration {PLAIN} --cycle-ms 60", "rasta_cycle_s of at least 0.072 (not 0.06)"),
        ("--write-profile p --like p", "would overwrite"),
        ("--write-profile .", "it is not a file"),
    ],
)
def test_wrong_usage_names_its_cause_and_writes_nothing(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["reference", *options.split()]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [suffix for suffix in SUFFIXES if suffix not in ("tls", "mdm", "smi")])
def test_a_profile_survives_its_file(suffix, tmp_path):
    profile = reference_profile(f"{CONFIGURATIONS[-1]}-{suffix}")
    (tmp_path / "profile.toml").write_text(dump_profile(profile), encoding="utf-8")
    assert load_profile(tmp_path / "profile.toml") == profile
