"""The commands that write."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from beremin import workspace
from beremin.commands.arguments import load_of, steps_of
from beremin.commands.filters import filtered
from beremin.commands.registry import command
from beremin.file_kinds import is_earlier_version
from beremin.tables.column_units import declared_units, is_celsius, is_other_temperature_unit
from beremin.tables.facts import with_facts_as_columns
from beremin.tables.writing import FORMAT_BY_SUFFIX, WRITERS
from beremin.version import VERSION
from catalogs.concepts.calibrated import Attachments, ParameterTable, parameter_rows
from catalogs.concepts.family import Family
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import table_of
from catalogs.concepts.table import DESCRIPTIVE_FACTS, Fact, Table
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, warn
from fe_results.maps.layers import MappedTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@command
def IMPR_TABLE(keywords: Keywords) -> None:
    table = filtered(keywords)
    with keywords.about("NOM_PARA"):
        columns = [table.column(name) for name in keywords.get("NOM_PARA", ())]
    shown = set(columns or table.columns)
    filled = (index for index, row in enumerate(table.rows) if not shown.isdisjoint(row))
    table = table.select(filled, columns)
    if "NOM_PARA" in keywords:
        _keep_to_the_columns(keywords, table)
    elif table.content:
        table.facts = {**table.facts, Fact.KIND: table.content}
    if "VARIATION" in keywords:
        with keywords.about("VARIATION"):
            values = table.numbers(table.column(keywords["VARIATION"])).tolist()
        table.columns.append("VARIATION")
        for row, (before, now) in zip(table.rows[1:], pairwise(values), strict=True):
            row |= {"VARIATION": now / before - 1} if before and math.isfinite(now / before) else {}
    table.title = keywords.get("TITRE", table.title)
    if not table.rows:
        warn(Kind.EMPTY_TABLE, "no row of the table is left to write: check FILTRE and NOM_PARA.")
    _write_table(keywords, table)


def _keep_to_the_columns(keywords: Keywords, table: Table) -> None:
    """Only the columns that are named get written. A law that needs more is warned of."""
    if _is_stored(keywords) and parameter_rows(table):
        from reca_weibull.law.cells import what_is_lost

        if lost := what_is_lost(table, keeps_facts=False):
            warn(
                Kind.INCOMPLETE_LAW,
                f"NOM_PARA leaves out {listing(lost)}, which the law needs: a material made from "
                "this file would differ from the calibration, or hide its limits. To store a law, "
                "remove NOM_PARA.",
            )
    units = {unit for column in table.columns if (unit := declared_units(table).get(column))}
    if _is_stored(keywords) and any(is_other_temperature_unit(unit) for unit in units):
        message = f"NOM_PARA leaves out the row of units ({listing(sorted(units))}). Remove it."
        warn(Kind.LOST_UNIT, message)
    table.facts = {}
    if isinstance(table, ParameterTable):
        table.attachments = Attachments()


def _is_stored(keywords: Keywords) -> bool:
    """Whether the table may be read back: it is not just shown, with rounded values."""
    return "FICHIER" in keywords or keywords.get("FORMAT", "TABLEAU") != "TABLEAU"


def _write_table(keywords: Keywords, table: Table) -> None:
    files = workspace.current()
    path = files.path(keywords["FICHIER"]) if "FICHIER" in keywords else None
    suffix = path.suffix.lower() if path else ""
    if suffix in (".xlsx", ".xls", ".ods"):
        raise keywords.error("FICHIER", "workbooks are not written.", "Write a .csv file.")
    name = keywords.get("FORMAT", FORMAT_BY_SUFFIX.get(suffix, "TABLEAU"))
    if name == "JSON" and "NOM_PARA" not in keywords and "TABLE" in keywords:
        digests = (
            f"{one.name} = {workspace.digest_of(one)}" for one in files.inputs if one.is_file()
        )
        table.facts = {
            **table.facts,
            Fact.VERSION: VERSION,
            Fact.INPUTS: "; ".join(digests) or "none",
        }
    if name == "GNUPLOT":
        table.facts = {n: v for n, v in table.facts.items() if n not in DESCRIPTIVE_FACTS}
    if _is_stored(keywords):
        table = with_facts_as_columns(table)
    if path:
        with keywords.about("FICHIER"):
            text = WRITERS[name](table)
            files.write_text(path, text, partial(is_earlier_version, text))
    elif name == "TABLEAU":
        heading = ": ".join(filter(None, (table.name, table.title)))
        print(f"# {heading}\n" * bool(heading) + f"{table!r}\n")
    else:
        print(WRITERS[name](table), end="")


@command
def DEFI_UNITES(keywords: Keywords) -> None:
    fields = {
        "CONTRAINTE": "stress",
        "LONGUEUR": "length",
        "TEMPS": "time",
        "TEMPERATURE": "temperature",
    }
    files = workspace.current()
    named = {field: keywords[name] for name, field in fields.items() if name in keywords}
    files.units = replace(files.units, **named)
    if files.has_used_celsius and not is_celsius(named.get("temperature", "")):
        warn(
            Kind.UNIT_OF_TEMPERATURE,
            f"temperatures are declared in {files.units.temperature}, and the Master Curve has "
            "already taken them for °C. Give it °C, and declare that.",
        )


@command
def IMPR_GRAPHE(keywords: Keywords) -> "Figure | None":
    from beremin.presentation.figures.canvas import styled, titled
    from beremin.presentation.kinds import plot_table

    files = workspace.current()
    if "FICHIER" in keywords and not _is_picture(keywords):
        cause = f"{files.path(keywords['FICHIER']).name} names no format of picture."
        raise keywords.error("FICHIER", cause, "End its name with .png, .svg or .pdf.")
    drawn = keywords.get("ACIER") or filtered(keywords)
    title = keywords.get("TITRE", drawn.title or drawn.name)
    with _on_callers_axes(keywords), keywords.about("TABLE"):
        if not keywords.keys() & {"PARA_X", "ACIER", "COURBE_MAITRE"}:
            return _shown(keywords, plot_table(drawn, title, load_of(keywords), files.units))
        with styled():
            return _shown(keywords, titled(_asked_figure(keywords, drawn), title))


def _asked_figure(keywords: Keywords, drawn: Any) -> "Figure":
    """A figure other than the one that suits a table."""
    if "ACIER" in keywords:
        from beremin.presentation.figures.steel import plot_steel

        return plot_steel(drawn)
    if "COURBE_MAITRE" in keywords:
        from beremin.presentation.figures.transition import plot_transition

        return plot_transition(drawn, keywords["COURBE_MAITRE"], keywords.get("NUME_ESSAI"))
    from beremin.presentation.figures.columns import plot_columns

    columns = (drawn.column(keywords[name]) for name in ("PARA_X", "PARA_Y"))
    return plot_columns(drawn, next(columns), next(columns), workspace.current().units)


@contextmanager
def _on_callers_axes(keywords: Keywords) -> Iterator[None]:
    from beremin.presentation.figures.canvas import callers_axes

    token = callers_axes.set(keywords.get("AX"))
    try:
        yield
    finally:
        callers_axes.reset(token)


def _shown(keywords: Keywords, figure: "Figure") -> "Figure | None":
    """Write a figure in FICHIER. With none, the caller gets it."""
    from beremin.presentation.figures.canvas import save

    if "FICHIER" not in keywords:
        return figure
    files = workspace.current()
    path = files.path(keywords["FICHIER"])
    with keywords.about("FICHIER"), files.writing(path) as target:
        target.write_bytes(save(figure, path.name.lower()[-3:]))
    return None


@command
def IMPR_FONCTION(keywords: Keywords) -> "Figure | None":
    functions = [
        function
        for given in keywords["FONCTION"]
        for function in (given.labelled_members() if isinstance(given, Family) else [given])
    ]
    with keywords.about("FONCTION"):
        table = table_of(functions)
    table.title = keywords.get("TITRE", "")
    if not (_is_picture(keywords) or "AX" in keywords):
        _write_table(keywords, table)
        return None
    if "FORMAT" in keywords:
        raise keywords.error(
            "FORMAT", "it is that of a table, and FICHIER is a plot.", "Remove it."
        )
    from beremin.presentation.figures.functions import plot_functions

    with _on_callers_axes(keywords):
        return _shown(keywords, plot_functions(table, functions, workspace.current().units))


def _is_picture(keywords: Keywords) -> bool:
    return keywords.get("FICHIER", "").lower().endswith((".png", ".svg", ".pdf"))


@command
def IMPR_RESU(keywords: Keywords) -> "Figure | None":
    from fe_results.maps.writers import WRITERS, is_map, pieces_of_map

    table = keywords["TABLE"]
    if not isinstance(table, MappedTable):
        cause = "this table has no values per cell."
        raise keywords.error(
            "TABLE", cause, "Give a table with a map, such as POST_ELEM's, made in this run."
        )
    if "FICHIER" not in keywords or _is_picture(keywords):
        return _shown(keywords, _risk_figure(keywords, table))
    files = workspace.current()
    path = files.path(keywords["FICHIER"])
    suffix = path.suffix.lower()
    if suffix not in WRITERS:
        cure = "End its name with .vtu, .pvd or .xdmf, or with .png, .svg or .pdf."
        raise keywords.error("FICHIER", f"{path.name} names no format that is written.", cure)
    maps, selection = table.maps, steps_of(keywords)
    steps = maps.steps[-1:] if suffix == ".vtu" else maps.steps
    if selection.values or "TOUT_ORDRE" in keywords:
        with keywords.about("TABLE"):
            steps = maps.picked(selection)
    if suffix == ".vtu":
        if len(steps) > 1:
            cause = f"a .vtu file holds one instant, and {len(steps)} are asked for."
            raise keywords.error("FICHIER", cause, "Write a .pvd or .xdmf series, or pick one.")
        log.info("%s holds the instant %g", path.name, steps[0].time)
    mesh = maps.result.mesh
    stale = pieces_of_map(path.resolve())
    with keywords.about("FICHIER"), files.writing(path, is_map, stale) as target:
        WRITERS[suffix](target, mesh, zip(steps, maps.at(steps, mesh.is_cloud), strict=True))

    return None


def _risk_figure(keywords: Keywords, table: MappedTable) -> "Figure":
    """The picture of where the risk sits, at the table's last instant or the one asked for."""
    from beremin.presentation.figures.canvas import styled, titled
    from beremin.presentation.figures.risk_map import plot_risk_map

    maps, selection, mesh = table.maps, steps_of(keywords), table.maps.result.mesh
    with keywords.about("TABLE"):
        steps = (
            maps.picked(selection)
            if selection.values or "TOUT_ORDRE" in keywords
            else maps.steps[-1:]
        )
    risks = [
        own for name, own in next(maps.at(steps[-1:], mesh.is_cloud)).items() if "RISQUE" in name
    ]
    if steps[1:] or len(risks) != 1 or not (0 < risks[0].sum() < math.inf and len(mesh.points)):
        cause = (
            "a picture shows one finite risk that is not 0, at one instant, on known coordinates."
        )
        raise keywords.error(
            "TABLE", cause, "Pick such an instant and block, or write a .vtu file."
        )
    with styled():
        figure = plot_risk_map(mesh, risks[0], workspace.current().units)
        return titled(figure, keywords.get("TITRE", f"The risk at instant {steps[0].time:g}"))
