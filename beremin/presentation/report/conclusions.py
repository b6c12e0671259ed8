"""What a study comes to, in a few sentences."""

from beremin.presentation.kinds import kind_of
from beremin.presentation.kinds.kind import TableKind
from beremin.runs import Run
from catalogs.concepts.table import Table

_MOST_SENTENCES, _MOST_PREMISES = 2, 4


def headline(run: Run) -> list[str]:
    """The conclusions of the study's most telling tables: answers before calibrations, then
    premises.
    """
    tables = by_importance(run)
    sentences = [kind.sentence(table, run.units) for table, kind in tables[:_MOST_SENTENCES]]
    leading = tables[:_MOST_SENTENCES]
    if leading[1:] and all(table.title and kind is leading[0][1] for table, kind in leading):
        # Sentences of one kind may differ by their numbers alone.
        sentences = [
            f"{table.title}. {one}" for (table, _), one in zip(leading, sentences, strict=True)
        ]
    if len(tables) > _MOST_SENTENCES:
        sentences[-1] += f" ({len(tables) - _MOST_SENTENCES} more under Results.)"
    premises = list(dict.fromkeys(one for table, kind in tables for one in kind.premises(table)))
    if premises:
        more = " See Materials for the others." * (len(premises) > _MOST_PREMISES)
        sentences.append(" ".join(premises[:_MOST_PREMISES]) + more)
    if any("T0" not in table for table, _ in leading) and not (
        run.units.stress and run.units.length
    ):
        sentences.append(
            "Values with no unit are in those of the inputs, which DEFI_UNITES can name."
        )
    return sentences or ["This study computes no result."]


def by_importance(run: Run) -> list[tuple[Table, TableKind]]:
    """The computed tables, with their kinds. Among risks, the highest comes first."""

    def rank(pair: tuple[Table, TableKind]) -> tuple[int, float]:
        table, kind = pair
        return kind.rank, -table[kind.probability].max() if kind.probability else 0

    return sorted(((t, kind) for t in run.tables.values() if (kind := kind_of(t))), key=rank)
