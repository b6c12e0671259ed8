"""Which of Code_Aster's commands and keywords are kept, and what becomes of the solver's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from beremin.convert.differences import reconcile
from beremin.convert.expressions import Call, Unknown, items_in
from beremin.convert.script import Statement, blocks_of
from catalogs.commands import CATALOGS
from catalogs.errors import BereminError, listing
from catalogs.grammar.declarations import UNIVERSAL, Block
from fe_results.naming.quantities import Quantity
from fe_results.readers import read_file
from fe_results.readers.aster.modelisations import modelling_of
from fe_results.result import Result

_SOLVERS = re.compile(r"(STAT|DYNA|MECA|THER)_(NON_LINE|STATIQUE|LINEAIRE)|LIRE_RESU")
# POST_ELEM, which has many other uses in Code_Aster, is looked at more closely.
OPERATORS = [name for name in CATALOGS if name[:5] in ("POST_", "RECA_") and name != "POST_ELEM"]
_DEFINITIONS = (
    "AFFE_MATERIAU", "DEFI_MATERIAU", "DEFI_FONCTION", "DEFI_CONSTANTE", "DEFI_NAPPE",
    "CALC_FONCTION", "RECU_FONCTION",
)  # fmt: skip
_CHECK_NAME = "check this name with 'beremin info'"
# Keywords whose loss changes no number. Any other that we lack is left for the user to settle.
_IDLE = {
    "MODELE", "MAILLAGE", "CARA_ELEM", "UNITE", "reuse", "NOM_RESU", "VERIF", "VALE_REF", "TOUT",
    "TOUT_ORDRE", "SEPARATEUR", "FORMAT_R", "IMPR_FONCTION", "TITRE_TABLE", "identifier",
}  # fmt: skip


@dataclass(frozen=True)
class Edit:
    """A value that the user must look at, and why."""

    value: Any
    reason: str


@dataclass
class Converted:
    """A command of ours. In its keywords, a concept is the name that it has here."""

    name: str
    command: str
    keywords: dict[str, Any]
    remarks: list[str] = field(default_factory=list)
    doubt: str = ""


class Translation:
    """The `entries` that a script's post-processing needs, and what was `dropped` on the way."""

    def __init__(self, script: Sequence[Call | Statement], result_files: Sequence[str]) -> None:
        calls = [item for item in script if isinstance(item, Call)]
        self._held = {file: _results_in(file) for file in result_files}
        for call in calls:
            self._settle_temperature(call)
        kept = _needed(calls)
        self._names = _unique_names([call for call in calls if call in kept and call.name])
        self.results = [call for call in calls if call in kept and _is_result(call)]
        self._files = result_files
        self.dropped: list[str] = []
        self.entries: list[Converted | Statement] = []
        self.doubts = [call.doubt for call in calls if call.command == "POURSUITE" and call.doubt]
        for item in script:
            if isinstance(item, Call) and item in kept:
                self.entries.append(self._result(item) if _is_result(item) else self._entry(item))
            elif isinstance(item, Statement) and CATALOGS.keys() & item.commands:
                self.entries.append(item)
            else:
                commands = item.command if isinstance(item, Call) else listing(item.commands)
                self.dropped.append(f"line {item.line}: {commands}")

    def _entry(self, call: Call) -> Converted:
        lost: list[str] = []
        keywords = dict(call.keywords)
        if call.command == "DEFI_MATERIAU":
            lost += [n for n in keywords if not n.startswith(("WEIBULL", "OTHERS", "MATER"))]
        if keywords.get("FORMAT") in ("AGRAF", "XMGRACE", "TABLEAU_CROISE"):
            lost.append("FORMAT")
        if "INTERPOL" in keywords and all(one == "LIN" for one in blocks_of(keywords["INTERPOL"])):
            lost.append("INTERPOL")
        if "AFFE_VARC" in keywords:
            keywords["AFFE_VARC"] = _temperatures(keywords["AFFE_VARC"])
            lost += ["AFFE_VARC"] * (not keywords["AFFE_VARC"])
        kept = {name: value for name, value in keywords.items() if name not in lost}
        kept = self._block(CATALOGS[call.command].body, kept, lost)
        if lost:
            self.dropped.append(
                f"line {call.line}, in {call.command}: {listing(dict.fromkeys(lost))}"
            )
        remarks = [*reconcile(call.command, kept), *call.remarks]
        return Converted(self._names.get(call, ""), call.command, kept, remarks, call.doubt)

    def _settle_temperature(self, call: Call) -> None:
        """A temperature that CREA_RESU made is read by its name, or as the solver stored it."""
        held = {name: has for results in self._held.values() for name, has in results.items()}
        made = [one for one in _concepts(call.keywords.get("AFFE_VARC")) if _is_made(one)]
        if made and any(held.values()) and not any(_stored_name(one) in held for one in made):
            del call.keywords["AFFE_VARC"]
            call.remarks.append("AFFE_VARC is left out: the MED file holds the temperature.")

    def _block(self, block: Block, keywords: Mapping[str, Any], lost: list[str]) -> dict[str, Any]:
        kept = {}
        for name, value in keywords.items():
            declared = block.keywords.get(name) or UNIVERSAL.get(name)
            if declared is None and name in _IDLE:
                lost.append(name)
                continue
            items = [
                self._block(declared, item, lost)
                if isinstance(declared, Block) and isinstance(item, dict)
                else item
                for item in blocks_of(value)
            ]
            kept[name] = self._value(items[0] if len(items) == 1 else items)
        return kept

    def _value(self, value: Any) -> Any:
        if isinstance(value, Unknown):
            return Edit(value.source, "only running the file would give this value")
        if isinstance(value, Call):
            return self._names.get(value) or Edit(value.name, f"{value.command} is not converted")
        if isinstance(value, dict):
            return {name: self._value(item) for name, item in value.items()}
        return [self._value(item) for item in value] if isinstance(value, list) else value

    def _result(self, call: Call) -> Converted:
        position, files = self.results.index(call), self._files
        keywords: dict[str, Any] = {}
        name = _stored_name(call)
        holders = [file for file, results in self._held.items() if name in results]
        namesakes = sum(_stored_name(other) == name for other in self.results)
        if len(files) == len(self.results):
            keywords["FICHIER"] = file = files[position]
            if len(self._held[file]) > 1:
                keywords["NOM_RESU"] = name if file in holders else Edit(name, _CHECK_NAME)
        elif len(files) == 1:
            keywords["FICHIER"] = files[0]
            keywords["NOM_RESU"] = name if holders and namesakes == 1 else Edit(name, _CHECK_NAME)
        else:
            keywords["FICHIER"] = Edit(f"{call.name}.rmed", "the MED file that IMPR_RESU wrote")
        if not call.command.startswith("THER") and call.keywords.get("TYPE_RESU") != "EVOL_THER":
            keywords["MODELISATION"] = _modelling(call.keywords.get("MODELE"))
        if materials := _materials_of(call):
            keywords["CHAM_MATER"] = self._value(materials)
        entry = Converted(self._names[call], "LIRE_RESU", keywords, doubt=call.doubt)
        entry.remarks.append(f"In place of {call.command}, line {call.line}.")
        return entry


