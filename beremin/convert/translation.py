"""Which of Code_Aster's commands and keywords are kept, and what becomes of the solver's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from beremin.convert.expressions import Unknown
from beremin.convert.script import Call, Statement, blocks_of
from catalogs.commands import CATALOGS
from catalogs.errors import listing
from catalogs.grammar.declarations import UNIVERSAL, Block

_SOLVERS = re.compile(r"(STAT|DYNA|MECA|THER)_(NON_LINE|STATIQUE|LINEAIRE)|LIRE_RESU")
# POST_ELEM, which has many other uses in Code_Aster, is looked at more closely.
OPERATORS = [name for name in CATALOGS if name[:5] in ("POST_", "RECA_") and name != "POST_ELEM"]
_DEFINITIONS = (
    "AFFE_MATERIAU", "DEFI_MATERIAU", "DEFI_FONCTION", "DEFI_CONSTANTE", "DEFI_NAPPE",
    "CALC_FONCTION", "RECU_FONCTION",
)  # fmt: skip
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


class Translation:
    """The `entries` that a script's post-processing needs, and what was `dropped` on the way."""

    def __init__(self, script: Sequence[Call | Statement], result_files: Sequence[str]) -> None:
        calls = [item for item in script if isinstance(item, Call)]
        kept = _needed(calls)
        self._names = _unique_names([call for call in calls if call in kept and call.name])
        self.results = [call for call in calls if call in kept and _SOLVERS.fullmatch(call.command)]
        self._files = result_files
        self.dropped: list[str] = []
        self.entries: list[Converted | Statement] = []
        for item in script:
            if isinstance(item, Call) and item in kept:
                self.entries.append(
                    self._result(item) if item in self.results else self._entry(item)
                )
            elif isinstance(item, Statement) and CATALOGS.keys() & item.commands:
                self.entries.append(item)
            else:
                commands = item.command if isinstance(item, Call) else listing(item.commands)
                self.dropped.append(f"line {item.line}: {commands}")

    def _entry(self, call: Call) -> Converted:
        lost: list[str] = []
        keywords = dict(call.keywords)
        if call.command == "DEFI_MATERIAU":
            lost += [name for name in keywords if not name.startswith(("WEIBULL", "OTHERS"))]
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
        entry = Converted(self._names.get(call, ""), call.command, kept)
        if "WEIBULL" in kept and kept.keys() & {"INST", "LIST_INST", "NUME_ORDRE", "LIST_ORDRE"}:
            entry.remarks.append(
                "Here every step enters the maximum in time: instants only pick rows."
            )
        return entry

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
        if len(files) == len(self.results):
            keywords["FICHIER"] = files[position]
        elif len(files) == 1:
            keywords["FICHIER"] = files[0]
            keywords["NOM_RESU"] = Edit(call.name, "check this name with 'beremin info'")
        else:
            keywords["FICHIER"] = Edit(f"{call.name}.rmed", "the MED file that IMPR_RESU wrote")
        if not call.command.startswith("THER") and call.keywords.get("TYPE_RESU") != "EVOL_THER":
            keywords["MODELISATION"] = _modelling(call.keywords.get("MODELE"))
        if materials := _materials_of(call):
            keywords["CHAM_MATER"] = self._value(materials)
        entry = Converted(self._names[call], "LIRE_RESU", keywords)
        entry.remarks.append(f"In place of {call.command}, line {call.line}.")
        return entry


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
    if isinstance(value, Call):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _concepts(item)


def _inputs(call: Call) -> Iterator[Call]:
    """The concepts that a command needs here."""
    keywords = dict(call.keywords)
    if _SOLVERS.fullmatch(call.command):
        keywords = {"CHAM_MATER": _materials_of(call)}
    elif call.command == "DEFI_MATERIAU":
        keywords = {name: value for name, value in keywords.items() if name.startswith("WEIBULL")}
    elif "AFFE_VARC" in keywords:
        keywords["AFFE_VARC"] = _temperatures(keywords["AFFE_VARC"])
    for concept in _concepts(keywords):
        if concept.command in _DEFINITIONS or _SOLVERS.fullmatch(concept.command):
            yield concept


def _needed(calls: Sequence[Call]) -> set[Call]:
    """The operators of the local approach, what prints or tests their tables, and their inputs."""
    kept: set[Call] = set()
    for call in calls:
        is_ours = call.command == "POST_ELEM" and call.keywords.keys() & {
            "WEIBULL",
            "RICE_TRACEY",
            "OTHERS",
        }
        is_output = call.command in ("IMPR_TABLE", "TEST_TABLE") and any(
            table in kept for table in _concepts(call.keywords.get("TABLE"))
        )
        if is_ours or is_output or call.command in OPERATORS:
            kept.add(call)
    for call in reversed(calls):
        if call in kept:
            kept.update(_inputs(call))
    return kept


def _unique_names(calls: Sequence[Call]) -> dict[Call, str]:
    """Python may bind a name again. Here it belongs to one concept."""
    names: dict[Call, str] = {}
    for call in calls:
        name = call.name
        while name in names.values():
            name += f"_{call.line}"
        names[call] = name
    return names


def _modelling(model: Any) -> str | Edit:
    blocks = blocks_of(model.keywords.get("AFFE")) if isinstance(model, Call) else []
    written = [
        w for one in blocks if isinstance(one, dict) for w in blocks_of(one.get("MODELISATION"))
    ]
    found = (
        re.fullmatch(r"(3D|AXIS|D_PLAN|C_PLAN)(?!_FOURIER|_JOINT)(_\w+)?", str(w)) for w in written
    )
    kinds = {one[1] for one in found if one}
    if len(kinds) == 1 and all(isinstance(word, str) for word in written):
        return kinds.pop()
    return Edit("?", "3D, AXIS, D_PLAN or C_PLAN")
