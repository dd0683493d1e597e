"""The device as one cyclic task."""

from itertools import pairwise

import pytest

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType, peek
from eulynx_model.errors import UsageError
from eulynx_reference.cycle import CyclicSequencer
from eulynx_reference.device import ReferenceDevice
from eulynx_reference.profiles import reference_profile
from eulynx_transport.memory import MemoryNetwork
from eulynx_transport.rasta.disturbance import Once, withhold
from support.reference_bench import Bench
from support.reference_diagrams import DIAGRAMS, diagram_in, run

PLAIN = "day-changeable-stepwise-dark"
LENIENT = f"{PLAIN}-lenient"
DELAY_S = MemoryNetwork().delay_s
each_cycle = pytest.mark.parametrize(
    ("configuration", "cycle_s"), [(PLAIN, 0.02), (PLAIN, 0.05), (LENIENT, 0.07), (LENIENT, 0.1)]
)


def phases(cycle_s):
    """Words that wait until just before a cycle, just after one, and in between."""
    return [f"wait@{share * cycle_s}" for share in (0.01, 0.2, 0.25, 0.3, 0.24, 0.5)]


def frames_from(bench, kind, since=0):
    frames = [frame for frame in bench.interlocking.frames[since:] if not frame.sent and frame.channel == 0]
    return [frame.at.t - DELAY_S for frame in frames if peek(frame.data).type == kind]


def changed(profile, section, **keys):
    return profile.model_copy(update={section: getattr(profile, section).model_copy(update=keys)})


@pytest.mark.parametrize("configuration", [PLAIN, "night-fixed-direct-nodark-lenient"])
def test_it_follows_every_sequence_diagram(configuration):
    diagrams = {number: diagram for number in DIAGRAMS if (diagram := diagram_in(number, configuration))}
    outcomes = {number: run(diagram, configuration, ["cyclic"]) for number, diagram in diagrams.items()}
    assert {number: (each.telegrams, each.shown) for number, each in outcomes.items()} == {
        number: (each.telegrams, each.shown) for number, each in diagrams.items()
    }


@each_cycle
def test_it_sends_and_switches_only_at_the_start_of_a_cycle(configuration, cycle_s):
    with Bench(f"{configuration}-outputs", cycle_s=cycle_s) as bench:
        seen = len(bench.observations)
        bench.play("wait@0.013 connect A1 Night A2* MR close reset connect A1 fall-silent dial connect sag on")
        times = [frame.at.t - DELAY_S for frame in bench.interlocking.frames if not frame.sent]
        times += [observation.time for observation in bench.observations[seen:]]
        assert [at / cycle_s for at in times] == pytest.approx([round(at / cycle_s) for at in times], abs=1e-4)


def test_the_commands_of_one_cycle_give_one_view_and_one_report():
    with Bench(cycle_s=0.05) as bench:
        bench.play("connect wait@0.01")
        seen = len(bench.observations)
        assert bench.play("A1@0.001 A2") == "A2"
        assert [observation.view.lamps for observation in bench.observations[seen:]] == [("speed-6", "yellow")]


def test_a_report_follows_the_proof_and_a_break_takes_some_cycles():
    with Bench(cycle_s=0.05) as bench:
        bench.play("connect wait@0.01")
        assert bench.delays("A1") == pytest.approx([0.09, 0.09, 0.191])
        assert bench.course("+green") == [("speed-6", 0), ("speed-6+yellow", 0.14)]


def test_a_lamp_that_is_sensed_only_when_energised_is_tried_and_never_reported():
    with Bench(f"{PLAIN}-energised", cycle_s=0.05) as bench:
        bench.play("connect +green wait@0.01")
        seen, received = len(bench.observations), len(bench.interlocking.received)
        assert bench.course("A1") == [("speed-6", 0.09), ("speed-6+yellow", 0.19)]
        assert [bench.word(data) for _, data in bench.interlocking.received[received:]] == ["A2"]
        assert {observation.view.outputs.get("indicator") for observation in bench.observations[seen:]} == {
            None,
            "symbol-1",
        }


def test_no_trial_leaves_another_aspect_lit():
    with Bench(f"{PLAIN}-energised-bare", cycle_s=0.05) as bench:
        bench.play("connect +speed-6")
        assert bench.course("A1") == []


def test_a_loss_of_power_waits_for_no_cycle_and_has_the_last_word():
    with Bench(cycle_s=0.05) as bench:
        bench.play("connect A1 wait@0.01")
        assert bench.course("off") == [("", 0)]
        assert bench.course("on@0.001 off") == []
        assert bench.course("off@0.001 on") == [("red", 0.039)]


def test_each_telegram_of_the_handshake_has_a_cycle_of_its_own():
    with Bench(cycle_s=0.05) as bench:
        bench.play("version wait@0.01")
        assert bench.heard("request")[:4] == [("start", 0.041), ("MR", 0.091), ("Day", 0.141), ("completed", 0.191)]


