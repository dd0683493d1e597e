"""A profile that extends another."""

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.loading import dump_profile, load_profile
from eulynx_reference.profiles import reference_profile
from support.playing import DEFAULT


@pytest.fixture
def heir(tmp_path):
    (tmp_path / "base").mkdir()
    base = dump_profile(reference_profile(f"{DEFAULT}-mdm-tls")) + '[load]\nby = "command"\ncommand = ["./load"]\n'
    (tmp_path / "base/day.toml").write_text(base)

    def write(text, extends="base/day.toml", name="heir.toml"):
        (tmp_path / name).write_text(f'extends = "{extends}"\n{text}')
        return tmp_path / name

    return write


def test_it_changes_only_what_it_names_and_the_files_of_the_base_stay_where_they_are(heir, tmp_path):
    base = load_profile(tmp_path / "base/day.toml")
    heir('configuration = "night"\n[Signal]\nDefault-Luminosity = "night"\n')
    night = load_profile(heir('[rasta.tls]\nkey = "own.pem"\n', "heir.toml", "third.toml"))
    tls = base.rasta.tls.model_copy(update={"key": tmp_path.resolve() / "own.pem"})
    signal = base.signal.model_dump() | {"default_luminosity": "night"}
    assert night.model_dump() == base.model_dump() | {
        "configuration": "night",
        "signal": signal,
        "rasta": base.rasta.model_copy(update={"tls": tls}).model_dump(),
    }
    assert night.load.folder == night.rasta.tls.certificate.parent == tmp_path.resolve() / "base"


def test_a_list_replaces_and_without_leaves_out(heir):
    profile = load_profile(heir('without = ["smi", "rasta.tls"]\nrigs = []\nrasta.transport = "udp"\n'))
    assert (profile.smi, profile.rasta.tls, profile.rigs) == (None, None, ())


@pytest.mark.parametrize(
    ("text", "extends", "message"),
    [
        ("", "heir.toml", "extends: heir.toml leads back to this profile"),
        ("", "absent.toml", r"heir.toml: extends: .*absent.toml: there is no such file"),
        ("", "", "extends: must be a file's name"),
        ('without = ["smj"]', "base/day.toml", "without: it inherits no 'smj'; did you mean smi"),
        ('without = "smi"', "base/day.toml", "without: must be a list"),
        ("limits.boot_s = -1", "base/day.toml", r"(?s)limits.boot_s: .*comes from .*day.toml"),
    ],
)
def test_what_is_wrong_is_named(heir, text, extends, message):
    with pytest.raises(UsageError, match=message):
        load_profile(heir(text, extends))
