"""The options of the suite under plain pytest. Every pytest run loads this module, so it imports little."""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("eulynx", "EULYNX conformance (pytest --pyargs eulynx_runner.suite)")
    group.addoption("--eulynx-profile", metavar="FILE", help="the device's profile (default: the reference device)")
    group.addoption("--eulynx-select", metavar="TEXT", action="append", default=[], help="as `run --select`")