def _is_made(call: Call) -> bool:
    return call.command == "CREA_RESU" and call.keywords.get("TYPE_RESU") == "EVOL_THER"


def _is_result(call: Call) -> bool:
    return bool(_SOLVERS.fullmatch(call.command)) or _is_made(call)


def _stored_name(result: Call) -> str:
    """MED keeps eight characters of a result's name."""
    return result.name[:8].rstrip("_")


def _results_in(file: str) -> dict[str, bool]:
    """The results of a file, if it is at hand, and whether each has a stress and a temperature."""
    try:
        results = [Result(source) for source in read_file(Path(file))]
        needed = (Quantity.STRESS, Quantity.TEMPERATURE)
        return {one.source.name: all(map(one.find, needed)) for one in results}
    except BereminError:
        return {}


def _materials_of(solver: Call) -> Any:
    """A thermal solver's materials have no part in cleavage."""
    return None if solver.command.startswith("THER") else solver.keywords.get("CHAM_MATER")


def _temperatures(variables: Any) -> list[Any]:
    """The blocks of AFFE_VARC that may give the temperature."""
    return [
        {n: v for n, v in one.items() if (n, v) != ("NOM_CHAM", "TEMP")}
        if isinstance(one, dict)
        else one
        for one in blocks_of(variables)
        if not isinstance(one, dict)
        or one.get("NOM_VARC") == "TEMP"
        or not isinstance(one.get("NOM_VARC"), str)
    ]


def _concepts(value: Any) -> Iterator[Call]:
    return (item for item in items_in(value) if isinstance(item, Call))


def _inputs(call: Call) -> Iterator[Call]:
    """The concepts that a command needs here."""
    keywords = dict(call.keywords)
    if _is_result(call):
        keywords = {"CHAM_MATER": _materials_of(call)}
    elif call.command == "DEFI_MATERIAU":
        keywords = {name: value for name, value in keywords.items() if name.startswith("WEIBULL")}
    elif "AFFE_VARC" in keywords:
        keywords["AFFE_VARC"] = _temperatures(keywords["AFFE_VARC"])
    for concept in _concepts(keywords):
        if concept.command in _DEFINITIONS or _is_result(concept):
            yield concept


def _needed(calls: Sequence[Call]) -> set[Call]:
    """The operators of the local approach, what prints or tests their tables, and their inputs."""
    kept: set[Call] = set()
    # The operators' tables and what other commands make of them: as concepts, and by name.
    tables: set[Call | str] = set()
    for call in calls:
        is_ours = call.command in OPERATORS or (
            call.command == "POST_ELEM"
            and call.keywords.keys() & {"WEIBULL", "RICE_TRACEY", "OTHERS"}
        )
        takes_a_table = any(
            (one.source if isinstance(one, Unknown) else one) in tables
            for one in items_in(call.keywords)
            if isinstance(one, Call | Unknown)
        )
        if is_ours or takes_a_table:
            tables |= {call, call.name}
        if is_ours or (takes_a_table and call.command in ("IMPR_TABLE", "TEST_TABLE")):
            kept.add(call)
    for call in reversed(calls):
        if call in kept:
            kept.update(_inputs(call))
    return kept


def _unique_names(calls: Sequence[Call]) -> dict[Call, str]:
    """Python may bind a name again. Here it belongs to one concept."""
    by_name: dict[str, Call] = {}
    for call in calls:
        name = call.name
        while name in by_name:
            name += f"_{call.line}"
        by_name[name] = call
    return {call: name for name, call in by_name.items()}


def _modelling(model: Any) -> str | Edit:
    blocks = blocks_of(model.keywords.get("AFFE")) if isinstance(model, Call) else []
    written = [
        w for one in blocks if isinstance(one, dict) for w in blocks_of(one.get("MODELISATION"))
    ]
    kinds = {kind.value for word in written if (kind := modelling_of(str(word)))}
    if len(kinds) == 1 and all(isinstance(word, str) for word in written):
        return kinds.pop()
    return Edit("?", "3D, AXIS, D_PLAN or C_PLAN")