@pytest.mark.parametrize(
    ("variation", "stimulus", "telegrams"),
    [
        ("cyclic", "+red", "NONE Day"),
        ("status-not-repeated", "+red", "NONE"),
        ("status-not-repeated", "+DAY", "Night"),
        ("only-luminosity-repeated", "+red", "NONE Day"),
        ("status-repeated-late", "+DAY", "MR Night"),
    ],
)
def test_an_overtaken_status_is_corrected_at_once(variation, stimulus, telegrams):
    with Bench(deviations=[variation], cycle_s=0.05) as bench:
        bench.play("version wait@0.01")
        heard = bench.heard(f"request@0 {stimulus}")
        assert " ".join(word for word, _ in heard) == f"start MR Day completed {telegrams}"
        assert heard[-1][1] == heard[3][1]


@pytest.mark.parametrize(("stimulus", "last"), [("close", "MR"), ("reset", "available"), ("A1", "reset=1")])
def test_a_handshake_that_is_cut_short_goes_no_further(stimulus, last):
    with Bench(cycle_s=0.05) as bench:
        bench.play("version wait@0.01")
        heard = bench.play(f"request@0.1 {stimulus}").split()
        assert (heard[-1], {"Day", "completed"} & set(heard)) == (last, set())


@each_cycle
@pytest.mark.parametrize(
    ("suffix", "variations"),
    [
        ("", ""),
        ("-energised", "slow-switching-and-reports slow-fault-detection slow-stop-after-close slow-answers slow-boot"),
        ("-outputs", "slow-switching slow-reports slow-outputs slow-maintenance-timer corrects-overtaken-status"),
        ("", "slow-answers corrects-overtaken-status slow-switching reconnects-before-stop lamps-flash"),
    ],
)
def test_it_keeps_every_limit_wherever_in_the_cycle_a_stimulus_falls(configuration, cycle_s, suffix, variations):
    with Bench(configuration + suffix, variations.split(), cycle_s=cycle_s) as bench:
        limits, timer_s = bench.profile.limits, bench.profile.timers.no_maintenance_s
        for phase in phases(cycle_s):
            assert bench.heard(f"{phase} version")[0][1] < limits.answer_s
            assert dict(bench.heard("request"))["completed"] < limits.answer_s
            for script, limit_s in [
                ("A1", 1),
                ("Night", 1),
                ("+green", limits.fault_detection_s),
                ("MR", 0.5),
                ("A1", 1),
                ("+red MR", 0.5),
                ("-red -green A1", 1),
            ]:
                lamps, outputs, report = bench.delays(script)
                assert lamps + limits.transport_s < limit_s, script
                assert 0 < report - lamps < 0.8 - limits.transport_s, script
                assert (outputs or lamps) - lamps < 0.3, script
            assert bench.delays("close")[0] < limits.connection_loss_s
            assert timer_s <= bench.delays("connect release")[2] < timer_s + limits.timer_tolerance_s
            assert bench.delays("connect reset")[2] < limits.boot_s


@pytest.mark.parametrize("configuration", [PLAIN, LENIENT])
def test_32_slow_signals_keep_their_limits_despite_flow_control(configuration):
    with Bench(f"{configuration}-many", ["cyclic", "slow-reports", "slow-answers"]) as bench:
        last_s = {}
        for word in ("version", "request", "A1*"):
            start, received = bench.now, len(bench.interlocking.received)
            for subsystem in (bench.profile.sci, *bench.profile.neighbours):
                bench.interlocking.link.send(sci.encode(bench.telegram(word, subsystem)))
            bench.wait(3)
            heard = [(at, bench.word(data)) for at, data in bench.interlocking.received[received:]]
            last_s[word] = max(at for at, told in heard if not told.endswith(("MR", "Day"))) - start
        assert max(last_s["version"], last_s["request"]) < bench.profile.limits.answer_s
        assert start + last_s["A1*"] - bench.observations[-1].time < 0.8


@each_cycle
@pytest.mark.parametrize("variations", [(), ("rasta-timers-a-cycle-late",)])
def test_rasta_timers_stay_within_the_declared_tolerance(configuration, cycle_s, variations):
    with Bench(configuration, variations, cycle_s=cycle_s) as bench:
        tolerance_s, link = bench.profile.limits.rasta_cycle_s, bench.interlocking.link
        late_s = [later - earlier - 0.3 for earlier, later in pairwise(frames_from(bench, PduType.HB))]
        bench.play("connect")
        for phase in phases(cycle_s):
            link.outgoing, since = Once(PduType.DATA, withhold), len(bench.interlocking.frames)
            bench.play(f"{phase} A1@0")
            overtaken_at = bench.now + DELAY_S
            bench.play("MR")
            late_s.append(frames_from(bench, PduType.RETR_REQ, since)[0] - overtaken_at - 0.1)
        confirmed_s = link.safety.ts_r / 1000
        link.heartbeat()
        bench.play("fall-silent@0.01")
        bench.play("wait")
        late_s.append(frames_from(bench, PduType.DISC_REQ)[0] - confirmed_s - 1.8)
        assert min(late_s) > -0.003 and max(late_s) < tolerance_s


