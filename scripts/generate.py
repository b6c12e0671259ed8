"""Writes again what comes from the catalogs: python -m scripts.generate

That is the keyword reference and the signatures of the Python functions.
"""

import json
import textwrap
from collections.abc import Iterator
from pathlib import Path

from catalogs.commands import CATALOGS
from catalogs.grammar import values
from catalogs.grammar.declarations import UNIVERSAL, Block, Catalog, Simple
from catalogs.grammar.reference import as_markdown

ROOT = Path(__file__).parent.parent
_CONCEPTS = {
    "result": "Result",
    "table": "Table",
    "function": "Function",
    "family of functions": "Family",
    "steel": "SteelCurves",
    "material": "Material",
    "material field": "MaterialField",
}
# What is too heavy to import for a name alone is Any.
_RETURNS = {"IMPR_GRAPHE": "Any", "TEST_TABLE": "Any", "IMPR_RESU": "Any", "IMPR_FONCTION": "Any"}
_HEAD = '''\
"""The commands' signatures and the types of their blocks, for editors and type checkers.

Generated from the catalogs by ``python -m scripts.generate``: change those, not this file.
"""

# ruff: noqa: E501
# mypy: disable-error-code="empty-body"
# fmt: off
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Required, TypedDict

from catalogs.concepts.family import Family
from catalogs.concepts.function import Function
from catalogs.concepts.material import Material, MaterialField
from catalogs.concepts.table import Table
from fe_results.result import Result
from global_approach.steel.curves import SteelCurves
'''


def _python_type(kind: values.ValueType) -> str:
    match kind:
        case values.Choice(words=words):
            literal = f"Literal[{', '.join(map(json.dumps, words))}]"
            return f"{literal} | bool" if "OUI" in words else literal
        case values.Reference(kinds=kinds):
            return " | ".join(_CONCEPTS[one] for one in kinds)
        case values.RealOrFunction(kinds=kinds):
            return " | ".join(["float", *(_CONCEPTS[one] for one in kinds)])
    plain = {
        values.Real: "float",
        values.Integer: "int",
        values.Text: "str | int",
        values.FileName: "str | PathLike[str]",
        values.MeshObject: "Any",
        values.PlotAxes: "Any",
        values.NamedArrays: "Mapping[str, Any]",
    }
    return plain[type(kind)]


class _Signatures:
    """Collects the classes and the functions. A block that several commands share has one class."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._names: dict[int, str] = {}

    def add_command(self, catalog: Catalog) -> None:
        prefix = catalog.name.title().replace("_", "")
        lines = []
        for name, entry in {**catalog.body.keywords, **UNIVERSAL}.items():
            annotation = self._annotation(entry, prefix, name)
            if isinstance(entry, Simple) and entry.default is not None:
                annotation += f" = {entry.default!r}".replace("'", '"')
            elif not entry.required:
                annotation += " | None = None"
            lines.append(f"    {'ax' if name == 'AX' else name}: {annotation},")
        returned = _RETURNS.get(catalog.name) or _CONCEPTS.get(catalog.produces or "", "None")
        heading = [f"def {catalog.name}(", "    *,", *lines, f") -> {returned}:"]
        self.parts.append("\n".join([*heading, *_docstring(catalog.body)]))

    def _annotation(self, entry: Simple | Block, prefix: str, name: str) -> str:
        if isinstance(entry, Block):
            single, instead = self._block(entry, prefix, name), []
        else:
            single = _python_type(entry.type)
            instead = [self._block(entry.instead, "", "TABLE_COLUMN")] if entry.instead else []
        return " | ".join([single, *[f"Iterable[{single}]"] * entry.many, *instead])

    def _block(self, block: Block, prefix: str, keyword: str) -> str:
        if id(block.keywords) not in self._names:
            name = ("" if keyword == "FILTRE" else prefix) + keyword.title().replace("_", "")
            self._names[id(block.keywords)] = name
            lines = [f"class {name}(TypedDict, total=False):", *_docstring(block), ""]
            for key, entry in block.keywords.items():
                annotation = self._annotation(entry, name, key)
                lines.append(
                    f"    {key}: {f'Required[{annotation}]' if entry.required else annotation}"
                )
            self.parts.append("\n".join(lines))
        return self._names[id(block.keywords)]


def _docstring(block: Block) -> Iterator[str]:
    yield textwrap.indent(textwrap.fill(f'"""{block.doc}"""', 96), "    ")


def generated() -> dict[str, str]:
    """The text of each file, by its path."""
    signatures = _Signatures()
    for catalog in CATALOGS.values():
        signatures.add_command(catalog)
    return {
        "beremin/signatures.py": "\n\n".join([_HEAD, *(part + "\n" for part in signatures.parts)]),
        "docs/keywords.md": as_markdown(CATALOGS.values()) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).write_text(text, encoding="utf-8", newline="\n")
