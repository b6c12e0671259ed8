"""DEFI_PARAMETRE: named values, --set, and their place in the keywords of later commands."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from beremin.study.entries import Entry
from catalogs.commands.studies import DEFI_PARAMETRE
from catalogs.concepts.table import Cell, show
from catalogs.errors import BereminError, suggest
from catalogs.grammar.declarations import UNIVERSAL, Block, Simple
from catalogs.grammar.validation import validate
from catalogs.grammar.values import Choice, FileName, RealOrFunction, Reference
from catalogs.text import parse_number

_COLUMN_NAMES = ("NOM_PARA", "PARA_X", "PARA_Y")

# What --set gives: the values of each parameter, as texts.
Settings = Mapping[str, Sequence[str]]
# One run of a sweep: for each axis, the position of its value.
Case = Mapping[str, int]


@dataclass(frozen=True)
class Parameter:
    """Its values as `texts`, and the `folder` that they are relative to if they are paths.

    A swept one has an `axis`: its own name, or that of the parameter that it goes in step with.
    """

    name: str
    texts: Sequence[str]
    folder: Path
    axis: str | None

    def text(self, case: Case) -> str:
        """Its value in one run."""
        return self.texts[case.get(self.axis or "", 0)]

    def cell(self, case: Case) -> Cell:
        """The same for a table: a number if all its values are."""
        text = self.text(case)
        if not _are_numbers(self.texts):
            return text
        return int(text) if re.fullmatch(r"[-+]?\d{1,15}", text) else parse_number(text) or 0.0


def _are_numbers(texts: Sequence[str]) -> bool:
    return all(parse_number(text) is not None for text in texts)


def define(entry: Entry, earlier: Mapping[str, Parameter], settings: Settings) -> Parameter:
    """The parameter of an entry, with the values that --set gives in place of its own."""
    keywords, name, folder = validate(DEFI_PARAMETRE, entry.keywords), entry.name, entry.file.parent
    texts = keywords.get("BALAYAGE") or [keywords["VALE"]]
    if name in settings:
        if not settings[name] or (_are_numbers(texts) and not _are_numbers(settings[name])):
            cause = f"{name} is a number, and is set to {','.join(settings[name]) or 'nothing'}."
            raise BereminError(cause, f"Give numbers, with commas between: --set {name}={texts[0]}")
        texts, folder = settings[name], Path()
    axis = name if "BALAYAGE" in keywords or texts[1:] else None
    if "AVEC" in keywords:
        swept = {one.name: one for one in earlier.values() if one.axis}
        if (other := swept.get(keywords["AVEC"])) is None:
            cause = f"no earlier command sweeps {keywords['AVEC']}."
            raise keywords.error(
                "AVEC", cause, suggest(keywords["AVEC"], swept, "swept parameters")
            )
        if len(other.texts) != len(texts):
            cause = f"{name} has {len(texts)} values, and {other.name} has {len(other.texts)}."
            raise keywords.error("AVEC", cause, "Give them as many, in the file and with --set.")
        axis = other.axis
    return Parameter(name, texts, folder, axis)


def in_words(parameters: Mapping[str, Parameter], case: Case) -> str:
    """The values of one run, such as "T = -50, M = 20"."""
    swept = (one for one in parameters.values() if one.axis in case)
    return ", ".join(f"{one.name} = {show(one.cell(case))}" for one in swept)


class Substitution:
    """The `keywords` of an entry, with each parameter's name replaced by its value in one `case`.

    `used` names the parameters that they hold, and `references` the concepts.
    """

    def __init__(
        self, entry: Entry, body: Block, parameters: Mapping[str, Parameter], case: Case
    ) -> None:
        self._parameters, self._case, self._folder = parameters, case, entry.file.parent
        self.used: set[str] = set()
        self.references: set[str] = set()
        self.keywords = self._value("", body, entry.keywords)

    def _value(self, keyword: str, declared: Simple | Block | None, value: object) -> object:
        if isinstance(value, list):
            return [self._value(keyword, declared, item) for item in value]
        block = declared.instead if isinstance(declared, Simple) else declared
        if isinstance(value, dict) and block:
            known = {**block.keywords, **UNIVERSAL}
            return {name: self._value(name, known.get(name), one) for name, one in value.items()}
        if isinstance(value, str) and isinstance(declared, Simple):
            return self._text(keyword, declared, value)
        return value

    def _text(self, keyword: str, declared: Simple, text: str) -> str:
        kind, name = declared.type, text.rstrip(", ")
        if isinstance(kind, Choice) or keyword in _COLUMN_NAMES:
            return text
        if name not in self._parameters or isinstance(kind, Reference):
            if isinstance(kind, Reference | RealOrFunction):
                self.references.add(name)
            takes_braces = isinstance(kind, FileName) or keyword == "TITRE"
            return re.sub(r"\{(\w+)\}", self._in_braces, text) if takes_braces else text
        self.used.add(name)
        parameter = self._parameters[name]
        value = parameter.text(self._case)
        if isinstance(kind, FileName) and parameter.folder != self._folder:
            return os.path.abspath(parameter.folder / os.path.expanduser(value))
        return value

    def _in_braces(self, found: re.Match[str]) -> str:
        """A value within a file's name. One that is a path gives its last part."""
        if found[1] not in self._parameters:
            return found[0]
        self.used.add(found[1])
        texts, own = (
            self._parameters[found[1]].texts,
            show(self._parameters[found[1]].cell(self._case)),
        )
        is_enough = len({os.path.basename(one) for one in texts}) == len(set(texts))
        return os.path.basename(own) if is_enough else re.sub(r"[/\\]", "_", own)
