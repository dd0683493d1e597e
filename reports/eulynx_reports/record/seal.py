"""`SHA256SUMS`: the digest of every file of a bundle, as `sha256sum -c` reads it."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

SUMS = "SHA256SUMS"
SIGNATURE = "SHA256SUMS.sig"
SIGNER = "SHA256SUMS.pub"
EARLIER_SEALS = "earlier-seals"
"""Holds each seal that a later one has replaced, with its signature."""

_LINE = re.compile(rb"(\\?)([0-9a-fA-F]{64}) [ *](.+)")
_ESCAPES = {b"\\": b"\\\\", b"\n": b"\\n", b"\r": b"\\r"}
_UNESCAPES = {escaped: plain for plain, escaped in _ESCAPES.items()}


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_of_pieces(pieces: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


def set_seal_aside(folder: Path) -> Path | None:
    """Moves the seal and its signature out of the way of a new one, and returns where to."""
    if not (folder / SUMS).exists():
        return None
    place = folder / EARLIER_SEALS / digest_of(folder / SUMS)[:16]
    files = [folder / name for name in (SUMS, SIGNATURE, SIGNER) if (folder / name).exists()]
    try:
        place.mkdir(parents=True, exist_ok=True)
        for path in files:
            shutil.copyfile(path, place / path.name)
    except OSError:
        shutil.rmtree(place, ignore_errors=True)  # or the seal, which is still in force, would be broken
        raise
    for path in files:
        path.unlink()
    return place


def format_sums(digests: Mapping[str, str]) -> bytes:
    lines = []
    for name in sorted(digests):
        plain = os.fsencode(name)
        escaped = re.sub(rb"[\\\n\r]", lambda match: _ESCAPES[match[0]], plain)
        lines.append(b"\\" * (escaped != plain) + digests[name].encode() + b"  " + escaped + b"\n")
    return b"".join(lines)


def parse_sums(contents: bytes) -> tuple[dict[str, str], list[str]]:
    """Returns the digest of each name, and what is wrong with the other lines.

    No name is opened because it stands here.
    """
    digests, problems = {}, []
    for number, line in enumerate(contents.splitlines(), 1):
        if not (match := _LINE.fullmatch(line)):
            problems.append(f"line {number} is not a digest and a name")
            continue
        plain = re.sub(rb"\\[\\nr]", lambda escape: _UNESCAPES[escape[0]], match[3]) if match[1] else match[3]
        name = os.fsdecode(plain).removeprefix("./")
        if not {"", ".", ".."}.isdisjoint(name.split("/")):
            problems.append(f"line {number} names {name}, which is no path inside the bundle")
        elif name in digests:
            problems.append(f"line {number} names {name} a second time")
        else:
            digests[name] = match[2].decode().lower()
    return digests, problems
