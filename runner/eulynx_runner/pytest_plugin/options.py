"""The options of the suite under plain pytest. Every pytest run loads this module, so it imports little."""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("eulynx", "EULYNX conformance (your own features, or --pyargs eulynx_runner.suite)")
    group.addoption(
        "--eulynx-profile", metavar="FILE", help="the device's profile (the suite's default: the reference device)"
    )
    group.addoption(
        "--eulynx-select", metavar="TEXT", action="append", default=[], help="as `run --select`, in the suite"
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("--eulynx-profile"):
        from eulynx_runner.pytest_plugin.plain import set_up

        set_up(config)
