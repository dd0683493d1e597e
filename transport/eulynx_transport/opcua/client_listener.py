"""The client's side of reverse connect (OPC 10000-6, 7.1.3): a port on which servers call."""

import asyncio
import socket
from collections.abc import Callable
from dataclasses import dataclass

from eulynx_model.errors import BenchError
from eulynx_transport.opcua.reverse_hello import ReverseHello, ReverseHelloError, read_reverse_hello

HELLO_S = 5.0
MOST_WAITING = 16
_AFTER_ERROR_S = 0.1


@dataclass(frozen=True)
class Call:
    """A server's call.

    Who called is proved only by the secure channel. The URL that a caller names is never dialled.
    """

    connection: socket.socket
    hello: ReverseHello
    caller: str


class Listener:
    """Accepts calls. It passes each to `on_call`, and any other caller to `on_noise`. Raises BenchError."""

    def __init__(
        self, host: str, port: int, on_call: Callable[[Call], None], on_noise: Callable[[str, str], None]
    ) -> None:
        try:
            self._socket = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as error:
            raise BenchError(f"cannot listen on {host} port {port}: {error.strerror}; check smi.listen") from None
        self._socket.setblocking(False)
        self._on_call, self._on_noise = on_call, on_noise
        self._calls: list[Call] = []
        self._tasks = {asyncio.create_task(self._accept())}

    @property
    def has_call(self) -> bool:
        return bool(self._calls)

    def take(self) -> Call | None:
        """Returns the newest call, whose socket is then the taker's."""
        return self._calls.pop() if self._calls else None

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks)
        self._socket.close()
        while call := self.take():
            call.connection.close()

    async def _accept(self) -> None:
        while True:
            try:
                connection, address = await asyncio.get_running_loop().sock_accept(self._socket)
            except OSError:
                await asyncio.sleep(_AFTER_ERROR_S)
                continue
            self._tasks = {task for task in self._tasks if not task.done()}
            if len(self._tasks) > MOST_WAITING:
                connection.close()
            else:
                self._tasks.add(asyncio.create_task(self._read_hello(connection, f"{address[0]}:{address[1]}")))

    async def _read_hello(self, connection: socket.socket, caller: str) -> None:
        try:
            async with asyncio.timeout(HELLO_S):
                call = Call(connection, await read_reverse_hello(connection), caller)
        except (ReverseHelloError, OSError) as error:
            connection.close()
            self._on_noise(caller, str(error) or f"no ReverseHello came in {HELLO_S:g} s")
            return
        except asyncio.CancelledError:
            connection.close()
            raise
        self._calls.append(call)
        if len(self._calls) > MOST_WAITING:
            self._calls.pop(0).connection.close()
        self._on_call(call)
