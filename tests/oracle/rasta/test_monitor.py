import asyncio
import random
from dataclasses import replace

import pytest

from eulynx_codecs.captures import CapturedPacket
from eulynx_codecs.rasta import Coding, Disconnection, PduType, SetUpPayload, peek
from eulynx_model.events import Stall
from eulynx_model.profile.rasta import WITHHELD
from eulynx_oracle.captures import examine
from eulynx_oracle.rasta.invariant import rasta
from eulynx_oracle.timeline import Timeline
from eulynx_oracle.troubles import weighed
from eulynx_transport.memory import MemoryNetwork
from support.captures import ETHERNET, ipv4, udp
from support.links import Pair, memory_settings, simulate
from support.traffic import EIL, ESTABLISH, LS, PROFILE, Wire, fails, findings_in, passed, remarks

OTHER_KEY = Coding(start_words=(1, 2, 3, 4))


def up():
    return Wire().connect().idle(2)


def on_bench(events, profile=PROFILE):
    timeline = Timeline(profile, ()).update(events, (), 99)
    return weighed(timeline, list(rasta(timeline)))


def asking_for(lost, wire=None):
    """The signal's telegrams are lost, and the interlocking asks for them."""
    wire = wire or up()
    for word in lost.split():
        wire.data(LS, word, heard=False)
    return wire.wait(100).send(EIL, PduType.RETR_REQ)


def resending(lost, resent):
    wire = asking_for(lost).send(LS, PduType.RETR_RESP)
    for word in resent.split():
        wire.data(LS, word, kind=PduType.RETR_DATA)
    return wire.send(LS)


def flooding(count):
    wire = up().play(ESTABLISH).send(EIL)
    for _ in range(count):
        wire.data(LS, "stop", heard=False)
    return wire


def skipping_an_sn():
    wire = up()
    return wire.send(LS, sn=wire.sn[LS] + 1)


def confirming_the_future():
    wire = up()
    return wire.send(LS, cs=wire.sn[EIL], heard=False).wait(200).send(EIL)


def going_back(field, by):
    wire = up()
    latest = {"cs": wire.cs[LS] - 1, "ts": wire.cts[EIL], "cts": wire.cts[LS]}[field]
    return wire.send(LS, **{field: (latest - by) % 2**32})


def with_different_copies():
    wire = up().send(LS, channels=[0])
    wire.sn[LS], wire.rsn[LS] = (wire.sn[LS] - 1) % 2**32, wire.rsn[LS] - 1
    return wire.send(LS, channels=[1])


def with_a_stale_peer():
    wire = up()
    frozen = wire.cts[EIL]
    for _ in range(10):
        wire.wait(298).send(EIL, cts=frozen).send(LS)
    return wire


def with_garbage():
    wire = up()
    wire.sent.append(replace(wire.sent[-3], data=b"hello"))
    return wire


BREACHES = {
    "unknown type": (lambda: up().send(LS, 6222), "RaSTA format", "Eu.SCI.38"),
    "heartbeat with a payload": (lambda: up().send(LS, payload=b"x"), "RaSTA format", "Eu.SCI.38"),
    "garbage": (with_garbage, "RaSTA format", "Eu.SCI.38"),
    "wrong safety code": (lambda: up().send(LS, code=OTHER_KEY), "RaSTA safety code", "Eu.SCI.56"),
    "different copies": (with_different_copies, "RaSTA redundancy", "Eu.SCI.38"),
    "skipped SN": (skipping_an_sn, "RaSTA sequence", "Eu.SCI.38"),
    "CS goes back": (lambda: going_back("cs", 1), "RaSTA sequence", "Eu.SCI.38"),
    "CS of an unsent PDU": (confirming_the_future, "RaSTA sequence", "Eu.SCI.38"),
    "TS goes back": (lambda: going_back("ts", 1), "RaSTA timeliness", "Eu.SCI.38"),
    "wrong CTS": (lambda: going_back("cts", 1000), "RaSTA timeliness", "Eu.SCI.38"),
    "no timeout": (lambda: up().idle(9, ends=[LS]), "RaSTA timeliness", "Eu.SCI.50"),
    "stale CTS accepted": (with_a_stale_peer, "RaSTA timeliness", "Eu.SCI.50"),
    "early timeout": (lambda: up().wait(200).disconnect(LS, 4), "RaSTA timeliness", "Eu.SCI.50"),
    "refused set-up": (lambda: Wire().connect().disconnect(LS, 8), "RaSTA set-up", "Eu.SCI.38"),
    "PDU after DiscReq": (lambda: up().disconnect(LS).send(LS), "RaSTA set-up", "Eu.SCI.38"),
    "one long pause": (lambda: up().idle(3, ends=[EIL]).send(LS), "RaSTA heartbeat", "Eu.SCI.53"),
    "slow heartbeat": (lambda: Wire().connect().idle(6, 450), "RaSTA heartbeat", "Eu.SCI.53"),
    "packing": (lambda: up().data(LS, "stop", "day"), "RaSTA flow control", "Eu.SCI.65"),
    "small buffer": (lambda: Wire().connect(10), "RaSTA flow control", "Eu.SCI.59"),
    "full window": (lambda: flooding(21), "RaSTA flow control", "Eu.SCI.59"),
    "nothing resent": (lambda: resending("stop day", ""), "RaSTA retransmission", "Eu.SCI.38"),
    "resent out of order": (lambda: resending("stop day", "day stop"), "RaSTA retransmission", "Eu.SCI.38"),
    "too much resent": (lambda: resending("stop", "stop stop"), "RaSTA retransmission", "Eu.SCI.38"),
    "RetrReq ignored": (lambda: asking_for("stop").idle(3), "RaSTA retransmission", "Eu.SCI.38"),
}


