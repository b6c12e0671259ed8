"""Words that the sentences of several kinds of table share."""

from collections.abc import Iterable, Iterator, Sequence

from beremin.units import Measure, Units
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from fe_results.maps.layers import MappedTable
from post_elem_weibull.part import Proof


def number(row: Row, name: str) -> float | None:
    """A cell that holds a number, or None."""
    return float(row[name]) if name in row else None


def largest(table: Table, name: str) -> Row:
    """The row in which a column is largest."""
    return max((row for row in table.rows if name in row), key=lambda row: float(row[name]))


def at_load(load: Measure, value: float) -> str:
    """A load in a sentence: "instant 4", "a force of 12 kN" or "J = 40 N/mm"."""
    if load.name == "Instant":
        return f"instant {load.show(value)}"
    if load.name[1:2].islower():
        return f"a {load.name[0].lower()}{load.name[1:]} of {load.show(value)}"
    return f"{load.name} = {load.show(value)}"


def when(table: MappedTable, row: Row, units: Units) -> str:
    """A row's instant in a sentence or, for a simulated specimen, its load."""
    own, instant = table.maps.result.own_load, float(row["INST"])
    return (
        at_load(units.load(own.curve), float(own.curve(instant)))
        if own
        else at_load(units.load(None), instant)
    )


def zone_of(table: MappedTable, row: Row, name: str) -> str:
    """A row's zone, whose name is in the column `name`, with its result."""
    label = table.maps.result.label
    return label if row["ENTITE"] == "TOUT" else f"{row[name]} of {label}"


def having_survived(proof: Proof, units: Units) -> str:
    """How a sentence on a part that has passed a proof load starts."""
    return f"Having survived a proof load up to instant {units.load(None).show(proof.instant)}"


def cleavage_stresses(laws: Sequence[Row], scale: Measure, units: Units) -> str:
    """σu at one temperature, or from the coldest to the warmest."""
    first, last = (
        f"{scale.show(float(law['SIGMA_U']), 4)} at {units.temperatures.show(float(law['TEMP']))}"
        for law in (laws[0], laws[-1])
    )
    return f"{scale.name} from {first} to {last}" if laws[1:] else f"{scale.name} = {first}"


TYPED_IN = "The parameters were typed in, and no test checks them."


def law_premises(options: Iterable[EnvelopeOptions]) -> Iterator[str]:
    """Which law of cleavage was used, unless it is Beremin's."""
    for name in dict.fromkeys(one.law for one in options if "LOI" in one.departures()):
        yield f"The law of cleavage is {name.capitalize()}'s, whose σu is not Beremin's."


def premises_of(laws: Iterable[WeibullLaw], options: Iterable[EnvelopeOptions]) -> Iterator[str]:
    """The law of cleavage, and what was typed in or held for each of some materials."""
    yield from law_premises(options)
    for law in laws:
        origin, modulus = law.identification, f"{law.modulus:g}"
        if origin is None:
            yield f"m = {modulus} and σu were typed in, and no test checks them."
        elif origin.t0 is not None:
            yield (
                f"m was held at {modulus}, and σu comes from T0 = {origin.t0:.1f} °C, after ASTM "
                "E1921."
            )
        elif origin.held:
            yield f"m was held at {modulus}." if origin.holds_modulus else "σu was held."
