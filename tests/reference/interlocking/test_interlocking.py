"""The plain reference interlocking, against Eu.Doc.119 and 32."""

import asyncio

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.interlocking import InterlockingSettings
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_model.rig import Belief, Observation, RigRequest
from eulynx_reference.device import make_device
from eulynx_reference.profiles import reference_profile
from eulynx_transport.clock import VirtualTimeLoop
from eulynx_transport.memory import MemoryNetwork
from support.interlocking_bench import CONNECT, SignalBench

UP = f"up {CONNECT}"


@pytest.mark.parametrize(
    ("given", "when", "sent", "state"),
    [
        ("", "", "", "REQUESTED_NO_SCP"),
        ("", "up", "version-5", "WAITING_FOR_VERSION_CHECK"),
        ("", "!disable", "", "DISCONNECTED_NO_SCP"),
        ("!disable", "up", "", "DISCONNECTED"),
        ("!disable", "!enable", "", "REQUESTED_NO_SCP"),
        ("!disable up", "!enable", "version-5", "WAITING_FOR_VERSION_CHECK"),
        ("!disable up", "down", "", "DISCONNECTED_NO_SCP"),
        ("!disable up", "alien available !release !clear-error", "", "DISCONNECTED"),
        ("up", "match", "request", "WAITING_FOR_INITIALISATION"),
        ("up", "near-sum", "release", "SUSPENDED"),
        ("up", "no-match", "release", "SUSPENDED"),
        ("up", "available", "", "WAITING_FOR_VERSION_CHECK"),
        ("up match", "start", "", "RECEIVING_STATUS"),
        ("up match start", "2.7", "", "RECEIVING_STATUS"),
        ("up match start", "2.9", "close-6 version-5", "WAITING_FOR_VERSION_CHECK"),
        ("up match start", "!want-aspect=stop stop day completed", "", "ESTABLISHED"),
        (UP, "4 !clear", "", "ESTABLISHED"),
        (
            UP,
            "!want-aspect=proceed-60 !want-dark=proceed-60 !want-luminosity=night",
            "proceed dark night",
            "ESTABLISHED",
        ),
        (UP, "!release 4", "release", "SUSPENDED"),
        (UP, "!disable", "close-4", "DISCONNECTED"),
        (UP, "down", "", "REQUESTED_NO_SCP"),
        (UP, "not-available available", "version-5", "WAITING_FOR_VERSION_CHECK"),
        ("up not-available", "down", "", "REQUESTED_NO_SCP"),
        ("up not-available", "!disable", "", "DISCONNECTED"),
        *((UP, f"reset-{reason}", "", "IMPERMISSIBLE") for reason in (1, 2, 3)),
        *((UP, word, "close-1", "IMPERMISSIBLE") for word in ("match", "start", "completed", "available")),
        *((UP, word, "close-2", "IMPERMISSIBLE") for word in ("short", "long", "alien", "command")),
        *((UP, f"stop~{field}", "close-2", "IMPERMISSIBLE") for field in ("protocol", "sender", "receiver")),
        *((UP, word, "close-3", "IMPERMISSIBLE") for word in ("unknown", "bad-dark", "dusk", "reset-4")),
        ("up match", "stop", "close-1", "IMPERMISSIBLE"),
        ("up reset-1", "!disable !enable available down up 4", "", "IMPERMISSIBLE"),
        ("up reset-1", "!clear-error", "version-5", "WAITING_FOR_VERSION_CHECK"),
        ("up reset-1", "down", "", "IMPERMISSIBLE_NO_SCP"),
        ("up reset-1 down", "!clear-error", "", "REQUESTED_NO_SCP"),
        (UP, "!reset", "lost", "DISCONNECTED_NO_SCP"),
        ("up !reset", "4 up", "", "DISCONNECTED"),
    ],
)
def test_transitions(given, when, sent, state):
    with SignalBench() as bench:
        bench.play(given)
        assert (bench.play(when), bench.belief.state) == (sent, state)


