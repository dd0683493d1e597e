import functools

import pytest

from support.smi_bench import SmiBench, furnished_profile


@pytest.fixture(scope="session")
def smi_profile(tmp_path_factory):
    """By the name of its configuration."""
    folder = tmp_path_factory.mktemp("smi")
    return functools.cache(functools.partial(furnished_profile, folder))


@pytest.fixture
def bench(smi_profile):
    with SmiBench(smi_profile()) as bench:
        yield bench
