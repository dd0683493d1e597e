"""The size that a chunk's header announces (OPC 10000-6, 7.1.2). asyncua would wait for all of it, up to 4 GB."""

HEADER_BYTES = 8


def oversize(pending: bytes, buffer_bytes: int) -> str | None:
    """Says what is wrong if the chunk that begins with `pending` does not fit the receive buffer."""
    size = int.from_bytes(pending[4:HEADER_BYTES], "little")
    if len(pending) < HEADER_BYTES or size <= buffer_bytes:
        return None
    return f"a header ({pending[:4]!r}) announces {size} bytes, but the receive buffer holds {buffer_bytes}"
