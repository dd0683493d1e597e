"""A profile as it may appear in evidence."""

import re

from pydantic import JsonValue

from eulynx_model.profile import Profile
from eulynx_model.profile.rasta import DEFAULT_MD4_KEY, WITHHELD
from eulynx_model.profile.rigs import RigSettings
from eulynx_model.profile.validation import SECRET_KEY

_CREDENTIALS_IN_URL = re.compile(r"(?<=://)[^/@\s]+@")


def without_secrets(profile: Profile) -> Profile:
    """Returns the profile with its keys and passwords withheld.

    Private keys are only ever named by their files. The standard MD4 start words are no secret.
    """
    rasta = profile.rasta
    if rasta.md4_key != DEFAULT_MD4_KEY:
        rasta = rasta.model_copy(update={"md4_key": WITHHELD})
    rigs = tuple(RigSettings.model_validate(_cleaned(_without_arguments(rig))) for rig in profile.rigs)
    smi = profile.smi and profile.smi.model_copy(update={"endpoint": _cleaned(profile.smi.endpoint)})
    load = profile.load and profile.load.model_copy(update={"command": profile.load.command[:1]})
    return profile.model_copy(update={"rasta": rasta, "rigs": rigs, "smi": smi, "load": load})


def _without_arguments(rig: RigSettings) -> JsonValue:
    """Drops the arguments of a rig's outside commands, which may hold a password."""

    def programs(value: JsonValue) -> JsonValue:
        if isinstance(value, dict):
            return {key: child if key.lower() == "sees" else programs(child) for key, child in value.items()}
        return value[:1] if isinstance(value, list) else value

    settings = rig.model_dump(mode="json")
    return programs(settings) if rig.kind.strip().lower() == "command" else settings


def _cleaned(value: JsonValue) -> JsonValue:
    if isinstance(value, dict):
        return {key: WITHHELD if SECRET_KEY.search(key) else _cleaned(child) for key, child in value.items()}
    if isinstance(value, list):
        return [_cleaned(child) for child in value]
    return _CREDENTIALS_IN_URL.sub("", value) if isinstance(value, str) else value
