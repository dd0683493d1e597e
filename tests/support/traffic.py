"""Scripted RaSTA traffic between an interlocking, the client, and a signal: right unless a test says otherwise."""

import io
from dataclasses import dataclass, replace

from eulynx_codecs import sci
from eulynx_codecs.captures import CapturedPacket
from eulynx_codecs.pcapng import PcapngWriter
from eulynx_codecs.rasta import Coding, Disconnection, PduType, SafetyPdu, SetUpPayload, pack_messages
from eulynx_codecs.signal_vector import SignalVector
from eulynx_model.events import Frame
from eulynx_oracle.captures import examine
from eulynx_reference.deviation import DEFAULT_CONFIGURATION
from eulynx_reference.profiles import reference_profile
from support.captures import ETHERNET, ipv4, udp

EIL, LS = 0, 1
PROFILE = reference_profile(DEFAULT_CONFIGURATION)
IDS = (PROFILE.rasta.interlocking_id, PROFILE.rasta.device_id)
START_NS = 1_700_000_000 * 10**9

_EIL, _TECHNICAL, _OPERATIONAL = PROFILE.sci.interlocking_id, PROFILE.sci.technical_id, PROFILE.sci.operational_id
STOP, PROCEED = (SignalVector(*aspect.vector) for aspect in PROFILE.signal.aspects[:2])
TELEGRAMS = {
    "version": sci.CdPdiVersionCheck(_EIL, _TECHNICAL, 5),
    "match": sci.MsgPdiVersionCheck(_TECHNICAL, _EIL, sci.VersionResult.MATCH, 5, PROFILE.sci.checksum),
    "no-match": sci.MsgPdiVersionCheck(_TECHNICAL, _EIL, sci.VersionResult.NO_MATCH, 5),
    "request": sci.CdInitialisationRequest(_EIL, _TECHNICAL),
    "start": sci.MsgStartInitialisation(_TECHNICAL, _EIL),
    "stop": sci.MsgIndicatedSignalAspect(_OPERATIONAL, _EIL, STOP),
    "day": sci.MsgSetLuminosity(_OPERATIONAL, _EIL, sci.Luminosity.DAY),
    "completed": sci.MsgInitialisationCompleted(_TECHNICAL, _EIL),
    "Proceed": sci.CdIndicateSignalAspect(_EIL, _OPERATIONAL, PROCEED),
    "proceed": sci.MsgIndicatedSignalAspect(_OPERATIONAL, _EIL, PROCEED),
    "Night": sci.CdSetLuminosity(_EIL, _OPERATIONAL, sci.Luminosity.NIGHT),
    "night": sci.MsgSetLuminosity(_OPERATIONAL, _EIL, sci.Luminosity.NIGHT),
    "close": sci.CdClosePdi(_EIL, _TECHNICAL, sci.CloseReason.NORMAL_CLOSE),
    "release": sci.CdReleasePdiForMaintenance(_EIL, _TECHNICAL),
    "available": sci.MsgPdiAvailable(_TECHNICAL, _EIL),
    "not-available": sci.MsgPdiNotAvailable(_TECHNICAL, _EIL),
    "reset": sci.MsgResetPdi(_TECHNICAL, _EIL, sci.ResetReason.PROTOCOL_ERROR),
}
ESTABLISH = "version match request start stop day completed"


@dataclass
class Sent:
    ms: float
    end: int
    channel: int
    data: bytes


class Wire:
    def __init__(self, coding=None, first_sn=(1000, 2**32 - 5), ids=IDS, ports=(1000, 2000)):
        self.coding, self.ids, self.ports = coding or Coding(), ids, ports
        self.sent, self.ms = [], 0.0
        self.sn, self.rsn, self.cs, self.cts = list(first_sn), [0, 0], [0, 0], [0, 0]
        self.clock = [5000, 2**32 - 700]

    def send(self, end, kind=PduType.HB, payload=b"", *, heard=True, seen=True, channels=(0, 1), code=None, **fields):
        """`heard`: the peer accepts it. `seen`: the observer gets it."""
        self.ms += 1
        ts = (self.clock[end] + int(self.ms)) % 2**32
        pdu = SafetyPdu(kind, self.ids[1 - end], self.ids[end], self.sn[end], self.cs[end], ts, self.cts[end], payload)
        pdu = replace(pdu, **fields)
        data = self.coding.encode(self.rsn[end], pdu) if code is None else code.encode(self.rsn[end], pdu)
        self.sent += [Sent(self.ms, end, channel, data) for channel in channels if seen]
        self.sn[end], self.rsn[end] = (pdu.sn + 1) % 2**32, self.rsn[end] + 1
        if heard:
            self.cs[1 - end], self.cts[1 - end] = pdu.sn, pdu.ts
        return self

    def data(self, end, *words, kind=PduType.DATA, **options):
        return self.send(end, kind, pack_messages(sci.encode(TELEGRAMS[word]) for word in words), **options)

    def connect(self, n_send_max=20):
        self.rsn, self.cs, self.cts = [0, 0], [0, 0], [0, 0]
        self.send(EIL, PduType.CONN_REQ, SetUpPayload(20).encode())
        return self.send(LS, PduType.CONN_RESP, SetUpPayload(n_send_max).encode()).send(EIL)

    def disconnect(self, end, reason=0):
        return self.send(end, PduType.DISC_REQ, Disconnection(reason).encode())

    def wait(self, ms):
        self.ms += ms
        return self

    def idle(self, beats, period=300, ends=(LS, EIL), **options):
        for _ in range(beats):
            self.wait(period - len(ends))
            for end in ends:
                self.send(end, **options)
        return self

    def play(self, script):
        for word in script.split():
            self.data(EIL if TELEGRAMS[word].FROM_INTERLOCKING else LS, word)
        return self

    def packets(self):
        for number, each in enumerate(self.sent, 1):
            ports = [port + each.channel for port in self.ports]
            datagram = udp(each.data, ports[::-1] if each.end else ports)
            packet = ETHERNET + ipv4(17, datagram, reverse=each.end == LS)
            yield CapturedPacket(number, START_NS + int(each.ms * 1e6), 1, packet)

    def pcapng(self):
        writer = PcapngWriter(file := io.BytesIO())
        for packet in self.packets():
            writer.copy(packet.time_ns, packet.link_type, packet.data)
        return file.getvalue()

    def events(self):
        """As the bench would have recorded it."""
        return [
            Frame(
                index=index,
                t=each.ms / 1000,
                direction="received" if each.end == LS else "sent",
                channel=each.channel,
                data=each.data,
                source="",
                destination="",
            )
            for index, each in enumerate(self.sent)
        ]

    def findings(self, profile=PROFILE, key=None):
        return findings_in(examine(self.packets(), profile, key))


def findings_in(examination):
    return [finding for attempt in examination.attempts for finding in attempt.judgement.findings]


def fails(findings):
    return [finding for finding in findings if finding.verdict == "fail"]


def passed(findings):
    return {row for finding in findings if finding.verdict == "pass" for row in finding.requirements}


def remarks(findings):
    return " | ".join(remark for finding in findings for remark in finding.remarks)
