"""Sets the suite up when pytest is pointed at this package."""

import pytest

from eulynx_runner.pytest_plugin.plain import set_up


def pytest_configure(config: pytest.Config) -> None:
    set_up(config)
