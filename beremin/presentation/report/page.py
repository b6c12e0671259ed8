"""The page. Its two templates lay it out, and escape every text."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from beremin.presentation.blocks import Grid, Section, grid_of
from beremin.presentation.report.checks import Check, checks_of, overall_verdict
from beremin.presentation.report.conclusions import headline
from beremin.presentation.report.inputs import material_sections, options_section, result_sections
from beremin.presentation.report.results import answer_sections
from beremin.runs import Run
from beremin.version import VERSION
from beremin.workspace import digest_of


@dataclass(frozen=True)
class _Study:
    run: Run
    conclusions: Sequence[str]
    checks: Sequence[Check]
    verdict: Check
    chapters: dict[str, Sequence[Section]]
    files: Grid


def _rendered(template: str, **values: object) -> str:
    templates = Environment(
        loader=PackageLoader("beremin.presentation.report", "."), autoescape=True,
        undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    return templates.get_template(template).render(values)


def article_of(run: Run) -> str:
    """The part of the page that is about one study, as HTML."""
    return _rendered("article.html", study=_study(run))


def build_report(articles: Sequence[str], title: str) -> str:
    """The page, from the article of each study."""
    now = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    version = f"Computed by beremin, version {VERSION}, with NumPy {np.__version__}, on {now}."
    return _rendered("page.html", articles=map(Markup, articles), version=version, title=title)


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
    digest = digest_of(path)
    folder = run.path.resolve().parent
    name = os.path.relpath(path, folder) if path.anchor == folder.anchor else str(path)
    return {"File": name, "Bytes": str(path.stat().st_size), "SHA-256": digest}