@pytest.mark.parametrize(
    ("reports", "aspect", "dark", "luminosity"),
    [
        ("!want-aspect=proceed-60 !want-luminosity=night", "stop", False, "day"),
        ("dark night", "proceed-60", True, "night"),
        ("dark caution", "caution-60", False, "day"),
        ("none", None, False, "day"),
        ("proceed~sender", "stop", False, "day"),
        ("!reset", None, False, None),
    ],
)
def test_it_believes_what_is_validly_reported(reports, aspect, dark, luminosity):
    with SignalBench() as bench:
        bench.play(f"{UP} {reports}")
        assert (bench.belief.aspect, bench.belief.dark, bench.belief.luminosity) == (aspect, dark, luminosity)


def test_it_tries_each_version_and_then_the_first_again():
    with SignalBench("interlocking-versions") as bench:
        sent = bench.play("up no-match no-match no-match available")
        assert sent == "version-5 close-5 version-4 close-5 version-3 release version-5"
        assert "OTHER_VERSION_REQUIRED" in bench.states


def test_each_signal_has_its_own_connection():
    with SignalBench("interlocking-two") as bench:
        sent = bench.play(f"{UP} 2:match 2:start 2:night 2:completed dusk 2:!want-aspect=stop")
        assert sent == "version-5 2:version-5 request 2:request close-3 2:stop"
        assert bench.beliefs["N2"] == Belief(state="ESTABLISHED", luminosity="night")


def test_it_can_enable_itself_after_a_restart():
    profile = reference_profile("interlocking")
    with SignalBench(profile.model_copy(update={"interlocking": InterlockingSettings(starts_enabled=True)})) as bench:
        assert bench.play("!reset 0.6 up") == "version-5"


@pytest.mark.parametrize("configuration", ["interlocking-lenient", "interlocking-dials-tls-ipv6-lenient"])
def test_it_runs_in_cycles_in_either_role(configuration):
    with SignalBench(configuration, ["cyclic"], step_s=0.2) as bench:
        assert bench.play(f"{UP} !want-aspect=stop") == "version-5 request stop"
        assert bench.device.cycle_s == 0.1
        assert bench.profile.rasta.interlocking_is_client == ("dials" in configuration)


def test_its_profile_survives_writing(tmp_path):
    profile = reference_profile("interlocking-versions-two")
    (tmp_path / "profile.toml").write_text(dump_profile(profile))
    assert load_profile(tmp_path / "profile.toml") == profile


@pytest.mark.parametrize(("word", "problem"), [("!want-aspect=blue", "no aspect 'blue'"), ("!power-off", "cannot do")])
def test_the_rig_names_what_it_cannot_do(word, problem):
    with SignalBench() as bench, pytest.raises(ValueError, match=problem):
        bench.play(word)


@pytest.mark.parametrize("name", ["never-dark", "slow-switching"])
def test_a_deviation_of_the_signal_is_refused(name):
    with pytest.raises(UsageError, match="is for the kind light-signal"):
        make_device(reference_profile("interlocking"), [name])


def test_it_works_the_reference_signal():
    profile = reference_profile("interlocking")
    beliefs = []

    def observe(message):
        if isinstance(message, Observation):
            beliefs.append(message.view.belief)

    async def work():
        network = MemoryNetwork()
        interlocking = make_device(profile, network=network)
        # One profile describes the link from both ends; each device takes the far addresses of its own.
        channels = [
            each.model_copy(update={"local": each.remote, "remote": each.local}) for each in profile.rasta.channels
        ]
        rasta = profile.rasta.model_copy(update={"channels": tuple(channels)})
        signal = make_device(profile.model_copy(update={"kind": "light-signal", "rasta": rasta}), network=network)
        await interlocking.start()
        await signal.start()
        interlocking.rig.subscribe(observe)
        await asyncio.sleep(5)
        seen = [beliefs[-1]]
        for device, action, target in (
            (interlocking, "want-aspect", "proceed-60"),
            (interlocking, "want-luminosity", "night"),
            (signal, "break-lamp", "green"),
        ):
            device.rig.act(RigRequest(action=action, target=target))
            await asyncio.sleep(1)
            seen.append(beliefs[-1])
        await signal.stop()
        await interlocking.stop()
        return [(belief.state, belief.aspect, belief.luminosity) for belief in seen]

    with asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
        assert runner.run(work()) == [
            ("ESTABLISHED", "stop", "day"),
            ("ESTABLISHED", "proceed-60", "day"),
            ("ESTABLISHED", "proceed-60", "night"),
            ("ESTABLISHED", "caution-60", "night"),
        ]
