"""Sets the suite up when pytest is pointed at this package."""

import pytest

from eulynx_model.errors import UsageError
from eulynx_runner.plain_pytest import set_up


def pytest_configure(config: pytest.Config) -> None:
    try:
        set_up(config)
    except UsageError as error:
        raise pytest.UsageError(str(error)) from None