@pytest.mark.parametrize("name", BREACHES)
def test_a_breach_fails_the_device_in_a_capture_and_on_the_bench(name):
    make, rule, row = BREACHES[name]
    ours = [fail for fail in fails(make().findings()) if fail.observed.startswith("the device")]
    assert [(each.invariant, each.requirements) for each in ours if "RaSTA" in each.invariant] == [(rule, (row,))]
    assert [fail.requirements for fail in fails(on_bench(make().events()))] == [(row,)]


LEGAL = {
    "a full window": lambda: flooding(20),
    "a retransmission": lambda: resending("stop day", "stop day"),
    "nothing to resend": lambda: resending("", ""),
    "one late heartbeat": lambda: up().idle(1, 600).idle(2),
    "quick heartbeats": lambda: up().idle(9, 100),
    "a larger buffer": lambda: Wire().connect(30).idle(2),
    "one channel": lambda: up().idle(4, channels=[1]),
    "the same first SN again": lambda: reconnecting(first_sn=[1000, 2**32 - 5]),
    "the round trip taken off twice": lambda: up().idle(3, ends=[LS]).wait(30).disconnect(LS, 4),
}


def reconnecting(first_sn, pause=1900):
    wire = up().disconnect(EIL).wait(pause)
    wire.sn = first_sn
    return wire.connect().idle(2)


@pytest.mark.parametrize("name", LEGAL)
def test_what_is_legal_never_fails_the_device(name):
    blamed = [fail for fail in fails(LEGAL[name]().findings()) if fail.observed.startswith("the device")]
    assert not [each for each in blamed if "RaSTA" in each.invariant]
    assert not fails(on_bench(LEGAL[name]().events()))


DIALLING = PROFILE.model_copy(update={"rasta": PROFILE.rasta.model_copy(update={"client": "device"})})


def requesting():
    wire = Wire().send(LS, PduType.CONN_REQ, SetUpPayload(20).encode())
    return wire.send(EIL, PduType.CONN_RESP, SetUpPayload(20).encode())


def overtaken_by_the_next_request(sn_step, ts_step):
    """The DiscReq that gave up the last ConnReq comes after the next ConnReq."""
    wire = requesting()
    sn, request_ts = wire.sn[LS], wire.cts[EIL]
    stale = {"sn": (sn + sn_step) % 2**32, "cs": 0, "cts": 0, "ts": (request_ts + ts_step) % 2**32}
    wire.send(LS, PduType.DISC_REQ, Disconnection(4).encode(), heard=False, **stale)
    wire.sn[LS], wire.rsn[LS] = sn, 1
    return wire.wait(20).send(LS).idle(2)


@pytest.mark.parametrize(("sn_step", "ts_step"), [(70_000, 0), (0, 0), (0, -3), (1, 2400)])
def test_the_end_of_an_earlier_request_is_not_held_against_the_next(sn_step, ts_step):
    assert not fails(on_bench(overtaken_by_the_next_request(sn_step, ts_step).events(), DIALLING))


