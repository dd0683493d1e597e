"""Judges the capture in a bundle again, with nothing but the bundle."""

from pathlib import Path
from typing import cast

from eulynx_codecs.captures import CaptureFile
from eulynx_codecs.md4 import StartWords
from eulynx_model.record import Manifest
from eulynx_oracle.captures.codes import KeyFit
from eulynx_oracle.captures.judging import Examination, examine


def examine_again(capture: Path, manifest: Manifest, key: StartWords | None = None) -> Examination | None:
    """Judges a bundle's capture again. Raises CaptureError or OSError.

    A project's key is never in the evidence, so without `key` the safety codes made with it are taken as the manifest
    has them. None if some of those were wrong: only the key can tell which.
    """
    profile = next(iter(manifest.profiles.values()), None)
    if key:
        return examine(CaptureFile(capture), profile, key)
    fits: dict[str, KeyFit] = {}
    for connection in manifest.connections:
        if connection["md4_key"] != "default":
            if connection["safety_codes_wrong"]:
                return None
            fits[str(connection["name"])] = cast(KeyFit, connection["md4_key"])
    return examine(CaptureFile(capture), profile, fits)
