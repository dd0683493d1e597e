"""The PDI checksum (CSS). The standard says what enters it, and leaves the algorithm open."""

import hashlib
import json

from eulynx_model.profile.signal import Signal


def pdi_checksum(operational_id: str, configuration: Signal, safety_data: bytes = b"") -> bytes:
    """Covers configuration and engineering data (Eu.LS.756, 757), and no address or diagnostic value (Eu.LS.755)."""
    text = json.dumps([operational_id, configuration.model_dump(mode="json", exclude_defaults=True)], sort_keys=True)
    return hashlib.sha256(text.encode() + safety_data).digest()[:16]
