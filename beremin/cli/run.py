"""``beremin run`` and ``beremin check``."""

import io
import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from functools import partial
from itertools import groupby
from pathlib import Path

from beremin import workspace
from beremin.cli import summary, terminal
from beremin.cli.summary import Outcome
from beremin.file_kinds import check_summary
from beremin.study.runner import RunOptions, check_readings, run_file
from beremin.study.study import load
from beremin.study.suite import Outline, find_suite, writers_first
from beremin.tables.writing import json_members, json_object
from catalogs.errors import BereminError
from catalogs.journal import log

_WORTH_SAYING = re.compile(r"(?m)^(?:(?:warning:|NOOK|updated|left) .*\n|error: .*\n(?:  .*\n)?)")


def _settings(options: Namespace) -> dict[str, list[str]]:
    """The values of each --set."""
    settings = {}
    for one in options.set or ():
        name, sign, values = map(str.strip, one.partition("="))
        if not (name and sign and values) or name in settings:
            cure = "Write NAME=VALUE once for each name, or NAME=1,2,3 for a sweep."
            raise BereminError(f"--set {one} is not a new name with its values.", cure)
        settings[name] = [value.strip() for value in values.strip("[]").split(",")]
    return settings


def check_command(options: Namespace) -> int:
    """Validate each file."""
    status, settings = 0, _settings(options)
    for path in (one.path for one in find_suite(options.studies, settings)):
        try:
            with workspace.one_run():
                print(f"{path}: {len(load(path, settings).entries)} commands, no mistake found")
        except BereminError as error:
            terminal.show_refusal(error)
            status = 2
    return status


def run_command(options: Namespace) -> int:
    """Run each file, then write what sums them up. The status is the worst of theirs."""
    if options.update and options.set:
        cause = "--update does not go with --set: the values would not be those of the files."
        raise BereminError(cause, "Change the parameter in its file, and then update.")
    if options.jobs < 1:
        raise BereminError(f"-j is {options.jobs}.", "Give the number of studies to run at once.")
    suite = find_suite(options.studies, _settings(options), options.keep)
    options.is_suite = [one.path for one in suite] != options.studies[:1] or bool(
        options.studies[1:]
    )
    with workspace.one_run() as overall:
        overall.remember(one.path for one in suite)
        for kind, target in {"report": options.report, "JUnit summary": options.junit}.items():
            if target:
                overall.check_output(target)
                check_summary(target, kind)
        with redirect_stdout(sys.stderr if options.json else sys.stdout):
            outcomes = []
            for outcome in _outcomes(suite, options, overall):
                _replay(outcome, options.quiet)
                overall.remember(outcome.inputs)
                outcomes.append(outcome)
            print(summary.as_text(outcomes, options.is_suite), end="")
        status = max(one.status for one in outcomes)
        if options.junit:
            overall.write_text(options.junit, summary.as_junit(outcomes))
        if options.report and status < 2:
            from beremin.presentation.report.page import build_report

            overall.write_text(
                options.report,
                build_report([one.article for one in outcomes], outcomes[0].path.name),
            )
        if options.json and any(one.status < 2 for one in outcomes):
            print(json_object(member for one in outcomes for member in one.tables))
        overall.commit()
    return status


def _outcomes(
    suite: Sequence[Outline], options: Namespace, overall: workspace.Workspace
) -> Iterator[Outcome]:
    if options.jobs > 1 and suite[1:]:
        from beremin.cli.parallel import in_processes

        yield from in_processes(partial(_run_apart, options), writers_first(suite), options.jobs)
        return
    for one in suite:
        with ExitStack() as stack:
            printed = stack.enter_context(_captured()) if options.quiet else []
            outcome = _run_one(one.path, options, overall)
        outcome.printed = printed
        yield outcome


def _run_apart(options: Namespace, path: Path, protected: Sequence[str]) -> Outcome:
    """In a process of its own, which writes the study's outputs as soon as it has ended."""
    log.handlers.clear()
    with _captured() as printed, terminal.attached(), workspace.one_run() as own:
        own.remember(map(Path, protected))
        outcome = _run_one(path, options, own)
        own.commit()
    outcome.printed = printed
    return outcome


def _run_one(path: Path, options: Namespace, overall: workspace.Workspace) -> Outcome:
    """A refused study leaves none of its outputs. Those of the others wait for the report."""
    overall.place()
    if options.is_suite:
        log.info("== %s", path, extra={"heading": True})
    with workspace.one_run() as files:
        files.protect(overall.inputs)
        files.is_updating = options.update
        own = RunOptions(_settings(options), not options.json, options.strict, bool(options.report))
        run = run_file(path, own)
        if options.report and not run.refusal:
            check_readings(run)
        for warning in run.warnings:
            log.warning("%s", warning)
        try:
            if not run.refusal:
                for target in filter(None, (options.report, options.junit)):
                    files.check_output(target)
                overall.take_over(files)
            if options.update and run.failures and not run.refusal:
                from beremin.study.update import update

                update(run)
        except BereminError as error:
            run.refusal = error
    outcome = Outcome.of(run)
    if run.refusal:
        terminal.show_refusal(run.refusal)
        return outcome
    if options.json:
        prefix = f"{path}:" * options.is_suite
        outcome.tables = json_members({prefix + name: one for name, one in run.tables.items()})
    if options.report:
        from beremin.presentation.report.page import article_of

        outcome.article = article_of(run)
    return outcome


class _Recorder(io.TextIOBase):
    def __init__(self, printed: list[tuple[bool, str]], is_error: bool) -> None:
        self._printed, self._is_error = printed, is_error

    def write(self, text: str) -> int:
        self._printed.append((self._is_error, text))
        return len(text)


@contextmanager
def _captured() -> Iterator[list[tuple[bool, str]]]:
    """Keep what is printed on both streams, in its order."""
    printed: list[tuple[bool, str]] = []
    with redirect_stdout(_Recorder(printed, False)), redirect_stderr(_Recorder(printed, True)):
        yield printed


def _replay(outcome: Outcome, is_quiet: bool) -> None:
    """Print what was kept of a study. If quiet: its warnings, refusals, failures and updates."""
    for is_error, texts in groupby(outcome.printed, key=lambda pair: pair[0]):
        text = "".join(own for _, own in texts)
        if is_quiet:
            text = "".join(_WORTH_SAYING.findall(text))
        print(text, end="", file=sys.stderr if is_error else sys.stdout, flush=True)
