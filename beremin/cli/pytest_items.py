"""``pytest --beremin``: a suite's studies as files, and each TEST_TABLE as an item."""

import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

from beremin import workspace
from beremin.runs import Run
from beremin.study.runner import RunOptions, run_file
from beremin.study.study import names_of_tests
from beremin.study.suite import Outline, find_suite
from catalogs.errors import BereminError, BereminWarning

_SUITE = pytest.StashKey[dict[str, Outline]]()


def pytest_sessionstart(session: pytest.Session) -> None:
    """Find the suite, as beremin run does."""
    config, suite = session.config, []
    given = (config.invocation_params.dir / name.partition("::")[0] for name in config.args)
    paths = [one for one in given if one.suffix in (".yaml", ".yml") or any(one.rglob("*.y*ml"))]
    try:
        suite = find_suite(paths, {}) if paths else []
    except BereminError as error:
        raise pytest.UsageError(str(error)) from None
    config.stash[_SUITE] = {os.path.realpath(one.path): one for one in suite}


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    """Each study of the suite."""
    is_study = os.path.realpath(file_path) in parent.config.stash[_SUITE]
    return StudyFile.from_parent(parent, path=file_path) if is_study else None


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """A study comes after those whose output it reads."""
    ranks = {path: rank for rank, path in enumerate(config.stash[_SUITE])}
    items.sort(key=lambda item: ranks.get(os.path.realpath(item.path), -1))


class StudyFile(pytest.File):
    """A study, which runs once, for the first of its items."""

    def collect(self) -> Iterator[pytest.Item]:
        entries = self.config.stash[_SUITE][os.path.realpath(self.path)].entries
        for position, name in (names_of_tests(entries) or {-1: "runs to its end"}).items():
            yield TableTest.from_parent(self, name=name, position=position)

    @cached_property
    def run(self) -> Run:
        """What came of it. Its outputs are written, unless it was refused."""
        with workspace.one_run() as files:
            run = run_file(self.path, RunOptions(show_tables=False))
            if not run.refusal:
                files.commit()
        for warning in run.warnings:
            self.warn(BereminWarning(warning))
        return run

    def teardown(self) -> None:
        """Let go of the results."""
        if "run" in vars(self):
            self.run.commands.clear()


class TableTest(pytest.Item):
    """The TEST_TABLE at a `position` of its study."""

    def __init__(self, *, position: int, **others: Any) -> None:
        super().__init__(**others)
        self._position = position

    def runtest(self) -> None:
        assert isinstance(self.parent, StudyFile)
        run = self.parent.run
        own = [one for one in run.verdicts if one.position == self._position]
        if not all(own):
            pytest.fail("\n".join(one.report for one in own if not one), pytrace=False)
        # A refusal fails the tests that it kept from running, or else the last one.
        is_told = any(one.comparison is None for one in run.verdicts)
        is_last = not run.verdicts or run.verdicts[-1].position == self._position
        if run.refusal and (not own or (is_last and not is_told)):
            pytest.fail(str(run.refusal), pytrace=False)

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, self.name
