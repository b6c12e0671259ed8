"""The unit of a table's column, and its values in the fixed units of the Master Curve."""

import re
from collections.abc import Mapping
from unicodedata import normalize

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.table import Fact, Row, Table
from catalogs.journal import log, warn

# For each quantity, its units as they are spelt once simplified: value × factor + shift.
_TEMPERATURES = {
    "c|celsius|centigrade": (1.0, 0.0),
    "k|kelvins?": (1.0, -273.15),
    "f|fahrenheit": (5 / 9, -160 / 9),
}
_LENGTHS = {
    "mm": (1.0, 0.0),
    "[μu]m": (1e-3, 0.0),
    "cm": (10.0, 0.0),
    "m": (1e3, 0.0),
    'in(ch(es)?)?|"': (25.4, 0.0),
}
_STRESSES = {
    "mpa|n/mm2": (1.0, 0.0),
    "gpa|kn/mm2": (1e3, 0.0),
    "pa": (1e-6, 0.0),
    "ksi": (6.894757, 0.0),
    "psi": (6.894757e-3, 0.0),
}
_ROOT = "(√{0}|{0}(1/2|0?[.,]?5)|(sqrt|root|rt|v){0})"
_TOUGHNESSES = {
    "mpa" + _ROOT.format("m") + "|mn/?m-?3/2": (1.0, 0.0),
    "mpa" + _ROOT.format("mm") + "|n/?mm-?3/2": (1e-3**0.5, 0.0),
    "ksi" + _ROOT.format("in(ch)?"): (1.098843, 0.0),
}
_ENERGIES = {
    "kj/m2|kjm-2|n/mm|kn/m|mpamm": (1.0, 0.0),
    "j/m2|n/m": (1e-3, 0.0),
    "mj/m2|mpam|mn/m": (1e3, 0.0),
    "in-?lbf?/in2|lbf?/in": (0.1751268, 0.0),
}
_BY_KEYWORD = {
    "TEMPE": _TEMPERATURES,
    "KJC": _TOUGHNESSES,
    "JC": _ENERGIES,
    **dict.fromkeys(("B", "B0", "W", "A0", "DA", "BN", "CTOD", "PORTEE"), _LENGTHS),
    **dict.fromkeys(("DIAMETRE", "DIAMETRE_COL", "RAYON"), _LENGTHS),
    **dict.fromkeys(("SY", "E", "RP02", "RM", "CONTRAINTE"), _STRESSES),
}
# What may be a unit at the end of a heading: T (°F), T [K], T/°F, T, °F, T in K, T_F.
_IN_HEADING = (r"[(\[](.*)[)\]]\W*$", r"[/,] *(.+)$", r"[ _]([^ _]+)$", r"([°º˚℃℉].*)$")
_LIKE_A_UNIT = re.compile(r"(?i)pa\b|pa[^a-z]|[kp]si|kgf?|lbf?|[°º√^/]|\bdeg|\b(mils?|ft|thou|r)\b")


def _simplified(unit: str) -> str:
    plain = normalize("NFKC", re.sub("[°º˚]", "", unit)).casefold().replace("\u2044", "/")
    # The letter o may stand for the degree sign, and a hyphen for a product.
    plain = re.sub(r"^[\s(\[]*[o0](?= ?[cfk]\b)|(?<=pa|si)[-–×x•⋅∙](?=\D)", "", plain)
    return re.sub(r"deg(r[eé]e?s?)?|grad(os)?|[\s°()\[\]{}^·*_]|\.(?!5)", "", plain)


def _conversion(unit: str, units: Mapping[str, tuple[float, float]]) -> tuple[float, float] | None:
    return next((how for name, how in units.items() if re.fullmatch(name, _simplified(unit))), None)


def is_unit(text: str) -> bool:
    """Whether a cell is one of the units that are known here."""
    return any(_conversion(text, units) for units in _BY_KEYWORD.values())


def is_celsius(unit: str) -> bool:
    """Whether a temperature's unit is °C, as it is taken to be if it is empty."""
    return not unit or _conversion(unit, _TEMPERATURES) == (1, 0)


def is_other_temperature_unit(unit: str) -> bool:
    """Whether a unit is one of temperature, and not °C."""
    return _conversion(unit, _TEMPERATURES) not in (None, (1, 0))


def units_as_facts(units: Mapping[str, str]) -> Row:
    """A row of units, by column, as the facts of its table."""
    named = "; ".join(f"{column} = {unit}" for column, unit in units.items() if unit.strip("-"))
    return {str(Fact.UNITS): named} if named else {}


def declared_units(table: Table) -> dict[str, str]:
    """What the row of units gave, by column."""
    pairs = (one.rpartition(" = ") for one in str(table.facts.get(Fact.UNITS, "")).split("; "))
    return {column: unit for column, _, unit in pairs if column}


def unit_of(table: Table, column: str, keyword: str) -> str:
    """The unit that a row of units or the heading gives to a column used for `keyword`, if any.

    It may be one that is not known, or that of another quantity.
    """
    units = _BY_KEYWORD.get(keyword, {})
    in_brackets = re.findall(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]", column)
    found = [one[1] for pattern in _IN_HEADING if (one := re.search(pattern, column))]
    known = (one for one in (*found, *in_brackets) if _conversion(one, units))
    unknown = (one for one in in_brackets if is_unit(one) or _LIKE_A_UNIT.search(one))
    return declared_units(table).get(column, next(known, next(unknown, ""))) if units else ""


def is_unit_for(unit: str, keyword: str) -> bool:
    """Whether a unit is one that a keyword's values can be converted from."""
    return _conversion(unit, _BY_KEYWORD.get(keyword, {})) is not None


def is_per_cent(table: Table, column: str) -> bool:
    """Whether a column's heading, or its unit, says per cent."""
    said = f"{column} {declared_units(table).get(column, '')}"
    return bool(
        re.search(r"%|per ?cent|pour ?cent|prozent|porcent|\bpct\b|_pct", said, re.IGNORECASE)
    )


def in_fixed_units(values: Floats, unit: str, keyword: str) -> Floats:
    """The values of a keyword of ESSAI, from a `unit` to °C, MPa√m, kJ/m², mm or MPa."""
    conversion = _conversion(unit, _BY_KEYWORD[keyword])
    if conversion is None:
        message = f"the unit {unit} is not known for {keyword}, so its values are not converted."
        warn(Kind.UNKNOWN_UNIT, f"{message} They must be in °C, MPa√m, kJ/m², mm or MPa.", keyword)
    elif conversion != (1, 0):
        log.info("%s is converted from %s", keyword, unit)
        return np.round(values * conversion[0] + conversion[1], 10)
    return values
