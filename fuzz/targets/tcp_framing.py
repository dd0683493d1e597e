"""Frames in a byte stream: no byte is lost or invented, however the stream is cut into segments."""

from eulynx_transport.reassembly import Reassembler


def seeds() -> list[bytes]:
    from fuzz.samples import frames

    return [b"".join(frame.data for frame in frames()[:count]) for count in (1, 8)]


def check(data: bytes) -> bool:
    frames, sound = _cut(data, len(data) + 1)
    assert data.startswith(b"".join(frames))
    assert all(int.from_bytes(frame[:2], "little") == len(frame) for frame in frames)
    assert _cut(data, 1) == _cut(data, 2 + sum(data[-1:])) == (frames, sound)
    return sound


def _cut(data: bytes, size: int) -> tuple[list[bytes], bool]:
    reassembler, frames = Reassembler(), []
    try:
        for start in range(0, len(data), size):
            frames += reassembler.feed(data[start : start + size])
    except ValueError:
        return frames, False
    return frames, True
