"""`check` on a long capture with its safety codes verified, against a bare parse plus MD4, and against tshark.

The capture is a PDI connection with a command and its report for every two heartbeats. By default it has one channel,
which is the hardest case: `check` hashes a PDU once however many channels carry it. Times are the processor time of a
whole process, start-up and evidence included. tshark is measured if the folder with the public RaSTA dissector
(`dissectors/` of Railway-CCS/dissectors) is given.
"""

import argparse
import json
import os
import struct
import subprocess
import sys
import tempfile
from itertools import chain, cycle, islice
from pathlib import Path
from typing import NamedTuple

TARGET = 3.0
MEMORY_TARGET = 1.05
SMALL = 100_000
PORTS = (9998, 8888)


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def generate(path: Path, pdus: int, channels: int) -> None:
    from eulynx_codecs import sci
    from eulynx_codecs.pcapng import PcapngWriter
    from eulynx_codecs.rasta import Coding, PduType, SafetyPdu, SetUpPayload, pack_messages
    from eulynx_codecs.signal_vector import SignalVector

    def data(telegram: sci.SciTelegram) -> tuple[int, int, int, bytes]:
        return 10, int(not telegram.FROM_INTERLOCKING), PduType.DATA, pack_messages([sci.encode(telegram)])

    down, up = ("EIL", "LS"), ("LS", "EIL")
    greeting, beats = SetUpPayload(20).encode(), [(290, 0, PduType.HB, b""), (10, 1, PduType.HB, b"")]
    start = [(0, 0, PduType.CONN_REQ, greeting), (1, 1, PduType.CONN_RESP, greeting), (1, 0, PduType.HB, b"")]
    start += [
        data(sci.CdPdiVersionCheck(*down, 5)),
        data(sci.MsgPdiVersionCheck(*up, sci.VersionResult.MATCH, 5, b"sum")),
        data(sci.CdInitialisationRequest(*down)),
        data(sci.MsgStartInitialisation(*up)),
        data(sci.MsgIndicatedSignalAspect(*up, SignalVector(1))),
        data(sci.MsgSetLuminosity(*up, sci.Luminosity.DAY)),
        data(sci.MsgInitialisationCompleted(*up)),
    ]
    rounds = []
    for vector in map(SignalVector, (4, 7, 1)):
        rounds += [data(sci.CdIndicateSignalAspect(*down, vector)), data(sci.MsgIndicatedSignalAspect(*up, vector))]
        rounds += beats

    coding, ms, sent, stamps = Coding(), 0, [0, 0], [0, 0]
    with path.open("wb") as file:
        writer = PcapngWriter(file)
        for pause, end, kind, payload in islice(chain(start, cycle(rounds)), pdus):
            ms += pause
            sn, cs = sent[end] + 1, sent[1 - end]
            frame = coding.encode(
                sent[end], SafetyPdu(kind, 0x61 - end, 0x60 + end, sn, cs, ms, stamps[1 - end], payload)
            )
            sent[end], stamps[end] = sn, ms
            for channel in range(channels):
                source, destination = (f"127.0.0.1:{PORTS[each] + channel}" for each in (end, 1 - end))
                writer.write(1_700_000_000 * 10**9 + ms * 10**6, source, destination, frame)


def bare(path: Path) -> None:
    """The least that any checker must do: find each frame, read both headers, and verify the safety code."""
    from eulynx_codecs.md4 import md4

    block, headers, right = struct.Struct("<II"), struct.Struct("<HHIHH6I"), 0
    with path.open("rb") as file:
        while head := file.read(block.size):
            kind, length = block.unpack(head)
            body = file.read(length - block.size)
            if kind == 6:
                start = 20 + 42  # the packet block's header, then Ethernet, IPv4 and UDP
                end = start + headers.unpack_from(body, start)[0] - 8
                right += md4(body[start + 8 : end])[:8] == body[end : end + 8]
    print(right)


def cost_of(*command: object) -> Cost:
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        if process.returncode:
            sys.exit(f"{process.args} ended with {process.returncode}:\n{output.read(4000)}")
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read(2**16))


def checked(folder: Path, pdus: int, channels: int) -> tuple[Path, Cost]:
    capture, out = folder / f"{pdus}.pcapng", folder / f"evidence-{pdus}"
    cost_of(sys.executable, __file__, "generate", capture, pdus, channels)
    cost = cost_of(sys.executable, "-m", "eulynx_runner", "check", capture, "--out", out)
    (connection,) = json.loads((out / "verdicts.json").read_text())["connections"]
    assert connection["pdus_distinct"] == pdus and connection["safety_code_checked"], connection
    return capture, cost


def tshark(capture: Path, dissectors: Path, frames: int) -> Cost:
    """It counts the frames whose safety code the dissector found right, and prints nothing else."""
    os.environ["LUA_PATH"] = f"{dissectors}/rasta_modules/?.lua;;"
    right = "rasta.safety.safety_code_valid == 1"
    script = f"lua_script:{dissectors / 'rasta.lua'}"
    cost = cost_of("tshark", "-n", "-q", "-X", script, "-r", capture, "-z", f"io,stat,0,{right}")
    assert f" {frames} |" in cost.output, cost.output
    return cost


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pdus", type=int, default=1_000_000, help="distinct PDUs")
    parser.add_argument("--channels", type=int, choices=(1, 2), default=1)
    parser.add_argument("--dissector", metavar="DIR", type=Path, help="the folder that holds rasta.lua")
    arguments = parser.parse_args()
    pdus, channels = arguments.pdus, arguments.channels
    with tempfile.TemporaryDirectory() as scratch:
        fewer = min(SMALL, pdus // 2)
        _, small = checked(Path(scratch), fewer, channels)
        capture, ours = checked(Path(scratch), pdus, channels)
        baseline = cost_of(sys.executable, __file__, "bare", capture)
        assert int(baseline.output) == pdus * channels
        ratio, growth = ours.seconds / baseline.seconds, ours.megabytes / small.megabytes
        print(f"check on {pdus} PDUs, on {channels} of 2 channels")
        print(f"  bare parse plus MD4 {baseline.seconds:7.1f} s")
        print(f"  check               {ours.seconds:7.1f} s  {ratio:.2f} times (target {TARGET:.0f})")
        print(f"  its peak memory     {ours.megabytes:7.1f} MB {growth:.2f} times that for {fewer} PDUs", flush=True)
        missed = ratio > TARGET or growth > MEMORY_TARGET
        if arguments.dissector:
            peer = tshark(capture, arguments.dissector.resolve(), pdus * channels)
            print(f"  tshark              {peer.seconds:7.1f} s  {peer.seconds / ours.seconds:.1f} times check")
            missed |= peer.seconds <= ours.seconds
    return int(missed)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["generate", path, pdus, channels]:
            generate(Path(path), int(pdus), int(channels))
        case ["bare", path]:
            bare(Path(path))
        case _:
            sys.exit(main())
