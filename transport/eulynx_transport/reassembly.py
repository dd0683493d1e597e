"""From a byte stream back to frames."""

from collections.abc import Iterator

from eulynx_codecs.rasta_layout import SMALLEST_FRAME


class Reassembler:
    """Cuts a stream into frames by their length fields. It never holds more than one frame's 64 KiB for long."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[bytes]:
        """Yields the frames that this data completes.

        Raises ValueError at a length that no frame has: nothing after it can be trusted.
        """
        self._buffer += data
        while len(self._buffer) >= 2:
            length = int.from_bytes(self._buffer[:2], "little")
            if length < SMALLEST_FRAME:
                raise ValueError(f"the stream holds no RaSTA: a frame gives its length as {length}")
            if len(self._buffer) < length:
                return
            frame = bytes(self._buffer[:length])
            del self._buffer[:length]
            yield frame
