import gc
import gzip
import io
import json
import random
import sys

import lz4.frame
import pytest

from eulynx_codecs.captures import CaptureFile, files
from eulynx_codecs.captures.network import unwrap
from eulynx_codecs.pcapng import PcapngWriter
from eulynx_codecs.rasta import Coding
from eulynx_model.profile.loading import dump_profile
from eulynx_oracle.captures import examine, examine_again, sorting
from eulynx_reports.record.folder import read_attempts, read_manifest
from eulynx_runner.cli import main
from support.captures import ETHERNET, ipv4, pcap, tcp, udp
from support.shared import shared_file
from support.traffic import EIL, ESTABLISH, IDS, LS, PROFILE, Wire, fails, findings_in

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

K0 = "67452301 efcdab89 98badcfe 10325476"
K1 = "01020304 a1b2c3d4 0badcafe 7e57ab1e"
K2 = "afb16782 304c59de 98badcfe 10325476"
SECRET = Coding(start_words=(0x01020304, 0xA1B2C3D4, 0x0BADCAFE, 0x7E57AB1E))


def profile_with(**rasta):
    return PROFILE.model_copy(update={"rasta": PROFILE.rasta.model_copy(update=rasta)})


def healthy(coding=None, **options):
    return Wire(coding, **options).connect().idle(3).play(f"{ESTABLISH} Proceed proceed").idle(3).disconnect(EIL)


class Checked:
    def __init__(self, status, out, said):
        self.status, self.out, self.said = status, out, " ".join((said.out + said.err).split())
        if status != 2:
            self.verdicts = json.loads((out / "verdicts.json").read_text())
            self.scenarios = {verdict["id"]: verdict for verdict in self.verdicts["scenarios"]}
            self.connection = self.verdicts["connections"][0]


@pytest.fixture
def check(tmp_path, capsys):
    def run(content, *options, profile=None):
        number = len(list(tmp_path.glob("capture*")))
        (path := tmp_path / f"capture{number}").write_bytes(content)
        if profile:
            (tmp_path / "profile.toml").write_text(dump_profile(profile))
            options += ("--profile", str(tmp_path / "profile.toml"))
        out = tmp_path / f"out{number}"
        return Checked(main(["check", str(path), "--out", str(out), *options]), out, capsys.readouterr())

    return run


# File, key, safety code, check code, other parameters, frames, distinct PDUs, what fails at the level of RaSTA
RECORDED = [
    ("sbb-udp-half-a.pcap", K0, "half", "A", {}, 50, 25, {}),
    ("sbb-udp-full-b-retransmission.pcap", K1, "full", "B", {}, 60, 30, {}),
    ("sbb-udp-half-c-wraparound.pcap", K2, "half", "C", {}, 43, 25, {}),
    ("sbb-udp-none-d-timeout.pcap", K0, "none", "D", {}, 30, 15, {"heartbeat": "fell silent"}),
    ("librasta-udp-half-e-packed.pcap", K1, "half", "E", {"n_max_packet": 3}, 45, 23, {}),
    ("librasta-tcp-half-a.pcap", K0, "half", "A", {}, 50, 25, {}),
    ("mixed-udp-full-a.pcap", K1, "full", "A", {}, 49, 25, {}),
    (
        "ccs-udp-half-b.pcap",
        K0,
        "half",
        "B",
        {"t_max_ms": 10000, "t_h_ms": 2000, "n_send_max": 10, "mwa": 9},
        16,
        8,
        {},
    ),
    ("fault-no-retrreq.pcap", K0, "half", "A", {}, 41, 21, {"retransmission": "no RetrReq"}),
    (
        "fault-empty-retransmission.pcap",
        K0,
        "half",
        "A",
        {},
        43,
        22,
        {"retransmission": "with 0 telegrams, where 4", "flow control": "packed 3"},
    ),
    ("fault-setup-refused.pcap", K0, "half", "A", {}, 8, 4, {"set-up": "correct set-up with DiscReq, reason 8"}),
    ("fault-idle-timeout.pcap", K0, "half", "A", {"t_max_ms": 750}, 12, 6, {}),
]


