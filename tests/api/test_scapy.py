"""scapy as an engineer uses it: on the reference device over loopback, and in a step."""

import subprocess
import sys
import threading
import time

import pytest
from scapy.packet import Raw, fuzz

from eulynx_codecs import sci
from eulynx_conformance.scapy import (
    SCI,
    Cd_Indicate_Signal_Aspect,
    Cd_Initialisation_Request,
    Cd_PDI_Version_Check,
    Cd_Set_Luminosity,
    Msg_Initialisation_Completed,
    Msg_PDI_Version_Check,
    Msg_Reset_PDI,
    Msg_Set_Luminosity,
    RaSTA,
    RaSTA_Data,
    RaSTA_Message,
    RaSTA_Safety,
    SciSocket,
)
from eulynx_fixtures import sci_socket
from eulynx_model.errors import BenchError
from eulynx_runner.bench.playing import play_step
from eulynx_runner.bench.real import reference_device
from eulynx_runner.bench.simulated import simulated_bench
from support.playing import DEFAULT, changed, written

KEYED = "day-changeable-stepwise-dark-bare-red-keyed"
PATIENT = {"timeout": 5, "verbose": 0}


@pytest.fixture
def profile():
    with reference_device(KEYED, method="spawn") as profile:
        yield profile


def luminosity(profile, value):
    return SCI(sender=profile.sci.interlocking_id, receiver=profile.sci.operational_id) / Cd_Set_Luminosity(
        luminosity=value
    )


def test_a_session_in_the_shell(profile):
    with SciSocket(profile) as device:
        assert len(device.sniff(timeout=profile.rasta.t_max_ms / 1000 + 0.5)) == 0  # only heartbeats keep it up
        assert device.sr1(luminosity(profile, "night"), **PATIENT)[Msg_Set_Luminosity].luminosity == 2

        device.send(luminosity(profile, "day"))
        assert device.select([device], 5) == [device]
        assert device.sr1(luminosity(profile, "night"), **PATIENT).luminosity == 2  # not the unread report of day

        frame = RaSTA_Safety() / RaSTA_Data(messages=[RaSTA_Message() / luminosity(profile, "day")])
        device.send(frame)
        [report] = device.sniff(count=1, timeout=5)
        assert report.luminosity == 1 and abs(report.time - time.time()) < 5

        fuzzed = luminosity(profile, 1)
        fuzzed.remove_payload()
        assert Msg_Reset_PDI in device.sr1(fuzzed / fuzz(Cd_Indicate_Signal_Aspect(downgrade=0)), **PATIENT)
        device.connect()
        assert device.sr1(luminosity(profile, "night"), **PATIENT).luminosity == 2
    with pytest.raises(BenchError, match="closed"):
        device.sr1(luminosity(profile, "day"), **PATIENT)


def test_the_handshake_by_hand_and_a_full_queue(profile, monkeypatch):
    header = SCI(sender=profile.sci.interlocking_id, receiver=profile.sci.technical_id)
    version_check = header / Cd_PDI_Version_Check(pdi_version=profile.sci.pdi_version)
    with SciSocket(profile) as device:  # which waits until the device has booted
        device.connect(pdi=False)
        assert device.sr1(version_check, **PATIENT)[Msg_PDI_Version_Check].checksum == profile.sci.checksum
        device.send(header / Cd_Initialisation_Request())
        assert len(device.sniff(stop_filter=lambda packet: Msg_Initialisation_Completed in packet, timeout=5)) == 4
    monkeypatch.setattr(sci_socket, "MAX_UNREAD", 2)
    with SciSocket(profile, pdi=False) as device:
        assert device.sr1(version_check, **PATIENT)
        device.send(header / Cd_Initialisation_Request())
        time.sleep(1)
        assert len(device.sniff(timeout=0.3)) == 2


def test_a_failed_connection_says_why_and_leaves_no_thread(profile):
    threads = set(threading.enumerate())
    with pytest.raises(BenchError, match="version or checksum"):
        SciSocket(changed(profile, sci={"checksum": bytes(len(profile.sci.checksum))}))
    assert set(threading.enumerate()) == threads


def test_a_step_sends_telegrams_and_frames():
    with simulated_bench(DEFAULT) as bench:
        bench.begin(written())
        play_step(bench, "given", "Given", "the signal is operational")
        link = bench.interlocking.link
        numbers = (link.safety.sn_t, link.redundancy.rsn_t)
        with pytest.raises(ValueError):
            bench.call(bench.interlocking.send(RaSTA_Safety(ts=-1)))
        assert (link.safety.sn_t, link.redundancy.rsn_t) == numbers
        bench.begin_step("when", "When", "a step of the user's")
        frame = bench.stimulate(bench.interlocking.send(RaSTA() / RaSTA_Safety(sn=7, code=bytes(8))))
        sent = RaSTA(frame.data)
        assert (frame.disturbed, sent.rsn, sent.sn, sent.payload.code) == ("injected", numbers[1], 7, bytes(8))
        telegram = bench.stimulate(bench.interlocking.send(luminosity(bench.profile, 9) / Raw(b"!"), "invalid"))
        assert (telegram.data[sci.HEADER_LENGTH :], telegram.purpose) == (b"\x09!", "invalid")
        play_step(bench, "then", "Then", "the signal resets the PDI connection")
        assert bench.finish().judgement.verdict == "pass"


def test_scapy_is_loaded_before_a_real_bench_and_not_by_the_commands():
    program = """
import sys
import eulynx_reference.service, eulynx_runner.tools.console
from eulynx_runner.bench.real import load_everything
from eulynx_runner.features.reading import suite_scenarios
suite_scenarios()
assert "scapy" not in sys.modules
load_everything()
assert "eulynx_codecs.layers" in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=100)
