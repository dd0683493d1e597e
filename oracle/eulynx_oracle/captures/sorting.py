"""Sorts the frames of a capture into connections, by their RaSTA IDs and their addresses."""

from collections.abc import Iterable, Mapping
from ipaddress import ip_address

from eulynx_codecs.captures import CapturedFrame, CapturedPacket, CaptureError
from eulynx_codecs.captures.frames import looks_like_rasta
from eulynx_codecs.captures.network import Flow, Segment
from eulynx_codecs.md4 import StartWords
from eulynx_codecs.rasta import peek
from eulynx_model.profile import Profile
from eulynx_model.profile.values import split_address
from eulynx_oracle.captures.codes import KeyFit
from eulynx_oracle.captures.connection import CapturedConnection
from eulynx_oracle.captures.packets import Openings, segment_as_evidence

MAX_CONNECTIONS = 1024
MAX_ROUTES = 65_536
_NAMESAKES = 64
"""How many of the latest connections with the same IDs a new flow is held against."""
_IDS = slice(12, 20)

Key = StartWords | Mapping[str, KeyFit] | None
"""The MD4 start words, or by connection how a key fitted that is now withheld."""
_Route = tuple[CapturedConnection, int]


class Sorter:
    def __init__(self, profile: Profile | None, key: Key) -> None:
        self._profile = profile
        self._key = key
        self.connections: list[CapturedConnection] = []
        self._by_ids: dict[tuple[int, int], list[CapturedConnection]] = {}
        self._routes: dict[tuple[Flow, bytes], _Route] = {}
        self._latest: dict[Flow, _Route] = {}
        self.openings = Openings()
        self._encrypted: CapturedConnection | None = None

    def sort(self, frames: Iterable[CapturedFrame]) -> None:
        routes = self._routes
        for serial, frame in enumerate(frames):
            if route := routes.get((frame.flow, frame.data[_IDS])) or self._new_route(frame):
                route[0].take(serial, route[1], frame)
                if frame.flow.transport == "tcp":
                    self._judge_handshake(*route, frame.flow, tls=False)
        for connection in self.connections:
            connection.finish()

    def take_tls(self, segment: Segment, packet: CapturedPacket) -> None:
        """Takes a segment of TLS. That hides the RaSTA IDs, so only a profile's addresses can tell that it is SCI."""
        profile, flow = self._profile, segment.flow
        if profile is None or profile.rasta.transport != "tls":
            return
        from_device = _is_from_device(profile, flow)
        if not from_device and not _is_from_device(profile, flow.reverse):
            return
        low, high = sorted((profile.rasta.interlocking_id, profile.rasta.device_id))
        if self._encrypted is None:
            self._encrypted = CapturedConnection(f"{low:#x}-{high:#x}-tls", (low, high), profile, None)
            self.connections.append(self._encrypted)
        connection, end = self._encrypted, int(from_device == (profile.rasta.device_id == high))
        if len(connection.channels) < MAX_CONNECTIONS:
            connection.add_channel(flow, end)
        connection.take_encrypted(segment_as_evidence(flow, packet, end))
        self._judge_handshake(connection, end, flow, tls=True)

    def _judge_handshake(self, connection: CapturedConnection, end: int, flow: Flow, *, tls: bool) -> None:
        for its_end, its_flow in ((end, flow), (1 - end, flow.reverse)):
            if opening := self.openings.take(its_flow):
                connection.packets.opening(its_flow, its_end, opening, tls=tls)

    def _new_route(self, frame: CapturedFrame) -> _Route | None:
        """Finds the connection of a new flow.

        What is too malformed to name its sender goes to whoever used its flow last.
        """
        headers = peek(frame.data)
        if headers is None or not looks_like_rasta(frame.data) or headers.sender == headers.receiver:
            return self._latest.get(frame.flow)
        if len(self._routes) == MAX_ROUTES:
            raise CaptureError(f"the capture has more than {MAX_ROUTES} RaSTA flows; filter it by address")
        end = int(headers.sender > headers.receiver)
        ids = (headers.receiver, headers.sender) if end else (headers.sender, headers.receiver)
        claiming = (
            connection
            for connection in reversed(self._by_ids.get(ids, [])[-_NAMESAKES:])
            if connection.claims(frame.flow, end, headers)
        )
        connection = next(claiming, None) or self._new_connection(ids)
        connection.add_channel(frame.flow, end)
        route = self._routes[frame.flow, frame.data[_IDS]] = self._latest[frame.flow] = (connection, end)
        return route

    def _new_connection(self, ids: tuple[int, int]) -> CapturedConnection:
        if len(self.connections) == MAX_CONNECTIONS:
            raise CaptureError(f"the capture has more than {MAX_CONNECTIONS} RaSTA connections; filter it by address")
        namesakes = self._by_ids.setdefault(ids, [])
        name = f"{ids[0]:#x}-{ids[1]:#x}" + (f"-{len(namesakes) + 1}" if namesakes else "")
        profile = self._profile
        described = profile is not None and set(ids) == {profile.rasta.interlocking_id, profile.rasta.device_id}
        key = self._key.get(name) if isinstance(self._key, Mapping) else self._key
        connection = CapturedConnection(name, ids, profile if described else None, key)
        namesakes.append(connection)
        self.connections.append(connection)
        return connection


def _is_from_device(profile: Profile, flow: Flow) -> bool:
    """Tells whether a flow leaves the device on one of the profile's channels. The end that dials may use any port."""
    (host, port), (_, peer_port) = split_address(flow.source), split_address(flow.destination)
    for channel in profile.rasta.channels:
        device_host, device_port = split_address(channel.remote)
        dials = not profile.rasta.interlocking_is_client
        fits = peer_port == split_address(channel.local)[1] if dials else port == device_port
        if fits and host == _canonical(device_host):
            return True
    return False


def _canonical(host: str) -> str:
    try:
        return str(ip_address(host))
    except ValueError:
        return host
