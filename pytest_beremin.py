"""The pytest plugin. It imports nothing of beremin unless pytest is given --beremin."""

from typing import Any


def pytest_addoption(parser: Any) -> None:
    """Declare the flag."""
    parser.addoption("--beremin", action="store_true", help="collect beremin's command files")


def pytest_configure(config: Any) -> None:
    """With the flag, load the collector."""
    if config.getoption("beremin"):
        config.pluginmanager.import_plugin("beremin.cli.pytest_items")
