"""All the traffic between two RaSTA ends in a capture, over however many channels and reconnections."""

from dataclasses import replace

from pydantic import JsonValue

from eulynx_codecs.captures import CapturedFrame
from eulynx_codecs.captures.network import Flow
from eulynx_codecs.md4 import StartWords
from eulynx_codecs.rasta import Headers, PduType, peek
from eulynx_model.profile import Profile
from eulynx_oracle.captures.clock import CaptureClock
from eulynx_oracle.captures.codes import KeyFit, work_out
from eulynx_oracle.captures.packets import Evidence, PacketJudge
from eulynx_oracle.pdi.monitor.settings import TelegramSettings
from eulynx_oracle.pdi.monitor.telegrams import TelegramMonitor
from eulynx_oracle.rasta.monitor.monitor import RastaMonitor
from eulynx_oracle.rasta.settings import RECONNECTION, RastaSettings
from eulynx_oracle.tally import Tally
from eulynx_oracle.timeline.pdus import NEAR, FrameSorter, SortedPdu, ahead

SAMPLE = 32
"""The frames from which the codes are worked out."""
UNCERTAINTY_MS = 1.0
"""What a capturing host's timestamps are taken to be good for."""
_LISTED_CHANNELS = 16


class CapturedConnection:
    """Feeds one connection's frames to the monitors. End 0 is the one with the lower RaSTA ID."""

    def __init__(
        self, name: str, ids: tuple[int, int], profile: Profile | None, key: StartWords | KeyFit | None
    ) -> None:
        self.name = name
        self.ids = ids
        self.profile = profile
        self.tally = Tally()
        self.frames = 0
        self.channels: dict[Flow, int] = {}
        """Each pair of addresses, in the direction from end 0, with its number."""
        self.clock = CaptureClock()
        self._key = key
        self._addresses: set[str] = set()
        self._latest = [b"", b""]
        self._sample: list[Evidence] | None = []
        self.first_ns = self.last_ns = 0
        device = ids.index(profile.rasta.device_id) if profile else None
        settings = TelegramSettings.of_capture(profile) if profile else TelegramSettings()
        self.telegrams = TelegramMonitor(settings, self.tally, device, on_bench=False)
        self.packets = PacketJudge(self.tally, profile, device)

    def claims(self, flow: Flow, end: int, headers: Headers) -> bool:
        """Says whether a new flow with the same IDs is a channel of this connection, and not another installation."""
        if flow.source in self._addresses or flow.destination in self._addresses:
            return True
        own, other = peek(self._latest[end]), peek(self._latest[1 - end])
        return any(seen and abs(ahead(sn, seen.sn)) < NEAR for sn, seen in ((headers.sn, own), (headers.cs, other)))

    def add_channel(self, flow: Flow, end: int) -> None:
        self._addresses.update((flow.source, flow.destination))
        self.channels.setdefault(flow.reverse if end else flow, len(self.channels))

    def take(self, serial: int, end: int, frame: CapturedFrame) -> None:
        self.frames += 1
        self._latest[end], self.last_ns = frame.data, frame.packet.time_ns
        evidence = Evidence(serial)
        evidence.frame, evidence.end = frame, end
        if self._sample is None:
            self.packets.packet(evidence)
            t = (frame.packet.time_ns - self.first_ns) / 1e6
            sorted_frame = self._sorter.sort(evidence, t, UNCERTAINTY_MS, end, frame.flow, frame.data)
            if type(sorted_frame) is SortedPdu:
                self.clock.note(end, sorted_frame.pdu, frame.packet.number)
            self.rasta.take(sorted_frame)
        else:
            self._sample.append(evidence)
            if len(self._sample) == SAMPLE:
                self._start(self._sample)

    def take_encrypted(self, evidence: Evidence) -> None:
        """Takes a segment of TLS, of which only the layers below can be judged."""
        self.last_ns = evidence.frame.packet.time_ns
        self.first_ns = self.first_ns or self.last_ns
        self.packets.packet(evidence)

    def finish(self) -> None:
        if self._sample is not None:
            self._start(self._sample)
        self.rasta.finish()
        for end in (0, 1) if self.clock.problem else ():
            self.tally.withhold(end, RECONNECTION)

    def _start(self, sample: list[Evidence]) -> None:
        self._sample, self.frames = None, 0
        self.first_ns = sample[0].frame.packet.time_ns if sample else self.first_ns
        self.declared = RastaSettings.of_profile(self.profile) if self.profile else RastaSettings()
        self.codes = work_out([evidence.frame.data for evidence in sample], self.declared.coding, self._key)
        self.transport = sample[0].frame.flow.transport if sample else "tls"
        coding, checked = self.codes.coding, self.codes.verifiable
        self._sorter = FrameSorter(coding, [self.codes.seals] * 2)
        settings = replace(self.declared, transport=self.transport, coding=coding, codes_checked=checked)
        self.rasta = RastaMonitor(settings, self.tally, on_bench=False, listener=self.telegrams)
        for evidence in sample:
            self.take(evidence, evidence.end, evidence.frame)

    @property
    def unheard(self) -> int | None:
        """The end of which the capture has no frame, if there is one."""
        return None if self.transport == "tls" or all(self._latest) else self._latest.index(b"")

    def role(self, end: int) -> str | None:
        return None if self.telegrams.device is None else "device" if end == self.telegrams.device else "interlocking"

    def who(self, end: int) -> str:
        """Names an end, such as `the device (RaSTA server 0x61)`."""
        side = "end" if self.rasta.client is None else "client" if end == self.rasta.client else "server"
        rasta = f"RaSTA {side} {self.ids[end]:#x}"
        role = self.role(end)
        if role == "device" and self.profile and self.profile.is_interlocking:  # whose device is the other end
            role = "signal"
        return f"the {role} ({rasta})" if role else f"the {rasta}"

    def summary(self) -> dict[str, JsonValue]:
        """Returns its entry under `connections` in verdicts.json."""
        rasta, settings, client = self.rasta, self.rasta.context.settings, self.rasta.client
        channels = list(self.channels)[:_LISTED_CHANNELS]
        return {
            "name": self.name,
            "transport": self.transport,
            "client_id": None if client is None else self.ids[client],
            "server_id": None if client is None else self.ids[1 - client],
            "ends": [self._end_summary(end) for end in (0, 1)],
            "channels": [[flow.source, flow.destination] for flow in channels],
            "safety_code": settings.coding.safety_code,
            "safety_code_checked": self.codes.verifiable,
            "safety_codes_wrong": rasta.wrong_codes,
            "md4_key": self.codes.key,
            "check_code": settings.coding.check_code,
            "judged_by": "the profile" if self.profile else "Eu.Doc.92",
            "t_max_ms": settings.t_max,
            "t_h_ms": settings.t_h,
            "duration_s": round((self.last_ns - self.first_ns) / 1e9, 3),
            "frames": self.frames,
            "pdus_distinct": rasta.types.total() + rasta.invalid,
            "pdus_invalid": rasta.invalid,
            "pdus_not_captured": rasta.unseen,
            "pdus_by_type": {kind.label: rasta.types[kind] for kind in PduType},
            "telegrams": rasta.telegrams,
            "protocols": [*sorted(self.telegrams.protocols)],
            "most_telegrams_in_a_pdu": rasta.most_packed,
            "at_fault": [self.who(end) for end in sorted(self.tally.at_fault())],
        }

    def _end_summary(self, end: int) -> dict[str, JsonValue]:
        set_up = self.rasta.set_ups[end]
        return {
            "id": self.ids[end],
            "role": self.role(end),
            "version": set_up.payload[:4].decode() if set_up else None,
            "n_send_max": int.from_bytes(set_up.payload[4:6], "little") if set_up else None,
            "heartbeat_ms": self.rasta.pulses[end].period,
            "at_fault": end in self.tally.at_fault(),
        }
