"""Sorts the frames of a capture into connections, by their RaSTA IDs and their addresses."""

from collections.abc import Iterable, Mapping

from eulynx_codecs.captures import CapturedFrame, CaptureError
from eulynx_codecs.captures.frames import looks_like_rasta
from eulynx_codecs.captures.network import Flow
from eulynx_codecs.md4 import StartWords
from eulynx_codecs.rasta import peek
from eulynx_model.profile import Profile
from eulynx_oracle.captures.codes import KeyFit
from eulynx_oracle.captures.connection import CapturedConnection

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

    def sort(self, frames: Iterable[CapturedFrame]) -> None:
        routes = self._routes
        for serial, frame in enumerate(frames):
            if route := routes.get((frame.flow, frame.data[_IDS])) or self._new_route(frame):
                route[0].take(serial, route[1], frame)
        for connection in self.connections:
            connection.finish()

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
