"""Serves any `RigBackend` over the HTTP rig protocol, on loopback."""

import asyncio
import socket
from collections.abc import Awaitable, Callable

from aiohttp import web
from pydantic import ValidationError

from eulynx_model.errors import BenchError
from eulynx_model.rig import Mark, Observation, RigBackend, RigRequest

MAX_REQUEST_BYTES = 4096
MAX_BACKLOG = 10_000
"""Messages that a stream may fall behind. Then it ends, since a stream must never have a gap."""


class RigServer:
    def __init__(self, backend: RigBackend, load: Callable[[int], Awaitable[None]] | None = None) -> None:
        """`load` is no part of the rig protocol: it loads a configuration into the device that the rig hosts."""
        self._backend, self._load = backend, load
        self._streams: set[asyncio.Queue[bytes]] = set()
        application = web.Application(client_max_size=MAX_REQUEST_BYTES)
        application.router.add_get("/info", self._info)
        application.router.add_get("/time", self._time)
        application.router.add_post("/actions", self._act)
        application.router.add_get("/observations", self._observations, allow_head=False)
        application.router.add_post(r"/configurations/{number:\d{1,6}}", self._configure)
        self._runner = web.AppRunner(application, access_log=None, handler_cancellation=True, shutdown_timeout=1)

    async def start(self, port: int = 0) -> int:
        """Listens on 127.0.0.1, by default on a free port. Returns the port."""
        listener = socket.create_server(("127.0.0.1", port))
        await self._runner.setup()
        await web.SockSite(self._runner, listener).start()
        return int(listener.getsockname()[1])

    async def stop(self) -> None:
        for stream in self._streams:
            stream.put_nowait(b"")
        await self._runner.cleanup()

    async def _info(self, request: web.Request) -> web.Response:
        return web.json_response(text=self._backend.info().model_dump_json())

    async def _time(self, request: web.Request) -> web.Response:
        return web.json_response({"time": self._backend.now()})

    async def _act(self, request: web.Request) -> web.Response:
        try:
            done = self._backend.act(RigRequest.model_validate_json(await request.read()))
        except web.HTTPRequestEntityTooLarge:
            return _refusal(f"a request has at most {MAX_REQUEST_BYTES} bytes")
        except ValidationError as error:
            problems = (": ".join([*map(str, problem["loc"]), problem["msg"]]) for problem in error.errors())
            return _refusal("; ".join(problems))
        except ValueError as error:
            return _refusal(str(error))
        return web.json_response(text=done.model_dump_json())

    async def _configure(self, request: web.Request) -> web.Response:
        if self._load is None:
            return _refusal("this rig loads no configuration")
        try:
            await asyncio.shield(self._load(int(request.match_info["number"])))
        except (ValueError, BenchError) as error:
            return _refusal(str(error))
        return web.json_response({})

    async def _observations(self, request: web.Request) -> web.StreamResponse:
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson", "Cache-Control": "no-store"})
        await response.prepare(request)
        lines: asyncio.Queue[bytes] = asyncio.Queue()

        def enqueue(message: Observation | Mark) -> None:
            if lines not in self._streams:
                return
            if lines.qsize() < MAX_BACKLOG:
                lines.put_nowait(message.model_dump_json().encode() + b"\n")
            else:
                self._streams.remove(lines)
                lines.put_nowait(b"")

        self._streams.add(lines)
        unsubscribe = self._backend.subscribe(enqueue)
        try:
            while line := await lines.get():
                await response.write(line)
        except ConnectionError:
            pass  # The tester has gone.
        finally:
            unsubscribe()
            self._streams.discard(lines)
        return response


def _refusal(text: str) -> web.Response:
    return web.json_response({"error": text}, status=400)