@pytest.mark.parametrize(("name", "key", "safety", "crc", "others", "frames", "pdus", "causes"), RECORDED)
def test_the_traffic_of_other_stacks(name, key, safety, crc, others, frames, pdus, causes):
    profile = profile_with(md4_key=key, safety_code=safety, check_code=crc, **others)
    for given in (profile, None):
        found = examine(CaptureFile(shared_file(f"wire/captures/{name}")), given, profile.rasta.coding.start_words)
        (connection,) = found.connections
        keys = ("safety_code", "check_code", "frames", "pdus_distinct", "client_id", "safety_code_checked")
        assert [connection[key] for key in keys] == [safety, crc, frames, pdus, 0x60, safety != "none"]
        failed = {fail.invariant[6:]: fail.observed for fail in fails(findings_in(found)) if "RaSTA" in fail.invariant}
        assert failed.keys() == {rule for rule in causes if given or rule != "flow control"}
        assert all(causes[rule] in observed and "server 0x61" in observed for rule, observed in failed.items())
        assert "inconclusive" not in {each.verdict for each in findings_in(found)}


def test_a_timeout_that_takes_the_round_trip_off_twice_is_a_remark(check):
    content = shared_file("wire/captures/fault-idle-timeout.pcap").read_bytes()
    result = check(content, profile=profile_with(t_max_ms=750))
    assert result.status == 0 and "round trip off Tmax twice" in result.scenarios["RaSTA timeliness"]["remarks"][0]


def test_an_older_dialect_is_named(check):
    result = check(shared_file("wire/captures/rasta_c_ESTW_C.pcapng").read_bytes())
    assert result.status == 1 and "legacy-be" in result.scenarios["SCI telegrams"]["reason"]
    assert result.connection["pdus_distinct"] == 208
    assert [end["heartbeat_ms"] for end in result.connection["ends"]] == [500, 500]


def test_healthy_traffic_passes_and_what_it_does_not_show_is_not_run(check):
    result = check(healthy().pcapng(), profile=PROFILE)
    unpassed = {name: each["verdict"] for name, each in result.scenarios.items() if each["verdict"] != "pass"}
    assert (result.status, unpassed) == (0, {"RaSTA retransmission": "not-run"})
    rows = {verdict["id"]: verdict["verdict"] for verdict in result.verdicts["requirements"]}
    assert [rows[row] for row in ("Eu.SCI.56", "Eu.SCI.50", "Eu.SCI.38", "Eu.LS.734")] == ["pass", *["not-run"] * 3]
    assert result.verdicts["result"] == "incomplete"


def test_a_fail_names_the_side_and_a_packet_of_the_bundles_own_capture(check):
    wire = healthy().connect().send(EIL, 6222)
    result = check(wire.pcapng())
    assert result.status == 1 and result.connection["at_fault"] == ["the interlocking (RaSTA client 0x60)"]
    assert f"in packet {len(wire.sent) - 1}" in result.scenarios["RaSTA format"]["reason"]
    assert list(CaptureFile(result.out / "traffic.pcapng")) == list(wire.packets())


@pytest.mark.parametrize(
    ("options", "status", "verdict", "words"),
    [
        ((), 3, "not-run", "safety codes were not checked"),
        (("--md4-key", K2), 3, "inconclusive", "fits no PDU"),
        (("--md4-key", K1.replace(" ", "")), 3, "inconclusive", "other notation"),
        (("--md4-key", K1), 0, "pass", "checked with the given key"),
        ((f"--md4={K1}",), 0, "pass", "checked with the given key"),
    ],
)
def test_the_key_decides_only_the_safety_code_and_stays_out_of_the_evidence(check, options, status, verdict, words):
    result = check(healthy(SECRET).pcapng(), *options)
    assert (result.status, result.scenarios["RaSTA safety code"]["verdict"]) == (status, verdict)
    assert words in result.said and result.scenarios["RaSTA sequence"]["verdict"] == "pass"
    assert not any(b"a1b2c3d4" in path.read_bytes() for path in result.out.rglob("*") if path.is_file())
    again = examine_again(result.out / "traffic.pcapng", read_manifest(result.out))
    assert again.attempts == tuple(read_attempts(result.out))


@pytest.mark.parametrize("profile", [None, profile_with(md4_key=K1)])
@pytest.mark.parametrize("wrong_code", [False, True])
def test_the_bundle_verifies_until_its_capture_is_changed(check, profile, wrong_code):
    wire = healthy(SECRET).connect().send(LS, code=Coding() if wrong_code else None)
    result = check(wire.pcapng(), "--md4-key", K1, profile=profile)
    assert result.status == wrong_code
    assert main(["verify", str(result.out)]) == 0
    (result.out / "traffic.pcapng").write_bytes(wire.send(LS, 6222).pcapng())
    assert main(["verify", str(result.out)]) == 1


