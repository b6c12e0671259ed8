"""The commands that read tables and define materials."""

from beremin import workspace
from beremin.commands.arguments import cells_of, function_of, threshold_of
from beremin.commands.fitted_law import law_from_table
from beremin.commands.registry import command
from beremin.tables.facts import with_columns_as_facts
from catalogs.concepts.material import Assignment, Material, MaterialField, WeibullLaw
from catalogs.concepts.table import Table
from catalogs.grammar.keywords import Keywords


@command
def LIRE_TABLE(keywords: Keywords) -> Table:
    from beremin.tables.reading import MOST_BYTES, read_table

    files = workspace.current()
    with keywords.about("FICHIER"):
        path, *others = files.find(keywords["FICHIER"])
        if others:
            raise keywords.error("FICHIER", f"{len(others) + 1} files match.", "Name one.")
        table = read_table(files.read(path, MOST_BYTES), path.name, keywords)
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
    thresholds = block.get("SEUIL_EPSP_CUMU"), threshold_of(block)
    return Material(
        WeibullLaw(block["M"], block["VOLU_REFE"], cleavage_stress, by_temperature, *thresholds)
    )


@command
def AFFE_MATERIAU(keywords: Keywords) -> MaterialField:
    assignments = [Assignment(cells_of(block), block["MATER"]) for block in keywords["AFFE"]]
    variable = keywords.get("AFFE_VARC")
    if variable is None:
        return MaterialField(assignments)
    temperature = function_of(variable, "VALE" if "VALE" in variable else "EVOL", "INST")
    return MaterialField(assignments, temperature)
