"""Reads a profile from its TOML file, and writes one."""

import tomllib
from pathlib import Path

import tomli_w
from pydantic import ValidationError

from eulynx_model.errors import UsageError
from eulynx_model.profile import Profile


def load_profile(path: Path) -> Profile:
    """Raises UsageError, naming file and key."""
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return Profile.model_validate(document, context={"folder": path.resolve().parent})
    except ValidationError as error:
        problems = (f"{path}: {'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
        raise UsageError("\n".join(problems)) from None
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: {error}") from None


def dump_profile(profile: Profile) -> str:
    return tomli_w.dumps(profile.model_dump(mode="json", exclude_none=True))
