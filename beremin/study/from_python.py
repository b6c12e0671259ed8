"""From Python or from a Code_Aster job: running a command file, and reporting on calls."""

import linecache
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from types import FrameType

import numpy as np

from beremin import workspace
from beremin.commands.registry import Call, recorded_calls
from beremin.file_kinds import check_summary
from beremin.runs import Checked, Comparison, Executed, Run
from beremin.study.runner import RunOptions, check_readings, run_file
from beremin.study.suite import find_suite
from catalogs.concepts.concept import Concept
from catalogs.concepts.material import MaterialField
from catalogs.floating_point import traps_lifted
from catalogs.journal import announce
from fe_results.result import Result


def run_study(path: str | os.PathLike[str], /, **parameters: object) -> dict[str, Concept]:
    """Run a command file, write its outputs, and return what it has made, by name.

    Of a sweep, the stacked tables are returned. A refusal is raised, and a doubt is a
    `BereminWarning`. A TEST_TABLE prints OK or NOOK.

    Parameters
    ----------
    path : the command file.
    parameters : values in place of those of its DEFI_PARAMETRE, as with --set. A list is swept.
    """
    settings = {
        name: [str(one) for one in np.atleast_1d(np.array(value, dtype=object))]
        for name, value in parameters.items()
    }
    with traps_lifted(), workspace.one_run() as files:
        find_suite([Path(path)], settings)
        run = run_file(Path(path), RunOptions(settings, show_tables=False))
        for command in run.commands:
            announce(command.doubts, callers=1)
        if run.refusal:
            raise run.refusal
        files.commit()
    return {one.product.name: one.product for one in run.commands if one.product is not None}


def report_to(path: str | os.PathLike[str]) -> AbstractContextManager[None]:
    """Write the HTML report of the commands in a ``with`` block, as ``--report`` does.

    A block that ends in an exception leaves no report.

    Parameters
    ----------
    path : the HTML file to write. An earlier report is replaced, and no other file.
    """
    return _reporting(os.fspath(path), sys._getframe(1))


@contextmanager
def _reporting(path: str, caller: FrameType) -> Iterator[None]:
    files, calls = workspace.current(), list[Call]()
    target = files.path(path)
    files.check_output(target)
    check_summary(target, "report")
    token = recorded_calls.set(calls)
    try:
        yield
    finally:
        recorded_calls.reset(token)
    with traps_lifted():
        from beremin.presentation.report.page import article_of, build_report

        script = caller.f_code.co_filename
        # Code_Aster runs a copy of the command file, under a longer name.
        run = Run(
            Path(script.removesuffix(".changed.py")), text="".join(linecache.getlines(script))
        )
        run.inputs, run.units = [one for one in files.inputs if one.is_file()], files.units
        _add_calls(run, calls, caller.f_locals)
        check_readings(run)
        files.write_text(target, build_report([article_of(run)], run.path.name))


def _concepts_in(value: object) -> Iterator[Concept]:
    """The concepts among some keywords, with the materials of a material field."""
    if isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _concepts_in(item)
    elif isinstance(value, Concept):
        yield value
        if isinstance(value, MaterialField):
            yield from (assignment.material for assignment in value.assignments)


def _add_calls(run: Run, calls: Sequence[Call], variables: Mapping[str, object]) -> None:
    """Concepts take the names of the caller's variables. Each result is shown, wherever made."""
    names = {id(value): name for name, value in variables.items()}
    shown = {one.product.source.label for one in calls if isinstance(one.product, Result)}
    for call in calls:
        for given in _concepts_in(call.keywords):
            given.name = given.name or names.get(id(given), "")
            if isinstance(given, Result) and given.source.label not in shown:
                shown.add(given.source.label)
                run.commands.append(Executed("LIRE_RESU", call.line, call.keywords, given))
        product = call.product if isinstance(call.product, Concept) else None
        if product is not None and not product.name:
            product.name = names.get(id(product), f"{call.command}_{call.line}")
        if isinstance(call.product, Comparison):
            run.verdicts.append(
                Checked(call.line, "", f"line {call.line}", call.product, call.product.report)
            )
        run.commands.append(Executed(call.command, call.line, call.keywords, product, call.doubts))
