"""Unpacks a capture as it is read. Wireshark saves with gzip, zstd and LZ4; the first bytes tell which."""

import gzip
import sys
import zlib
from io import BufferedIOBase, BufferedReader
from typing import NamedTuple

_UNPACK = "unpack it first"
_CONVERT = "save it as pcapng with Wireshark or editcap"
_OTHER_FORMATS = {
    b"PK\x03\x04": f"a ZIP archive; {_UNPACK}",
    b"7z\xbc\xaf": f"a 7-Zip archive; {_UNPACK}",
    b"Rar!": f"a RAR archive; {_UNPACK}",
    b"\xfd7zX": f"packed with xz; {_UNPACK}",
    b"BZh": f"packed with bzip2; {_UNPACK}",
    b"\x02\x21\x4c\x18": f"in the legacy format of LZ4; {_UNPACK}",
    b"snoo": f"a snoop file; {_CONVERT}",
    b"GMBU": f"a Network Monitor file; {_CONVERT}",
    b"LOGG": f"a BLF file; {_CONVERT}",
}


class Unpacked(NamedTuple):
    """Reading `file` raises EOFError if it is cut off, and one of `errors` if it is damaged."""

    file: BufferedIOBase
    method: str = ""
    errors: tuple[type[Exception], ...] = ()


def unpacked(raw: BufferedReader) -> Unpacked:
    magic = raw.peek(4)[:4]
    if magic.startswith(b"\x1f\x8b"):
        return Unpacked(gzip.GzipFile(fileobj=raw), "gzip", (gzip.BadGzipFile, zlib.error))
    if magic == b"\x04\x22\x4d\x18":
        import lz4.frame

        return Unpacked(lz4.frame.LZ4FrameFile(raw), "LZ4", (RuntimeError,))
    if magic in (b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"):  # pzstd starts with a frame that readers skip
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd

        return Unpacked(zstd.ZstdFile(raw), "zstd", (zstd.ZstdError,))
    return Unpacked(raw)


def what_else(magic: bytes) -> str:
    """Says what a file is that starts with these bytes and is no capture."""
    known = next((words for start, words in _OTHER_FORMATS.items() if magic.startswith(start)), None)
    return f"it is {known}" if known else f"it starts with {magic.hex(' ')}" if magic else "it is empty"
