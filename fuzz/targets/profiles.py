"""Profiles: an error names the file, and what loads is the same after it has been written and read again."""

from eulynx_model.errors import UsageError
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.profiles import reference_profile
from fuzz.samples import as_file

_CONFIGURATIONS = ("day-changeable-stepwise-dark", "day-changeable-stepwise-dark-outputs-lamps-two-ipv6-tcp")


def seeds() -> list[bytes]:
    return [dump_profile(reference_profile(configuration)).encode() for configuration in _CONFIGURATIONS]


def check(data: bytes) -> bool:
    path = as_file("profile.toml", data)
    try:
        profile = load_profile(path)
    except UsageError as error:
        assert str(path) in str(error)
        return False
    assert load_profile(as_file("profile.toml", dump_profile(profile).encode())) == profile
    return True
