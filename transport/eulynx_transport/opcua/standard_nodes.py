"""OPC UA's own nodes, which take a server seconds to build."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from asyncua import Server
from asyncua.server.address_space import AddressSpace, NodeManagementService

_built_ahead: list[AddressSpace] = []


def build_ahead() -> None:
    """Builds the nodes for this process's next server. Each process that it forks inherits a copy of its own."""
    from asyncua.server.standard_address_space.standard_address_space import fill_address_space

    if not _built_ahead:
        space = AddressSpace()
        with _uncollected():
            fill_address_space(NodeManagementService(space))  # type: ignore[no-untyped-call]
        _built_ahead.append(space)


async def load_into(server: Server) -> None:
    async def take_over(shelf_file: object = None) -> None:
        vars(server.iserver.aspace).update(vars(_built_ahead.pop()))

    if _built_ahead:
        server.iserver.load_standard_address_space = take_over  # type: ignore[method-assign]
    with _uncollected():
        await server.init()


@contextmanager
def _uncollected() -> Iterator[None]:
    """The collector would double the time of building, and then stall the loop whenever it visits these nodes."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        if collecting:
            gc.enable()
