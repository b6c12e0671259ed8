"""The commands that read tables and define materials."""

from collections.abc import Mapping

from beremin import workspace
from beremin.commands.arguments import cells_of, function_of, threshold_of
from beremin.commands.fitted_law import law_from_table
from beremin.commands.registry import command
from beremin.tables.facts import with_columns_as_facts
from catalogs.commands.common import ZONE
from catalogs.concepts.material import (
    Assignment,
    ImposedTemperature,
    Material,
    MaterialField,
    WeibullLaw,
)
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Table
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result


@command
def LIRE_TABLE(keywords: Keywords) -> Table:
    return stored_table(keywords, keywords)


def stored_table(keywords: Keywords, options: Mapping[str, str]) -> Table:
    """The table in FICHIER. `options` may hold SEPARATEUR, DECIMALE and FEUILLE."""
    from beremin.tables.reading import MOST_BYTES, read_table

    files = workspace.current()
    with keywords.about("FICHIER"):
        path, *others = files.find(keywords["FICHIER"])
        if others:
            raise keywords.error("FICHIER", f"{len(others) + 1} files match.", "Name one.")
        table = read_table(files.read(path, MOST_BYTES), path.name, options)
        return with_columns_as_facts(table)


@command
def DEFI_MATERIAU(keywords: Keywords) -> Material:
    block = keywords.get("WEIBULL", keywords.get("WEIBULL_FO"))
    if block is None:
        return Material(None)
    if "TABLE" in block:
        return Material(law_from_table(block))
    by_temperature = function_of(block, "SIGM_REFE", "TEMP") if "WEIBULL_FO" in keywords else None
    cleavage_stress = block["SIGM_CNV" if by_temperature else "SIGM_REFE"]
    law = WeibullLaw(
        block["M"],
        block["VOLU_REFE"],
        cleavage_stress,
        by_temperature,
        block.get("SEUIL_EPSP_CUMU"),
        threshold_of(block),
        function_of(block, "PONDERATION", "EPSP"),
    )
    return Material(law)


@command
def AFFE_MATERIAU(keywords: Keywords) -> MaterialField:
    assignments = [Assignment(cells_of(block), block["MATER"]) for block in keywords["AFFE"]]
    return MaterialField(assignments, [_temperature(one) for one in keywords.get("AFFE_VARC", ())])


def _temperature(block: Keywords) -> ImposedTemperature:
    name = next(name for name in ("VALE", "EVOL", "CHAM_GD") if name in block)
    value = function_of(block, name, "INST")
    if name == "CHAM_GD" and isinstance(value, Result) and len(value.steps) > 1:
        cause = f"{value.label} has {len(value.steps)} steps, and a field has one."
        raise block.error(name, cause, "Give it as EVOL.")
    cells = cells_of(block) if block.keys() & ZONE.keys() else CellSelection()
    return ImposedTemperature(value, cells)
