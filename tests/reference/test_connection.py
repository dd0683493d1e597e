"""The PDI machine, the essential states, and several signals on one safe connection."""

import pytest

from eulynx_codecs import sci
from eulynx_codecs.rasta import RastaError
from eulynx_reference.checksum import pdi_checksum
from eulynx_reference.profiles import MAX_SIGNALS, reference_profile
from support.reference_bench import Bench

PLAIN = "day-changeable-stepwise-dark"
CONNECTED = "match start MR Day completed MR Day"


@pytest.mark.parametrize(
    ("given", "when", "telegrams"),
    [
        ("", "version=4", "no-match"),
        ("version=4", "request", "reset=1"),
        ("version=4 close=5", "connect", CONNECTED),
        ("", "request A1 close release", ""),
        ("", "A1~length=60", ""),
        ("version", "A1", "reset=1"),
        ("connect", "version", "reset=1"),
        ("connect", "request connect", f"reset=1 {CONNECTED}"),
        ("connect", "close=7 A1", "A1"),
        *(("connect A1", f"close={reason} connect", CONNECTED) for reason in range(1, 7)),
        ("connect", "release! version", "available"),
        ("version", "release", "available"),
        ("", "reset! version", "not-available available"),
        ("", "reset connect", CONNECTED),
        ("connect release! hang-up! dial!", "wait connect", CONNECTED),
        ("connect A1 hang-up dial", "connect", CONNECTED),
        ("connect A1 fall-silent dial", "connect", CONNECTED),
        ("fallback cure", "connect wait", "not-available"),
        ("fallback cure version", "reset connect", f"available {CONNECTED}"),
        ("fallback reset", "connect", "not-available"),
        ("connect", "sag", "not-available down"),
        ("connect sag on wait", "connect", CONNECTED),
    ],
)
def test_pdi_transitions(given, when, telegrams):
    with Bench() as bench:
        bench.play(given)
        assert bench.play(when) == telegrams


@pytest.mark.parametrize(
    ("telegram", "reason"),
    [
        ("A2~length=60", 2),
        ("A2~length=62", 2),
        ("A2~length=2", 2),
        ("A2~message_type=0x77", 2),
        ("A2~message_type=3", 2),
        ("A2~protocol_type=0x40", 2),
        ("A2~sender=OTHER", 2),
        ("A2~receiver=OTHER", 2),
        ("close~receiver=N1", 2),
        ("A2~basic_aspect=0x66", 3),
        ("A2~downgrade=0x80", 3),
        ("A2~intentionally_dark=2", 3),
        ("Night~luminosity=3", 3),
        ("close~reason=9", 3),
    ],
)
def test_a_bad_telegram_resets_the_connection_and_is_not_obeyed(telegram, reason):
    with Bench() as bench:
        bench.play("connect A1")
        assert bench.play(telegram) == f"reset={reason}"
        assert bench.shown() == "MR day"
        assert bench.play("connect") == CONNECTED


def test_it_is_available_again_after_the_maintenance_timer():
    with Bench() as bench:
        bench.play("connect")
        start = bench.now
        bench.play("release")
        assert bench.interlocking.received[-1][0] - start == pytest.approx(1, abs=0.01)


def test_the_boot_time_can_be_set():
    with Bench(boot_s=40) as bench:
        assert (bench.play("version"), bench.shown()) == ("not-available", "MR day")
        bench.wait(40)
        assert bench.interlocking.received[-1][0] == pytest.approx(40, abs=0.01)


def test_with_an_mdm_that_never_answers_it_becomes_ready_in_the_declared_time():
    with Bench(f"{PLAIN}-mdm") as bench:
        bench.play("connect")
        start = bench.now
        assert bench.play("release wait") == "available"
        assert 1 < bench.interlocking.received[-1][0] - start < bench.profile.maintenance_s


def test_it_sends_the_checksum_of_its_profile_and_none_on_a_mismatch():
    with Bench() as bench:
        bench.play("version close version=4")
        checksums = [sci.decode(data).checksum for _, data in bench.interlocking.received]
        assert checksums == [bench.profile.sci.checksum, b""]


def test_a_keyed_device_hears_only_its_projects_key():
    keyed = reference_profile(f"{PLAIN}-keyed")
    with Bench(keyed) as bench:
        assert bench.play("connect") == CONNECTED
        frame = bench.interlocking.frames[-1].data
    keyed.rasta.coding.decode(frame)
    with pytest.raises(RastaError):
        reference_profile(PLAIN).rasta.coding.decode(frame)


def test_the_checksum_covers_the_signal_and_no_address():
    checksum = reference_profile(PLAIN).sci.checksum
    assert reference_profile(f"{PLAIN}-ipv6").sci.checksum == checksum  # Eu.LS.755
    assert reference_profile("day-fixed-stepwise-dark").sci.checksum != checksum  # Eu.LS.756
    assert pdi_checksum("N1", reference_profile(PLAIN).signal, b"engineering data") != checksum  # Eu.LS.757


@pytest.mark.parametrize("stimulus", ["A2", "Night", "+green", "close", "release", "A1~length=60", "fallback"])
def test_what_happens_to_one_signal_leaves_its_neighbour_alone(stimulus):
    with Bench(f"{PLAIN}-two") as bench:
        bench.play("connect 2:connect A1 2:A1")
        assert "2:" not in bench.play(stimulus)
        assert (bench.shown() != "A1 day", bench.shown("N2")) == (True, "A1 day")
        assert bench.play("2:A2") == "2:A2"


def test_32_signals_commanded_at_once_all_report_in_time():
    with Bench(f"{PLAIN}-many") as bench:
        subsystems = (bench.profile.sci, *bench.profile.neighbours)
        for word in ("version", "request", "A1"):
            received, start = len(bench.interlocking.received), bench.now
            for subsystem in subsystems:
                bench.interlocking.link.send(sci.encode(bench.telegram(word, subsystem)))
            bench.wait(2)
        reports = bench.interlocking.received[received:]
        expected = ["A1", *(f"{n}:A1" for n in range(2, MAX_SIGNALS + 1))]
        assert sorted(bench.word(data) for _, data in reports) == sorted(expected)
        assert reports[-1][0] - start < 0.8
