"""Reference material that lies beside the repository, where there is any."""

from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def shared_file(name):
    path = REPOSITORY.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"the reference material {name} is not beside this repository")
    return path
