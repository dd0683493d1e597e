"""Sessions that have outlived their connections.

A server may keep such a session until it expires (OPC 10000-4, 5.6.2). Until then it counts against the server's few,
holds the files that it opened, and may stand for an SMI connection. So the next connection closes it first.
"""

import asyncio
from collections.abc import Callable

from eulynx_transport.opcua.client_channel import ChannelClient, Orphan

_CLOSED = ("Good", "BadSessionIdInvalid", "BadSessionClosed")
_EXPIRY_LAG_S = 1.0
"""A server looks for expired sessions only now and then."""


class Orphans:
    def __init__(self, on_answer: Callable[[str], None] = lambda status: None) -> None:
        self._on_answer = on_answer
        self._untried: list[tuple[Orphan, str]] = []
        self._kept_until = 0.0

    @property
    def untried(self) -> bool:
        """Tells whether there is one that we left behind ourselves, and have not tried to close."""
        return any(by == "mdm" and _now() < orphan.expires for orphan, by in self._untried)

    @property
    def kept_s(self) -> float:
        """For how much longer the server may keep one that it would not let us close."""
        return max(0, self._kept_until - _now())

    def add(self, orphan: Orphan, by: str) -> None:
        """Notes a session. `by` is who ended its connection."""
        self._untried.append((orphan, by))

    async def close(self, client: ChannelClient) -> None:
        """Tries once to close each, on a channel that has no session yet."""
        while self._untried:
            (orphan, by), answer = self._untried.pop(), None
            try:
                if _now() < orphan.expires + _EXPIRY_LAG_S:
                    answer = await client.close_orphan(orphan)
                    self._on_answer(answer)
            finally:
                # A device that ended the connection has mostly rebooted, whatever it answers.
                if answer not in _CLOSED and by != "device":
                    self._kept_until = max(self._kept_until, orphan.expires + _EXPIRY_LAG_S)


def _now() -> float:
    return asyncio.get_running_loop().time()
