"""The profiles of one campaign, checked against each other."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eulynx_fixtures.prompt import tell
from eulynx_fixtures.rigs.kinds import make_rigs
from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile
from eulynx_model.profile.loading import load_profile

_MOST_SLIPS = 20
_OF_THE_BENCH: Any = {
    "laboratory": True,
    "device": {"serial"},
    "rasta": {"channels", "tls", "md4_key"},
    "rigs": True,
    "load": True,
    "logs": True,
    "smi": {
        "endpoint": True,
        "listen": True,
        "security": True,
        "items": {"__all__": {version: {"file"} for version in ("baseline", "different", "slow")}},
    },
}
"""What may differ between identical benches."""


def load_profiles(paths: Sequence[Path]) -> list[Profile]:
    """Loads the profiles of a run. Profiles that share a `configuration` are identical benches. Raises UsageError."""
    benches: list[Profile] = []
    for path in paths:
        slips: list[str] = []
        profile = load_profile(path, slips.append)
        for slip in slips[:_MOST_SLIPS] + [f"{path}: and {len(slips) - _MOST_SLIPS} more"] * (len(slips) > _MOST_SLIPS):
            tell(f"warning: {slip}")
        try:
            make_rigs(profile)
        except UsageError as error:
            raise UsageError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None
        for other_path, other in zip(paths, benches, strict=False):
            if other.kind != profile.kind:
                raise UsageError(f"{other_path} and {path} cannot be in one run: {unlike(other, profile)}")
            if other.configuration == profile.configuration and (keys := differences(other, profile)):
                raise UsageError(
                    f"{other_path} and {path} both have configuration = {profile.configuration!r} but differ in "
                    f"{', '.join(keys)}; give each its own name"
                )
        benches.append(profile)
    return benches


def one_of_each(benches: Sequence[Profile]) -> list[Profile]:
    return list({profile.configuration: profile for profile in reversed(benches)}.values())[::-1]


def differences(first: Profile, second: Profile) -> list[str]:
    """Returns the sections in which they describe different tests, wherever each is plugged in."""
    one, other = (profile.model_dump(mode="json", exclude=_OF_THE_BENCH) for profile in (first, second))
    return [section for section in one if one[section] != other[section]]


def unlike(ours: Profile, theirs: Profile) -> str | None:
    """Says why two profiles cannot be of one device.

    Several benches hold several units, so serial numbers may differ. The report lists them all.
    """
    if ours.kind != theirs.kind:
        return f"they are of different devices (kind {ours.kind!r} and {theirs.kind!r})"
    for key in ("manufacturer", "product", "firmware", "reference"):
        if (one := getattr(ours.device, key)) != (other := getattr(theirs.device, key)):
            return (
                f"they are of different {'firmware' if key == 'firmware' else 'devices'} ({key} {one!r} and {other!r})"
            )
    if ours.configuration == theirs.configuration:
        sections = differences(ours, theirs) or ["rasta.md4_key"] * (ours.rasta.md4_key != theirs.rasta.md4_key)
        if sections:
            return f"their profiles for {ours.configuration!r} differ in {', '.join(sections)}"
    elif not ours.device.product and ours.sci.technical_id != theirs.sci.technical_id:
        return "their technical identifiers differ, and no product under [device] says that they are of one device"
    return None
