import shutil

import pytest

from eulynx_runner.cli import main
from support.records import FAULT, record, write_record


@pytest.fixture(scope="session")
def good():
    return record()


@pytest.fixture(scope="session")
def bad():
    return record(faults=[FAULT])


@pytest.fixture(scope="session")
def passing(good, tmp_path_factory):
    return write_record(tmp_path_factory.mktemp("passing"), *good)


@pytest.fixture(scope="session")
def failing(bad, tmp_path_factory):
    return write_record(tmp_path_factory.mktemp("failing"), *bad)


@pytest.fixture
def copy(failing, tmp_path):
    """Of the failing bundle, to be changed."""
    return shutil.copytree(failing, tmp_path / "copy")


@pytest.fixture
def command(capsys, monkeypatch):
    """Returns the exit status, and all that was printed."""
    monkeypatch.setenv("EULYNX_DEBUG", "1")

    def run(*words):
        status = main([str(word) for word in words])
        return status, "".join(capsys.readouterr())

    return run