@each_cycle
@pytest.mark.parametrize("variations", [(), ("rasta-redials-at-tmax",), ("rasta-redials-at-the-limit",)])
def test_a_client_dials_again_within_the_span_of_the_standard(configuration, cycle_s, variations):
    with Bench(f"{configuration}-dials", variations, cycle_s=cycle_s) as bench:
        for phase in phases(cycle_s):
            bench.play(phase)
            ended_at, since = bench.now + DELAY_S, len(bench.interlocking.frames)
            bench.play("hang-up@0.01 dial")
            assert 1.8 - 1e-6 <= frames_from(bench, PduType.CONN_REQ, since)[0] - ended_at <= 2.16 + 1e-6


@pytest.mark.parametrize("cycle_s", [None, 0.1])
@pytest.mark.parametrize(
    ("name", "deaf_s", "listening_s"),
    [("rasta-listens-again-at-tmax", 1.65, 1.9), ("rasta-listens-again-late", 1.9, 2.16)],
)
def test_a_server_that_listens_again_late_does_so_within_the_span(name, deaf_s, listening_s, cycle_s):
    for after_s, answered in ((deaf_s, False), (listening_s, True)):
        with Bench(LENIENT, [name], cycle_s=cycle_s) as bench:
            bench.play(f"hang-up@{after_s} dial@0.2")
            assert bench.interlocking.link.is_up == answered


@each_cycle
@pytest.mark.parametrize("name", ["rasta-slow-heartbeat", "rasta-fast-heartbeat"])
def test_a_wrong_heartbeat_stays_beyond_the_declared_tolerance(configuration, cycle_s, name):
    with Bench(configuration, [name], cycle_s=cycle_s) as bench:
        periods = [later - earlier for earlier, later in pairwise(frames_from(bench, PduType.HB))]
        assert min(abs(period - 0.3) for period in periods) > bench.profile.limits.rasta_cycle_s


def test_a_stack_that_asks_only_once_times_out_when_its_request_is_lost():
    with Bench(deviations=["rasta-asks-only-once"]) as bench:
        bench.play("connect")
        link = bench.interlocking.link
        link.outgoing, link.incoming = Once(PduType.DATA, withhold), Once(PduType.RETR_REQ, withhold)
        assert bench.play("A1") == "down"
        assert len(frames_from(bench, PduType.RETR_REQ)) == 1


def test_an_idle_device_skips_its_cycles(monkeypatch):
    cycles, step = [], CyclicSequencer._step
    monkeypatch.setattr(CyclicSequencer, "_step", lambda self, cycle: (cycles.append(cycle), step(self, cycle)))
    with Bench(cycle_s=0.02) as bench:
        bench.play("connect")
        cycles.clear()
        bench.wait(30)
        assert len(cycles) == pytest.approx(30 / 0.3, abs=2)  # one for each heartbeat that it reads


@pytest.mark.parametrize(
    ("profile", "deviations", "cycle_s"),
    [
        (reference_profile(PLAIN), [], None),
        (reference_profile(PLAIN), ["cyclic"], 0.05),
        (reference_profile(LENIENT), ["cyclic", "late-stop"], 0.1),
        (changed(reference_profile(LENIENT), "limits", fault_detection_s=0.18), ["cyclic"], 0.05),
        (changed(reference_profile(LENIENT), "rasta", t_max_ms=800), ["cyclic"], 0.05),
    ],
)
def test_the_variation_takes_the_longest_cycle_that_the_profile_allows(profile, deviations, cycle_s):
    assert ReferenceDevice(profile, deviations, network=MemoryNetwork()).cycle_s == cycle_s


@pytest.mark.parametrize(
    ("limits", "options", "cause"),
    [
        ({}, {"cycle_s": 0.019}, "20 to 100 ms"),
        ({}, {"cycle_s": float("nan")}, "20 to 100 ms"),
        ({}, {"cycle_s": 0.1}, r"fault_detection_s of at least 0.36 \(not 0.3\).*rasta_cycle_s.*suffix lenient"),
        ({"rasta_cycle_s": 0.01}, {"deviations": ["cyclic"]}, "cycle of 20 ms.*rasta_cycle_s of at least 0.024"),
    ],
)
def test_a_cycle_that_would_break_a_limit_is_refused(limits, options, cause):
    with pytest.raises(UsageError, match=cause):
        ReferenceDevice(changed(reference_profile(PLAIN), "limits", **limits), network=MemoryNetwork(), **options)