def test_a_client_that_skips_an_sn_in_its_set_up_fails():
    for wire in (requesting().send(LS, sn=5), overtaken_by_the_next_request(1, 3)):
        assert {fail.requirements for fail in fails(on_bench(wire.events(), DIALLING))} == {("Eu.SCI.38",)}


@pytest.mark.parametrize(("age_ms", "fails_it"), [(3000, False), (0, True)])
def test_a_connection_that_tcp_delivers_late_confirms_an_earlier_response(age_ms, fails_it):
    wire = requesting()
    wire.send(LS, cs=500_000, cts=wire.cts[LS] - age_ms, heard=False)
    assert bool(fails(on_bench(wire.events(), DIALLING))) == fails_it


def test_clean_traffic_passes_the_rows_that_it_shows():
    findings = on_bench(up().play(ESTABLISH).idle(3).events())
    assert not fails(findings) and not remarks(findings)
    assert passed(findings) == {f"Eu.SCI.{n}" for n in (38, 53, 56, 59, 65, 72, 75, 147)} | {"Eu.PoS.1005"}


def test_what_the_traffic_does_not_show_does_not_pass():
    assert not on_bench([])
    assert passed(on_bench(Wire().idle(9, 100, channels=[0]).events())) == {"Eu.SCI.38", "Eu.SCI.56", "Eu.SCI.75"}


def test_a_national_value_passes_no_row_and_fails_the_row_that_allows_it():
    profile = PROFILE.model_copy(update={"rasta": PROFILE.rasta.model_copy(update={"t_h_ms": 200})})
    assert "Eu.SCI.53" not in passed(Wire().connect().idle(6, 200).findings(profile))
    assert {fail.requirements for fail in fails(Wire().connect().idle(6, 400).findings(profile))} == {("Eu.SCI.46",)}


def test_with_no_profile_another_value_is_a_remark_and_no_pass():
    findings = up().play(ESTABLISH).data(LS, "stop", "day").findings(None)
    assert not fails(findings) and "packed 2 telegrams" in remarks(findings)
    assert "Eu.SCI.65" not in passed(findings)


@pytest.mark.parametrize(("pause", "shown"), [(1900, True), (100, False), (2300, False)])
def test_the_pause_before_a_new_connection(pause, shown):
    wire = Wire(ids=(0x61, 0x60)).connect().idle(2).disconnect(LS).wait(pause)  # here the device dials
    wire.sn = [77, 88_000]
    findings = wire.connect().findings()
    assert ("Eu.SCI.44" in passed(findings)) == shown != ("connected again after" in remarks(findings))


def test_a_silent_end_is_blamed_in_a_capture_but_not_on_the_bench_which_may_have_cut_its_power():
    wire = up().idle(5, ends=[EIL]).wait(290).disconnect(EIL, 4)
    (finding,) = fails(wire.findings())
    assert finding.observed.startswith("the device (RaSTA server 0x61) fell silent")
    assert not fails(on_bench(wire.events()))


def test_a_gap_must_be_asked_for_unless_only_the_capture_missed_it():
    def after_a_gap(heard):
        wire = up().send(EIL, seen=False, heard=heard)
        for _ in range(4):
            wire.wait(298).send(EIL, heard=heard).send(LS)
        return fails(wire.findings())

    assert "sent no RetrReq" in after_a_gap(heard=False)[0].observed
    assert not after_a_gap(heard=True)


def test_a_request_that_the_capture_got_only_after_its_answer_was_answered():
    wire = resending("stop", "stop").idle(2)
    first_copy, second_copy = (sent for sent in wire.sent if peek(sent.data).type == PduType.RETR_REQ)
    wire.sent.remove(first_copy)
    second_copy.ms += 1.5
    wire.sent.sort(key=lambda sent: sent.ms)
    assert [finding.observed for finding in fails(wire.findings()) if "RaSTA" in finding.invariant] == []


def test_a_clock_that_stands_still_is_remarked_and_shows_no_heartbeat_period():
    wire = Wire().connect()
    frozen = wire.cts[EIL]
    for _ in range(8):
        wire.wait(298).send(LS, ts=frozen).send(EIL)
    findings = on_bench(wire.events())
    assert "timestamps advance by 0" in remarks(findings) and "Eu.SCI.53" not in passed(findings)


def test_a_damaged_frame_with_an_intact_copy_is_a_remark():
    wire = up().send(LS)
    wire.sent[-2].data = wire.sent[-2].data[:-1] + b"?"
    assert not fails(wire.findings()) and "damaged on one channel" in remarks(wire.findings())