def test_a_profile_with_other_codes_than_the_traffic_is_inconclusive(check):
    result = check(healthy(Coding("full")).pcapng(), profile=PROFILE)
    assert result.status == 3 and 'safety_code "full", and the profile "half"' in result.said


def test_the_form_of_the_file_does_not_matter(check):
    wire = healthy()
    verdicts = {name: each["verdict"] for name, each in check(wire.pcapng()).scenarios.items()}
    for content in (gzip.compress(wire.pcapng()), wire.pcapng()[:-9]):
        result = check(content)
        assert {name: each["verdict"] for name, each in result.scenarios.items()} == verdicts
    assert "ends in the middle of a packet" in result.said


def test_a_snap_length_that_hides_the_telegrams_is_no_success(check):
    result = check(pcap([packet.data[:100] for packet in healthy().packets()]))
    assert result.status == 3 and "larger snap length" in result.scenarios["SCI telegrams"]["reason"]


def test_a_capture_may_start_and_end_anywhere():
    packets = list(healthy().wait(1900).connect().play(ESTABLISH).packets())
    for cut in range(len(packets)):
        for part in (packets[cut:], packets[:cut]):
            assert not fails(findings_in(examine(part, PROFILE, None)))


def test_connections_with_the_same_ids_are_kept_apart():
    wires = [healthy(), healthy(first_sn=(50_000, 90_000), ports=(3000, 4000)), healthy(ids=(1, 2))]
    found = examine(
        sorted((packet for wire in wires for packet in wire.packets()), key=lambda each: each.time_ns), None, None
    )
    distinct = {connection["name"]: connection["pdus_distinct"] for connection in found.connections}
    assert distinct == dict.fromkeys(("0x60-0x61", "0x60-0x61-2", "0x1-0x2"), len(wires[0].sent) // 2)
    assert not fails(findings_in(found))


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (b"", (), "it is empty"),
        (b"time,source\n", (), "not a pcap or pcapng file"),
        (pcap([ETHERNET + ipv4(17, udp(b"hello"))]), (), "no RaSTA was found in its 1 packets"),
        (pcap([tcp(1, b"\x17\x03\x03\x00\x01x")]), (), "TLS, which hides RaSTA"),
        (healthy().pcapng() + b"\x06\0\0\0\x03\0\0\0" * 2, (), "damaged near byte"),
        (healthy().pcapng(), ("--md4-key", "1234"), "four words of 8 hexadecimal digits"),
        (healthy().pcapng(), ("--profile", "absent.toml"), "absent.toml"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_judged_exits_2_and_leaves_nothing(check, content, options, words):
    result = check(content, *options)
    assert (result.status, result.out.exists()) == (2, False) and words in result.said


def test_a_profile_of_another_device_is_refused(check):
    result = check(healthy(ids=(1, 2)).pcapng(), profile=PROFILE)
    assert result.status == 2 and "only 0x1-0x2" in result.said


def test_evidence_is_never_overwritten(check, tmp_path):
    first = check(healthy().pcapng())
    before = (first.out / "traffic.pcapng").read_bytes()
    assert main(["check", str(first.out / "traffic.pcapng"), "--out", str(first.out)]) == 2
    assert (first.out / "traffic.pcapng").read_bytes() == before
    assert main(["check", str(tmp_path / "absent"), "--out", str(tmp_path / "new")]) == 2


def test_past_a_limit_comes_a_refusal(check, monkeypatch):
    monkeypatch.setattr(sorting, "MAX_CONNECTIONS", 1)
    assert "more than 1 RaSTA connections" in check(healthy().pcapng() + healthy(ids=(1, 2)).pcapng()).said
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 100)
    assert "split it with editcap" in check(healthy().pcapng()).said


def test_damaged_frames_never_break_the_monitors():
    chance, coding = random.Random(7), Coding("none")
    packets = list(healthy(coding).connect().idle(2).disconnect(LS, 4).packets())
    for _ in range(150):
        damaged = packets.copy()
        for at in chance.sample(range(len(packets)), chance.choice((1, 3, 20))):
            data = bytearray(packets[at].data)
            data[chance.randrange(42, len(data))] = chance.choice((0, 1, 0x44, 0x45, 0x48, 0x61, chance.randrange(256)))
            damaged[at] = packets[at]._replace(data=bytes(data), time_ns=chance.choice(packets).time_ns)
        found = examine(damaged, chance.choice((PROFILE, None)), None)
        assert len(found.entries) == 12 * len(found.connections) > 0


def test_memory_does_not_grow_with_the_capture():
    blocks = []
    gc.collect()

    def packets():
        wire = Wire(Coding("none")).connect().play(ESTABLISH)
        for number in range(5000):
            wire.idle(1, seen=number % 7 > 0).play("Proceed proceed").send(LS, 6222)
            yield from wire.packets()
            wire.sent.clear()
            blocks.append(sys.getallocatedblocks() - len(blocks))

    examine(packets(), None, None)
    assert max(blocks[4000:]) - max(blocks[2000:3000]) < 1000  # a leak of one block a round would give 2000


def retimed(wire, time_of, keep=lambda packet: True):
    """Saves the traffic with each packet's time, in seconds from the first, passed through a function."""
    packets = [packet for packet in wire.packets() if keep(packet)]
    writer = PcapngWriter(file := io.BytesIO())
    for packet in packets:
        time_s = time_of((packet.time_ns - packets[0].time_ns) / 1e9)
        writer.copy(round((1000 + time_s) * 1e9), packet.link_type, packet.data, None)
    return file.getvalue()


@pytest.mark.parametrize(
    ("time_of", "said"),
    [
        (lambda t: 0, "they stand still"),
        (lambda t: t * 1000, "they run at another rate"),
        (lambda t: t // 0.5 * 0.5, "they are coarse or uneven"),
        (lambda t: t - 60 * (t > 1.5), "they go back by 59."),
        (lambda t: t + 3 * (t > 1.5), "they jump or stall: they end +3.0"),
    ],
    ids=["frozen", "wrong unit", "coarse", "set back", "set forward"],
)
def test_unusable_time_stamps_give_no_verdict_on_time(check, time_of, said):
    checked = check(retimed(healthy().connect().idle(6), time_of))
    undecided = {
        name: found["reason"] for name, found in checked.scenarios.items() if found["verdict"] == "inconclusive"
    }
    assert (checked.status, set(undecided)) == (3, {"RaSTA heartbeat", "RaSTA timeliness"})
    assert all(said in reason for reason in undecided.values())


def test_time_stamps_with_the_tick_of_a_pc_are_usable(check):
    assert check(retimed(healthy(), lambda t: t // 0.0156 * 0.0156)).status == 0


def test_a_clock_that_goes_back_fails_whatever_the_time_stamps_of_the_capture(check):
    wire = Wire().connect().idle(6)
    wire.send(LS, ts=1)
    assert check(retimed(wire, lambda t: 0)).scenarios["RaSTA timeliness"]["verdict"] == "fail"


@pytest.mark.parametrize("end", [EIL, LS])
def test_an_end_that_was_never_heard_leaves_all_undecided(check, end):
    sender = IDS[end].to_bytes(4, "little")
    checked = check(retimed(healthy(), float, lambda packet: unwrap(1, packet.data).payload[16:20] == sender))
    assert checked.status == 3
    assert f"{IDS[1 - end]:#x}" in checked.said and "was never heard" in checked.said
    assert "pass" not in {found["verdict"] for found in checked.scenarios.values()}


@pytest.mark.parametrize("pack", [zstd.compress, lz4.frame.compress], ids=["zstd", "LZ4"])
def test_a_packed_capture_is_read_whole_or_cut_off_or_called_damaged(tmp_path, pack):
    def read(content):
        (tmp_path / "packed").write_bytes(content)
        capture = CaptureFile(tmp_path / "packed")
        return [packet.data for packet in capture], capture.cut_off

    packets = [bytes([number]) * 60 for number in range(50)]
    first, second = pack(pcap(packets)[:1000]), pack(pcap(packets)[1000:])
    assert read(first + second) == (packets, False)
    assert read(first + second[:-9])[1]
    with pytest.raises(files.CaptureError, match=r"damaged .* (zstd|LZ4) says"):
        read(first[:4] + b"\xff" * 20)


def test_what_cannot_be_read_is_named(check):
    assert "wrapped in what cannot be read (EtherType 0x1234)" in check(pcap([bytes(12) + b"\x12\x34" * 30])).said
    assert "it is a ZIP archive; unpack it first" in check(b"PK\x03\x04" + bytes(30)).said
