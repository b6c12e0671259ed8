"""What the headings of a laboratory's table mean, in English, French, German and Spanish."""

import re
from collections.abc import Mapping
from unicodedata import normalize

import numpy as np

from beremin.tables.column_units import is_unit, is_unit_for, unit_of
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.table import Table
from catalogs.journal import warn

_K = r"kjc|kj|kic|kc|(fracture)?toughness|t[ée]nacit[ée]|bruchz[äa]higkeit|tenacidad"
# By keyword, its usual headings in lower case, less blanks and units. Letter case tells B from b.
TOUGHNESS_HEADINGS = {
    "NOM": r"spec(imen)?s?(id|no|name)?|id|name|nom|[ée]prouvette|probe(nnr|ta)?|muestra|no|nr|",
    "TEMPE": r"(test)?(t|temp|temp[ée]ratur[ea]?)(test|essai)?[ckf]?|pr[üu]ftemperatur",
    "KJC": _K,
    "JC": r"jc|j",
    "B": r"B|t|(gross)?thickness|[ée]paisseur|dicke|espesor",
    "BN": r"bn|bnet|netthickness",
    "B0": r"b|b0|bo|ligament|ligamento",
    "W": r"w|width|largeur|breite|ancho",
    "A0": r"a|a0|ao|(initial)?crack(length|size)?|fissure|rissl[äa]nge",
    "DA": r"(δ|∆|d|delta)ap?|(stable|ductile)?(crack)?(growth|extension|tearing)|d[ée]chirure"
    r"|risswachstum",
    "SY": r"sy|σys?|ys|re|rp0?2|σ02|yield(stress|strength)?|streckgrenze",
    "E": r"e|young(smodulus)?|emodul",
    "LOT": r"lot|lote|batch|heat|(material)?(condition|state)|material|mat[ée]riau|[ée]tat|zustand"
    r"|coul[ée]e|schmelze|irradiat(ion|ed)|fluence|orientation|s[ée]ries?",
}
TRAVEL = r"(crosshead|stroke|travel|displacement|position|d[ée]placement|course|(traversen)?weg).*"
TENSILE_HEADINGS = {
    "TEMPE": TOUGHNESS_HEADINGS["TEMPE"],
    "RP02": TOUGHNESS_HEADINGS["SY"] + r"|re[hl]|(02)?proof(stress|strength)?|limitedélasticité",
    "RM": r"rm|uts|su|σu(ts)?|(ultimate)?(tensile)?strength|zugfestigkeit|r[ée]sistance",
    "E": TOUGHNESS_HEADINGS["E"],
    "ALLONGEMENT": r"(eng(ineering)?|nominal|axial|tensile)?(strain|elongation|extension)\d?"
    r"|allongement|d[ée]formation|dehnung|alargamiento|ε",
    "CONTRAINTE": r"(eng(ineering)?|nominal|axial|tensile)?stress|contrainte(nominale)?"
    r"|(nenn)?spannung|tensi[oó]n|σ",
}
# What a campaign takes besides.
CAMPAIGN_HEADINGS = TOUGHNESS_HEADINGS | {
    "CTOD": r"ctodc?|δc|deltac",
    "PORTEE": r"s|span|port[ée]e",
}
_NAMES = ("NOM", "LOT")
_RATIO = re.compile(r"(?i)\s*a_?[0o]?\s*(/|_?(over|sur)_?)\s*w\W*")
_ADJUSTED = re.compile(r"(?i)(?<![\d./])1\s*-?t|25[.,]?4?(?!\d)|adj|corr|equiv|norm|ajust")
_LIMIT = re.compile(r"(?i)lim|max|grenz")
_AS_MEASURED = re.compile(r"(?i)meas|mesur|gemess|medid|test|essai|exp|raw|initial|gross")


def stem(column: str) -> str:
    """A heading in lower case, less its unit, its blanks and its signs."""
    head = re.split(r"[(\[/,°º]|\sin\s", normalize("NFC", column))[0]
    first, last = re.split(r"[ _](?=[^ _]*$)|$", head.strip(), maxsplit=1)
    heading = re.sub(r"[^\w∆]|_", "", first if is_unit(last) else head)
    return heading if heading == "B" else heading.lower()


def is_adjusted(column: str) -> bool:
    """Whether a heading is that of a toughness already brought to 25.4 mm, as KJc(1T) is."""
    return bool(re.match(_K, stem(column)) and _ADJUSTED.search(column))


def _is_limit(column: str) -> bool:
    return bool(re.match(f"{_K}|j", stem(column)) and _LIMIT.search(column))


def has_remark(column: str) -> bool:
    """Whether a heading has, in brackets or after a stroke, something that is no known unit."""
    name, *others = re.split(r"[(\[]", column)
    parts = [re.split(r"[)\]]", one)[0] for one in others] + name.split("/", 1)[1:]
    whole = re.search(r"[(\[](.*)[)\]]", column)
    if whole and is_unit(whole[1]):
        return False
    return any(
        part.strip("- ") and not (is_unit(part) or _AS_MEASURED.match(part)) for part in parts
    )


def candidates(table: Table, headings: Mapping[str, str]) -> dict[str, list[str]]:
    """For each keyword, the columns that it may take, the likeliest first."""
    found: dict[str, list[str]] = {}
    for column in table.columns:
        has_numbers = np.isfinite(table.numbers(column)).any()
        if _RATIO.fullmatch(column):
            found.setdefault("A0_SUR_W", []).append(column)
            continue
        for keyword, pattern in headings.items():
            unit = unit_of(table, column, keyword)
            fits = not is_unit(unit) or is_unit_for(unit, keyword)
            is_named = re.fullmatch(pattern, stem(column)) and not _is_limit(column)
            is_named = is_named or (
                keyword == "KJC" and is_adjusted(column) and not _is_limit(column)
            )
            if is_named and fits and (has_numbers or keyword in _NAMES):
                found.setdefault(keyword, []).append(column)
                break
    return {
        keyword: sorted(own, key=lambda c: (is_adjusted(c), has_remark(c), stem(c) == "t"))
        for keyword, own in found.items()
    }


def warn_of_other_toughness(table: Table, column: str, keyword: str) -> None:
    """Of a column that is used as KJC or JC, and whose heading or unit says something else."""
    unit, is_j = unit_of(table, column, keyword), keyword == "JC"
    other = "KJC" if is_j else "JC"
    is_other = re.fullmatch(TOUGHNESS_HEADINGS[other], stem(column)) or (
        is_j and is_adjusted(column)
    )
    if is_unit_for(unit, other) or (is_other and not is_unit_for(unit, keyword)):
        sign, cure = "a J in kJ/m², and is used as a toughness in MPa√m", "Give it as JC."
        if is_j:
            sign = "a toughness in MPa√m, and is used as J"
            cure = "Give it as KJC, or turn it into J = 1000·K²(1 - ν²)/E, in kJ/m²."
        warn(Kind.OTHER_TOUGHNESS, f"the column {column} seems to hold {sign}. {cure}", column)
    elif _is_limit(column):
        message = f"the column {column} seems to hold the limit, and not the measured toughness."
        warn(Kind.OTHER_TOUGHNESS, f"{message} Name the column of the tests' own values.", column)
