"""``--report``: one self-contained page that a reviewer could sign. All users' text is escaped."""

import base64
import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from html import escape
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from beremin.figures import can_plot, plot_table, save
from beremin.figures.risk_map import plot_risk_map
from beremin.study.runner import Run
from beremin.version import VERSION
from catalogs.arrays import Floats
from catalogs.concepts.table import Row, Table
from catalogs.errors import counted
from fe_results.maps import CellMaps, MappedTable
from fe_results.readers.common.damage import reading
from reca_weibull.calibration import Calibration
from reca_weibull.calibration_table import CalibrationTable
from reca_weibull.prediction import PredictionTable

_MOST_CELLS_LISTED = 12
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def build_report(runs: Sequence[Run]) -> str:
    """The page, with a part for each study."""
    style = (Path(__file__).parent / "report.css").read_text("ascii")
    title = escape(", ".join(run.path.name for run in runs))
    signatures = "".join(f"<span>{field}</span>" for field in ("Reviewed by", "Date", "Signature"))
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            *(part for run in runs for part in _study(run)),
            f'<div class="signature">{signatures}</div>\n</body>\n</html>\n',
        ]
    )


def _tag(name: str, text: object, kind: str = "") -> str:
    return f"<{name}{f' class={kind!r}' if kind else ''}>{escape(str(text))}</{name}>"


def _table(table: Table, kind: str = "scroll") -> str:
    return f'<div class="{kind}">{table._repr_html_()}</div>'


def _rows(rows: Sequence[Row], kind: str = "scroll") -> str:
    return _table(Table(list(dict.fromkeys(name for row in rows for name in row)), rows), kind)


def _image(figure: Figure, kind: str, description: str) -> str:
    data = base64.b64encode(save(figure, kind)).decode()
    media = "svg+xml" if kind == "svg" else kind
    return f'<img alt="{escape(description)}" src="data:image/{media};base64,{data}">'


def _section(title: str, parts: Iterable[str], otherwise: str = "") -> list[str]:
    content = list(parts) or ([_tag("p", otherwise, "quiet")] if otherwise else [])
    return [_tag("h2", title), *content] if content else []


def _heading(table: Table) -> str:
    return _tag("h3", ": ".join(filter(None, (table.name, table.title))))


def _study(run: Run) -> Iterator[str]:
    yield _tag("h1", f"Local approach to fracture: {run.path.name}")
    if run.failures:
        yield _tag("p", f"{run.failures} TEST_TABLE failed: see the checks below.", "alert")
    if run.warnings:
        yield _tag(
            "p", f"This run raised {counted(len(run.warnings), 'warning')}, listed below.", "alert"
        )
    tables = list(run.tables.values())
    yield from _section("Parameters and intervals", _parameters(run))
    yield from _section("Predictions", (part for table in tables for part in _predictions(table)))
    computed = [
        table for table in tables if table.rows and can_plot(table) and type(table) is not Table
    ]
    yield from _section("Plots", (part for table in computed for part in _pictures(table)))
    yield from _section("Warnings", (_tag("p", text, "alert") for text in run.warnings), "None.")
    yield from _section("Tables", (_heading(table) + _table(table) for table in tables))
    checks = "\n".join(verdict.report for _, verdict in run.verdicts)
    yield from _section("Checks", [_tag("pre", checks)] if checks else [])
    yield from _section("Command file", [_tag("pre", run.text)])
    yield from _section("Inputs", [_rows([_checksum(path, run) for path in run.inputs], "files")])
    now = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    version = f"Computed by beremin, version {VERSION}, with NumPy {np.__version__}, on {now}."
    yield from _section("Version", [_tag("p", version)])


def _parameters(run: Run) -> Iterator[str]:
    for table in run.tables.values():
        if isinstance(table, CalibrationTable):
            yield _heading(table)
            yield from _calibration(table, table.calibration)
    given: list[Row] = [
        {
            "Material": name,
            "m": law.modulus,
            "V0": law.reference_volume,
            "σu": f"{law.cleavage_stress:g}" + " (SIGM_CNV)" * bool(law.by_temperature),
        }
        for name, law in run.laws.items()
        if not law.identification
    ]
    if given:
        yield _tag("h3", "Materials as given in the command file") + _rows(given)


def _calibration(table: Table, calibration: Calibration) -> Iterator[str]:
    broken, intervals = calibration.campaign.observed.broken, calibration.intervals
    estimator = calibration.estimator
    level = f"{100 * intervals.uncertainty.level:g} % interval" if intervals else ""
    rows = []
    for row in (row for row in table.rows if "M" in row):
        shown: Row = {"Temperature": row["TEMP"]} if "TEMP" in row else {}
        for name, label, held in (
            ("M", "m", estimator.held_modulus),
            ("SIGMA_U", "σu", estimator.held_log_scales),
        ):
            shown[label] = f"{row[name]:.5g}" + " (held)" * (held is not None)
            if f"{name}_INF" in row:
                shown[f"{level} of {label}"] = (
                    f"{row[f'{name}_INF']:.4g} to {row[f'{name}_SUP']:.4g}"
                )
        rows.append(shown | ({"V0": row["VOLU_REFE"]} if "VOLU_REFE" in row else {}))
    yield _rows(rows)
    facts = (
        f"{estimator.method} on {broken.sum()} failures and {(~broken).sum()} unbroken specimens"
    )
    if estimator.unbiasing != 1:
        facts += f", with the unbiasing factor {estimator.unbiasing:.4g}"
    source = f"Intervals: {intervals.source}." if intervals else "No interval was asked for."
    yield _tag("p", f"{facts}. {source}", "quiet")


def _predictions(table: Table) -> Iterator[str]:
    if isinstance(table, PredictionTable):
        yield _heading(table) + _table(table)
        if table.level:
            yield _tag("p", f"_INF and _SUP bound the {100 * table.level:g} % band.", "quiet")


def _pictures(table: Table) -> Iterator[str]:
    yield _image(plot_table(table), "svg", f"The plot of {table.name}")
    if not isinstance(table, MappedTable):
        return
    maps = table.maps
    for name, risks in next(maps.at(maps.steps[-1:])).items():
        if name.startswith("RISQUE") and 0 < risks.sum() < np.inf:
            which = name.removeprefix("RISQUE").replace("_", ", options ")
            yield _tag(
                "h3", f"{table.name}{which}: where the risk sits at instant {maps.steps[-1].time:g}"
            )
            if maps.result.mesh.dimension == 2:
                yield _image(plot_risk_map(maps.result.mesh, risks), "png", "A map of the risk")
            yield _rows(_leading_cells(maps, risks))


def _leading_cells(maps: CellMaps, risks: Floats) -> list[Row]:
    """The cells that carry 90 % of the risk, or the first of them."""
    shares = 100 * risks / risks.sum()
    order = np.argsort(-shares, kind="stable")[:_MOST_CELLS_LISTED]
    totals = shares[order].cumsum()
    return [
        {
            "Cell": maps.result.mesh.cell_name(cell),
            "Share of the risk (%)": f"{shares[cell]:.3g}",
            "Cumulated (%)": f"{total:.3g}",
        }
        for cell, total in zip(order, totals, strict=True)
        if total - shares[cell] < 90
    ]


def _checksum(path: Path, run: Run) -> Row:
    with reading(path), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    folder = run.path.resolve().parent
    name = os.path.relpath(path, folder) if path.anchor == folder.anchor else str(path)
    return {"File": name, "Bytes": path.stat().st_size, "SHA-256": digest}
