"""TEST_TABLE."""

from beremin.commands.filters import filtered, number_at
from beremin.commands.registry import command
from beremin.runs import Comparison
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords


@command
def TEST_TABLE(keywords: Keywords) -> Comparison:
    table = filtered(keywords)
    with keywords.about("NOM_PARA"):
        column = table.column(keywords["NOM_PARA"])
        filled = [index for index, row in enumerate(table.rows) if column in row]
        if len(filled) != 1:
            raise keywords.error(
                "FILTRE",
                f"{len(filled)} rows with a value of {column} remain, and exactly one must.",
                f"Adjust FILTRE. The column holds: {listing(keywords['TABLE'][column].tolist())}.",
            )
        found = number_at(table, filled[0], column)
    passed, lines = True, []
    for name, tolerance in (("VALE_CALC", "TOLE_MACHINE"), ("VALE_REFE", "PRECISION")):
        if name not in keywords:
            continue
        expected = keywords[name]
        relative = keywords["CRITERE"] == "RELATIF" and expected != 0
        error = abs(found - expected) / (abs(expected) if relative else 1)
        within = error <= keywords[tolerance]
        passed &= within
        source = keywords.get("REFERENCE", name) if name == "VALE_REFE" else name
        subject = " ".join(filter(None, (keywords.get("TITRE"), table.name, column)))
        lines.append(
            f"{'OK' if within else 'NOOK':4} {subject} = {found:.12g}, {source} {expected:.12g}, "
            f"{'relative' if relative else 'absolute'} error {error:.1e} "
            f"(tolerance {keywords[tolerance]:g})"
        )
    print("\n".join(lines))
    return Comparison(passed, "\n".join(lines))
