"""The page. `page.html` lays it out, and escapes every text."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from beremin.presentation.blocks import Grid, Section, grid_of
from beremin.presentation.report.checks import Check, checks_of, overall_verdict
from beremin.presentation.report.conclusions import headline
from beremin.presentation.report.inputs import material_sections, options_section, result_sections
from beremin.presentation.report.results import answer_sections
from beremin.runs import Run
from beremin.version import VERSION
from fe_results.readers.common.damage import reading


@dataclass(frozen=True)
class _Study:
    run: Run
    conclusions: Sequence[str]
    checks: Sequence[Check]
    verdict: Check
    chapters: dict[str, Sequence[Section]]
    files: Grid


def build_report(runs: Sequence[Run]) -> str:
    """The page, with a part for each study."""
    templates = Environment(
        loader=PackageLoader("beremin.presentation.report", "."), autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    now = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    return templates.get_template("page.html").render(
        studies=[_study(run) for run in runs],
        version=f"Computed by beremin, version {VERSION}, with NumPy {np.__version__}, on {now}.",
    )


def _study(run: Run) -> _Study:
    checks = checks_of(run)
    chapters = {
        "Results": answer_sections(run),
        "Materials": material_sections(run),
        "Simulations": result_sections(run),
        "Options": options_section(run),
    }
    files = grid_of([_checksum(path, run) for path in run.inputs], kind="files")
    return _Study(run, headline(run), checks, overall_verdict(checks), dict(chapters), files)


def _checksum(path: Path, run: Run) -> dict[str, str]:
    with reading(path), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    folder = run.path.resolve().parent
    name = os.path.relpath(path, folder) if path.anchor == folder.anchor else str(path)
    return {"File": name, "Bytes": str(path.stat().st_size), "SHA-256": digest}
