"""From the addresses of a profile to sockets, and back."""

import asyncio
import socket
from typing import Any, NamedTuple

from eulynx_model.errors import BenchError
from eulynx_model.profile.values import split_address
from eulynx_transport.carrier import Route
from eulynx_transport.system import allow_rebinding


class SocketRoute(NamedTuple):
    family: socket.AddressFamily
    local: tuple[Any, ...]
    remote: tuple[Any, ...]


def format_address(address: tuple[Any, ...]) -> str:
    host, port = address[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


async def resolve(route: Route) -> SocketRoute:
    """Looks up both addresses of a route.

    Raises BenchError. Where names allow both, IPv4 is taken, so that both ends choose alike.
    """
    local, remote = await _look_up(route.local), await _look_up(route.remote)
    for family in (socket.AF_INET, socket.AF_INET6):
        if family in local and family in remote:
            return SocketRoute(family, local[family], remote[family])
    raise BenchError(f"{route.local} and {route.remote} must both be IPv4 or both be IPv6")


def bound_socket(route: SocketRoute, kind: socket.SocketKind) -> socket.socket:
    """Binds a socket to the route's local address. Raises BenchError."""
    sock = None
    try:
        sock = socket.socket(route.family, kind)
        if kind == socket.SOCK_STREAM:
            allow_rebinding(sock)
        sock.setblocking(False)
        sock.bind(route.local)
    except OSError as error:
        if sock:
            sock.close()
        raise BenchError(
            f"cannot use the local address {format_address(route.local)}: {error.strerror}; "
            "it must be an address of this machine, with a port that no other program holds"
        ) from None
    return sock


async def _look_up(address: str) -> dict[socket.AddressFamily, tuple[Any, ...]]:
    host, port = split_address(address)
    try:
        try:
            found = socket.getaddrinfo(host, port, flags=socket.AI_NUMERICHOST)
        except socket.gaierror:
            found = await asyncio.get_running_loop().getaddrinfo(host, port)
    except (OSError, UnicodeError) as error:
        raise BenchError(f"cannot resolve {address}: {error}") from None
    return {family: where for family, _, _, _, where in reversed(found)}
