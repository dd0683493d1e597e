"""Free loopback ports that stay free until a tester takes them, however many devices start at once.

The system hands out ports from 32768 up, so ours lie below. They come in blocks, and a device owns a block for as long
as it keeps the block's first port bound.
"""

import random
import socket
from typing import Self

from eulynx_model.errors import BenchError

_BLOCK_SIZE = 16
_FIRST_PORTS = range(20000, 32000, _BLOCK_SIZE)
_ATTEMPTS = 50


class PortBlock:
    def __init__(self, host: str = "127.0.0.1") -> None:
        self.host = host
        for first in random.SystemRandom().sample(_FIRST_PORTS, _ATTEMPTS):
            self._claim = socket.socket()
            self._ports = list(range(first + 1, first + _BLOCK_SIZE))
            try:
                self._claim.bind(("127.0.0.1", first))
                for port in self._ports:
                    _probe(host, port)
            except OSError as error:
                self._claim.close()
                reason = error.strerror
            else:
                return
        raise BenchError(f"found no free ports on {host} between {_FIRST_PORTS[0]} and {_FIRST_PORTS.stop}: {reason}")

    def take(self) -> int:
        """Returns a port that is free for both UDP and TCP."""
        return self._ports.pop(0)

    def address(self) -> str:
        return f"[{self.host}]:{self.take()}" if ":" in self.host else f"{self.host}:{self.take()}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._claim.close()


def _probe(host: str, port: int) -> None:
    for kind in (socket.SOCK_DGRAM, socket.SOCK_STREAM):
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, kind) as probe:
            probe.bind((host, port))
