"""Which tool this is: its version, and a hash of the code and features that are really installed."""

import hashlib
import re
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from eulynx_model.record import Manifest
from eulynx_model.text import as_utf8

_PACKAGES = (
    "codecs",
    "conformance",
    "features",
    "fixtures",
    "generation",
    "model",
    "oracle",
    "reference",
    "reports",
    "runner",
    "selftest",
    "steps",
    "transport",
)
_LITTER = re.compile(r"__pycache__|\..*|.*~|Thumbs\.db|desktop\.ini")


def tool_version() -> str:
    return version("eulynx-conformance")


@cache
def tool_hash() -> str:
    """Hashes the code alike on every system: without its line ends, and the files that editors and desktops leave."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        spec = find_spec(f"eulynx_{package}")
        assert spec and spec.origin
        root = Path(spec.origin).parent
        for parts in sorted(path.relative_to(root.parent).parts for path in root.rglob("*") if path.is_file()):
            if not any(map(_LITTER.fullmatch, parts)):
                content = hashlib.sha256(root.parent.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n")).hexdigest()
                digest.update(f"{content}  {'/'.join(parts)}\n".encode())
    return digest.hexdigest()


def new_manifest(argv: Sequence[str], **contents: Any) -> Manifest:
    return Manifest(
        id=str(uuid.uuid4()),
        tool_version=tool_version(),
        tool_hash=tool_hash(),
        command=("eulynx-conformance", *map(as_utf8, argv)),
        started=datetime.now(UTC),
        **contents,
    )