def test_a_device_with_another_key_fails_only_if_it_accepts_ours():
    def answered(**fields):
        wire = Wire().send(EIL, PduType.CONN_REQ, SetUpPayload(20).encode())
        return on_bench(wire.send(LS, PduType.CONN_RESP, SetUpPayload(20).encode(), code=OTHER_KEY, **fields).events())

    assert fails(answered())[0].requirements == ("Eu.SCI.56",)
    assert not fails(answered(cs=0)) and not passed(answered(cs=0)) and "md4_key" in remarks(answered(cs=0))


def test_with_the_key_withheld_the_benchs_notes_decide():
    secret = PROFILE.model_copy(update={"rasta": PROFILE.rasta.model_copy(update={"md4_key": WITHHELD})})

    def judged(wire, noted=True):
        notes = [{"sealed": OTHER_KEY.seals(each.data)} if noted else {} for each in wire.sent]
        events = [each.model_copy(update=note) for each, note in zip(wire.events(), notes, strict=True)]
        return on_bench(events, secret)

    wire = Wire(OTHER_KEY).connect().idle(2)
    assert "Eu.SCI.56" in passed(judged(wire)) and not fails(judged(wire))
    assert "Eu.SCI.56" not in passed(judged(wire, noted=False)) and not fails(judged(wire, noted=False))
    assert fails(judged(wire.send(LS, code=Coding())))[0].requirements == ("Eu.SCI.56",)


def test_our_own_doing_is_not_the_devices():
    def disturbed(wire, label, direction):
        events = wire.events()
        last = max(event.t for event in events if event.direction == direction)
        return on_bench(
            [event.model_copy(update={"disturbed": label}) if event.t == last else event for event in events]
        )

    assert not fails(disturbed(up().send(LS, code=OTHER_KEY), "altered", "received"))
    assert fails(disturbed(up().send(LS, code=OTHER_KEY), "withheld", "received"))
    assert not fails(disturbed(up().send(EIL).send(LS), "injected", "sent"))
    assert not fails(disturbed(Wire().connect().disconnect(LS, 8), "altered", "sent"))
    assert not fails(on_bench(up().send(EIL, code=OTHER_KEY).send(EIL, 6222).events()))
    assert not fails(on_bench([*up().idle(3, ends=[EIL]).send(LS).events(), Stall(since=0.6, t=1.5)]))


def test_heartbeats_that_were_delayed_on_the_way_are_not_late():
    wire = up().idle(3)
    wire.sent = [replace(each, ms=each.ms + 700) if each.ms > 1000 else each for each in wire.sent]
    assert not fails(wire.findings())


async def lossy_traffic(chance, loss):
    """Our own stack at both ends. Frames are lost before the point of capture."""
    async with Pair(memory_settings(), MemoryNetwork()) as pair:
        for link in (pair.ours, pair.theirs):
            link.outgoing = lambda passage: () if chance.random() < loss else (passage.delayed(chance.random() / 50),)
        pair.open()
        for number in range(150):
            link = chance.choice((pair.ours, pair.theirs))
            for _ in range(chance.choice((1, 1, 3, 30)) if link.is_up else 0):
                link.send(b"\x40\x01\x00" + b"A".ljust(20, b"_") * 2 + b"%d" % number)  # a point's
            await asyncio.sleep(chance.random() * 0.4)
        return sorted((f for f in pair.we.frames + pair.they.frames if not f.sent), key=lambda frame: frame.at.t)


@pytest.mark.parametrize("seed", range(6))
def test_a_right_stack_is_never_blamed_for_what_the_network_or_the_capture_lost(seed):
    chance = random.Random(seed)
    frames = simulate(lossy_traffic(chance, loss=(0, 0.15, 0.3)[seed % 3]))
    for missed in (0, 0.3, 0.7):
        kept = [frame for frame in frames[chance.randrange(40) :] if chance.random() >= missed]
        packets = []
        for number, frame in enumerate(kept, 1):
            datagram = udp(frame.data, (frame.channel, frame.channel))
            packet = ETHERNET + ipv4(17, datagram, reverse=frame.source.startswith("10.0.0.2"))
            packets.append(CapturedPacket(number, int(frame.at.t * 1e9), 1, packet))
        findings = findings_in(examine(packets, PROFILE, None))
        assert "Eu.SCI.56" in passed(findings)
        assert not [fail.observed for fail in fails(findings) if "fell silent" not in fail.observed or not seed % 3]
