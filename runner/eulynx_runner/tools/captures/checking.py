"""Reads a capture once: each packet is copied into the bundle and judged."""

import gc
import shutil
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from eulynx_codecs.captures import CapturedPacket, CaptureError, CaptureFile
from eulynx_codecs.captures.wrappers import WRAPPED
from eulynx_codecs.md4 import StartWords
from eulynx_codecs.pcapng import PcapngWriter
from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import WITHHELD
from eulynx_model.profile.secrets import without_secrets
from eulynx_model.record import CaptureSource
from eulynx_model.verdicts import Verdicts
from eulynx_oracle.captures import Examination, examine
from eulynx_reports.bundle import write_bundle
from eulynx_reports.record.folder import JOURNALS, TRAFFIC, append_attempts, claim, write_manifest
from eulynx_reports.record.seal import digest_of
from eulynx_runner.identity import new_manifest

_KEY_OPTION = "--md4-key"
_ADVICE = {
    "tls": "some of it is TLS, which hides RaSTA: capture behind the TLS endpoint, or over UDP; with the device's "
    "--profile, its TCP and IP are judged",
    "truncated": "some packets are cut short: capture with a larger snap length",
    "fragment": "some packets are IP fragments whose rest is missing: a capture filter on ports drops it",
}


def check_capture(
    path: Path, profile: Profile | None, key: StartWords | None, out: Path, argv: Sequence[str] = ()
) -> tuple[CaptureSource, Verdicts]:
    """Judges a capture, and writes the bundle.

    Raises UsageError if nothing can be judged, and then leaves `out` as it was.
    """
    began = time.monotonic()
    _require_file(path)
    manifest = new_manifest(_without_key(argv), kind="check", profiles={}, entries=())
    existed = out.exists()
    claim(out)
    try:
        source, examination = _read(path, profile, key, out / TRAFFIC)
        _require_subject(path, source, examination, profile)
    except BaseException:
        (out / TRAFFIC).unlink(missing_ok=True)
        shutil.rmtree(out / JOURNALS if existed else out, ignore_errors=True)
        raise
    append_attempts(out, examination.attempts)
    contents = {
        "profiles": {name: without_secrets(used) for name, used in examination.profiles.items()},
        "entries": examination.entries,
        "connections": examination.connections,
        "capture": source,
        "finished": datetime.now(UTC),
        "wall_s": time.monotonic() - began,
    }
    write_manifest(out, manifest.model_copy(update=contents))
    return source, write_bundle(out)


def _require_file(path: Path) -> None:
    try:
        if path.exists() and not path.is_file():
            raise UsageError(f"{path} is not a file; give one pcap or pcapng file")
        path.open("rb").close()
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None


def _read(path: Path, profile: Profile | None, key: StartWords | None, copy: Path) -> tuple[CaptureSource, Examination]:
    capture = CaptureFile(path)
    gc.freeze()  # or the collector walks through all our modules again and again
    try:
        with copy.open("wb", buffering=2**20) as file:
            examination = examine(_copied(capture, file), profile, key)
    except CaptureError as error:
        raise UsageError(f"{path}: {error}") from None
    finally:
        gc.unfreeze()
    source = CaptureSource(
        name=path.name.encode(errors="replace").decode(),
        sha256=digest_of(path),
        copy_sha256=digest_of(copy),
        packets=capture.packets,
        cut_off=capture.cut_off,
        skipped=dict(examination.skipped),
    )
    return source, examination


def _copied(capture: CaptureFile, file: BinaryIO) -> Iterator[CapturedPacket]:
    """Copies the packets as they are read.

    All packets are kept, so that each has the same number as in the original.
    """
    writer = PcapngWriter(file)
    for packet in capture:
        writer.copy(packet.time_ns, packet.link_type, packet.data, packet.comment)
        yield packet


def _require_subject(path: Path, source: CaptureSource, examination: Examination, profile: Profile | None) -> None:
    if not examination.connections:
        advice = "".join(f"; {text}" for cause, text in _ADVICE.items() if source.skipped.get(cause))
        if wrappers := [cause.removeprefix(WRAPPED) for cause in source.skipped if cause.startswith(WRAPPED)]:
            advice += f"; some packets are wrapped in what cannot be read ({', '.join(wrappers)}): capture outside it"
        raise UsageError(f"{path}: no RaSTA was found in its {source.packets} packets{advice}")
    if profile and not examination.profiles:
        found = ", ".join(str(connection["name"]) for connection in examination.connections[:8])
        raise UsageError(
            f"{path} has no connection between the profile's RaSTA IDs, {profile.rasta.interlocking_id:#x} and "
            f"{profile.rasta.device_id:#x}, only {found}; set interlocking_id and device_id under [rasta]"
        )


def _without_key(argv: Sequence[str]) -> list[str]:
    """Returns the command line as it may appear in evidence. argparse takes any start of an option's name."""

    words, is_key = [], False
    for word in argv:
        name, equals, _ = word.partition("=")
        names_key = len(name) > 2 and _KEY_OPTION.startswith(name)
        words.append(WITHHELD if is_key else f"{name}={WITHHELD}" if names_key and equals else word)
        is_key = names_key and not equals
    return words
