"""``beremin run`` and ``beremin check``."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

from beremin import workspace
from beremin.cli import summary, terminal
from beremin.file_kinds import check_summary
from beremin.runs import Run
from beremin.study.runner import check_readings, run_study
from beremin.study.study import load
from beremin.tables.writing import as_json
from catalogs.errors import BereminError
from catalogs.journal import log


def check_command(options: Namespace) -> int:
    """Validate each file."""
    status = 0
    for path in options.studies:
        try:
            with workspace.one_run():
                print(f"{path}: {len(load(path).entries)} commands, no mistake found")
        except BereminError as error:
            terminal.show_refusal(error)
            status = 2
    return status


def run_command(options: Namespace) -> int:
    """Run each file, then write what sums them up. The status is the worst of theirs."""
    paths: list[Path] = options.studies
    with workspace.one_run() as overall:
        overall.remember(paths)
        summaries = {"report": options.report, "JUnit summary": options.junit}
        targets = [target for target in summaries.values() if target]
        for kind, target in summaries.items():
            if target:
                overall.check_output(target)
                check_summary(target, kind)
        with redirect_stdout(sys.stderr if options.json else sys.stdout):
            runs = [_run_one(path, options, overall, targets) for path in paths]
            print(summary.as_text(runs), end="")
        status = max(run.status for run in runs)
        if options.junit:
            overall.write_text(options.junit, summary.as_junit(runs))
        if options.report and status < 2:
            from beremin.presentation.report.page import build_report

            overall.write_text(options.report, build_report(runs))
        if options.json and (done := [run for run in runs if not run.refusal]):
            prefix = "{}:" if len(runs) > 1 else ""
            print(
                as_json({prefix.format(r.path) + n: t for r in done for n, t in r.tables.items()})
            )
        overall.commit()
    return status


def _run_one(
    path: Path, options: Namespace, overall: workspace.Workspace, targets: Sequence[Path]
) -> Run:
    """A refused study leaves none of its outputs. Those of the others wait for the report."""
    overall.place()
    if len(options.studies) > 1:
        log.info("== %s", path, extra={"heading": True})
    with workspace.one_run() as files:
        files.protect(overall.inputs)
        run = run_study(path, show_tables=not options.json, strict=options.strict)
        if options.report and not run.refusal:
            check_readings(run)
        for warning in run.warnings:
            log.warning("%s", warning)
        overall.remember(run.inputs)
        try:
            if not run.refusal:
                for target in targets:
                    files.check_output(target)
                overall.take_over(files)
        except BereminError as error:
            run.refusal = error
    if run.refusal:
        terminal.show_refusal(run.refusal)
    return run
