"""The report's sections on what the answers rest on: materials, simulations and options."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from beremin.presentation.blocks import Block, Grid, Picture, Section, grid_of
from beremin.presentation.figures.cleavage_stress import plot_cleavage_stress
from beremin.presentation.figures.specimen import plot_specimen
from beremin.runs import Executed, Run
from beremin.units import Measure, significant
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import LogLinearFunction
from catalogs.concepts.material import Material, MaterialField
from catalogs.concepts.table import Row
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result
from global_approach.specimens.result import SpecimenResult
from reca_weibull.prediction.operator import PredictionTable

_MOST_UNFOLDED, _MOST_CURVES = 6, 4


def material_sections(run: Run) -> list[Section]:
    """The materials that gave a risk. One that only starts a calibration is no result."""
    used = {id(material): material for command in run.commands for material in _materials(command)}
    stress, rows, curves = Measure("σu", run.units.stress), [], []
    for material in used.values():
        law = material.law
        if law is None:
            continue
        row = {"Material": material.name, "m": significant(law.modulus, 5)}
        row[str(stress)] = significant(law.cleavage_stress, 5) + " (SIGM_CNV)" * bool(
            law.by_temperature
        )
        row[str(run.units.volume)] = significant(law.reference_volume, 4)
        if law.stress_threshold:
            row[str(Measure("σth", run.units.stress))] = str(law.stress_threshold)
        if law.weight:
            row["Weight w(p)"] = repr(law.weight)[1:-1]
        row["From"] = (
            f"the calibration {law.identification.name}"
            if law.identification
            else "the command file"
        )
        rows.append(row)
        if law.by_temperature and law.by_temperature.is_tabulated:
            curves.append((material.name, law.by_temperature))
    blocks: list[Block] = [grid_of(rows)]
    for name, curve in curves[:_MOST_CURVES]:
        x = np.array(curve.abscissas)
        if isinstance(curve, LogLinearFunction):
            x = np.linspace(x[0], x[-1], 100)
        pairs = zip(x.tolist(), curve(x).tolist(), strict=True)
        points: list[Row] = [
            {"TEMP": temperature, "SIGMA_U": scale} for temperature, scale in pairs
        ]
        figure = plot_cleavage_stress(points, stress, run.units)
        blocks.append(Picture.of(figure, "svg", "σu against temperature", f"σu(T) of {name}"))
    return [Section("", blocks)] if rows else []


def _materials(command: Executed) -> Iterator[Material]:
    keywords = command.keywords
    if command.product is not None and getattr(command.product, "content", "") == "stack":
        return
    if command.command == "POST_WEIBULL" or (
        command.command == "POST_ELEM" and "WEIBULL" in keywords
    ):
        for block in filter(None, (keywords, keywords.get("ORIGINE"))):
            if "MATER" in block:
                yield block["MATER"]
                continue
            field: MaterialField = block.get("CHAM_MATER", block["RESULTAT"].materials)
            yield from (assignment.material for assignment in field.assignments)


def result_sections(run: Run) -> list[Section]:
    """Each result's cells, steps and fields."""
    results = [one.product for one in run.commands if isinstance(one.product, Result)]
    return [
        Section(
            f"{result.label}: {result.source.label}",
            [Grid([], list(result.describe()), "upright facts"), *_pictures(result, run)],
            folded=len(results) > _MOST_UNFOLDED,
        )
        for result in results
    ]


def _pictures(result: Result, run: Run) -> Iterator[Block]:
    if isinstance(result, SpecimenResult):
        figure = plot_specimen(result, run.units)
        yield Picture.of(figure, "png", f"The mesh, the root and the flow curve of {result.label}")


def options_section(run: Run) -> list[Section]:
    """Every keyword of the commands that compute, defaults included."""
    computing = [
        one
        for one in run.commands
        if one.command.startswith(("POST_", "RECA_", "CALC_J", "CALC_G"))
    ]
    sections = []
    for command in computing:
        assert command.product is not None
        inherited = {}
        if isinstance(command.product, PredictionTable):
            inherited = command.product.prediction.model.options.departures()
        grid = Grid(
            [], list(_options(command.keywords, command.command, inherited)), "upright facts"
        )
        title = f"{command.product.name} = {command.command}"
        sections.append(Section(title, [grid], folded=len(computing) > _MOST_UNFOLDED))
    return sections


def _options(
    block: Keywords, name: str, inherited: Mapping[str, object]
) -> Iterator[tuple[str, str]]:
    """A line for a block's own keywords, then one for each block within it."""
    words: list[str] = []
    inner: list[tuple[Any, str]] = []
    for keyword, value in (
        {**block} | {k: v for k, v in inherited.items() if k not in block.given}
    ).items():
        items = value if isinstance(value, list | tuple) else [value]
        if isinstance(items[0], Keywords):
            numbered = len(items) > 1
            inner += [
                (item, f"{keyword} {n}" if numbered else keyword) for n, item in enumerate(items, 1)
            ]
            continue
        shown = listing(
            item.name or f"an unnamed {item.kind}" if isinstance(item, Concept) else item
            for item in items
        )
        origin = (
            ""
            if keyword in block.given
            else " (the material's)"
            if keyword in inherited
            else " (default)"
        )
        words.append(f"{keyword}: {shown}{origin}")
    yield name, "; ".join(words)
    for item, label in inner:
        yield from _options(
            item, label if name.startswith(("POST_", "RECA_")) else f"{name}, {label}", {}
        )
