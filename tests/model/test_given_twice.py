"""A name that a TOML file gives twice is named, with both its lines."""

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.documents import read_toml


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[signal]\naspects = "a.csv"\n[[signal.aspects]]\n', "line 3: signal.aspects: .* `aspects = ...` in line 2"),
        ("[sci]\n[rasta]\n[sci]\n", "line 3: sci: it is given twice, here and in line 1"),
        ("rigs = []\n[[rigs]]\n", "line 2: rigs: .* in line 1"),
    ],
)
def test_a_table_whose_name_is_taken(tmp_path, text, said):
    (tmp_path / "profile.toml").write_text(text)
    with pytest.raises(UsageError, match=said):
        read_toml(tmp_path / "profile.toml")
