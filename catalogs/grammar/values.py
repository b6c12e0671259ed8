"""The types of simple keywords. Each converts what was typed, and describes itself."""

import math
import numbers
import os
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from catalogs.concepts.concept import Concept, Unsaved
from catalogs.errors import BereminError, suggest
from catalogs.text import NUMBER_PATTERN, parse_number

Names = Mapping[str, Concept]
Schema = dict[str, Any]

# The name of a DEFI_PARAMETRE, as an editor takes it where a number stands.
_PARAMETER = "[A-Z_][A-Za-z0-9_]*"
_YES_AND_NO = {"YES": "OUI", "TRUE": "OUI", "ON": "OUI", "NO": "NON", "FALSE": "NON", "OFF": "NON"}


class ValueType(ABC):
    """What a simple keyword accepts."""

    @abstractmethod
    def convert(self, value: object, names: Names) -> Any:
        """The typed value, or a `BereminError`. `names` are the concepts defined so far."""

    @abstractmethod
    def describe(self) -> str:
        """The type in a few words, for help."""

    def schema(self) -> Schema:
        """The type in JSON Schema. YAML takes some names for numbers or booleans."""
        return {"type": ["string", "number", "boolean"]}


def _shown(value: object) -> str:
    if isinstance(value, Concept):
        return f"a {value.kind}"
    return "a block of keywords" if isinstance(value, Mapping) else f"{value!r:.80}"


def _to_float(value: object) -> float:
    number = None
    if isinstance(value, str):
        # A line taken from a .comm file ends with a comma.
        number = parse_number(value.rstrip(", "))
        if number is None and re.fullmatch(r"[+-]?\d+,\d+([eEdD][+-]?\d+)?", value):
            raise BereminError(
                f"{value} has a comma where a number takes a decimal point.",
                f"Write {value.replace(',', '.')}, or put a list between brackets.",
            )
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
    if number is None or not math.isfinite(number):
        raise BereminError(
            f"{_shown(value)} is not a finite number.",
            "Write a number such as 22., 1.25E-4 or 1.D-3, with no unit and no formula; "
            "a list goes between brackets.",
        )
    return number


@dataclass(frozen=True)
class Real(ValueType):
    """A finite number, strictly between `above` and `below`."""

    above: float = -math.inf
    below: float = math.inf
    zero_too: bool = False

    def convert(self, value: object, names: Names) -> float:
        number = _to_float(value)
        if not (self.above < number < self.below or (self.zero_too and number == 0)):
            hint = " A probability is a fraction: 5 % is 0.05." if self.below == 1 else ""
            raise BereminError(f"{number:g} is out of range.", f"Give a {self.describe()}.{hint}")
        return number

    def describe(self) -> str:
        low = f" {'>=' if self.zero_too else '>'} {self.above:g}" if self.above > -math.inf else ""
        return f"number{low}" + (f" and < {self.below:g}" if self.below < math.inf else "")

    def schema(self) -> Schema:
        bounds = {"minimum" if self.zero_too else "exclusiveMinimum": self.above}
        bounds["exclusiveMaximum"] = self.below
        finite = {name: bound for name, bound in bounds.items() if math.isfinite(bound)}
        return {
            "type": ["number", "string"],
            "pattern": f"^({NUMBER_PATTERN}|{_PARAMETER})$",
            **finite,
        }


@dataclass(frozen=True)
class Integer(ValueType):
    """A whole number from `least` to `most`."""

    least: int = -(2**53)
    most: int = 2**53

    def convert(self, value: object, names: Names) -> int:
        number = _to_float(value)
        if not (number.is_integer() and self.least <= number <= self.most):
            raise BereminError(f"{number:.16g} is not accepted.", f"Give a {self.describe()}.")
        return int(number)

    def describe(self) -> str:
        low = f" from {self.least}" if self.least > -(2**53) else ""
        return f"whole number{low}" + (f" to {self.most}" if self.most < 2**53 else "")

    def schema(self) -> Schema:
        return {
            "type": ["integer", "string"],
            "pattern": f"^{_PARAMETER}$",
            "minimum": self.least,
            "maximum": self.most,
        }


@dataclass(frozen=True)
class Text(ValueType):
    """A name or a free text, kept as typed."""

    def convert(self, value: object, names: Names) -> str:
        if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
            raise BereminError(f"{_shown(value)} is not a text.", "Give a name or a text.")
        return str(value)

    def describe(self) -> str:
        return "text"


@dataclass(frozen=True)
class FileName(ValueType):
    """A path, relative to the command file."""

    written: bool = False

    def convert(self, value: object, names: Names) -> str:
        path = os.fspath(value) if isinstance(value, os.PathLike) else value
        if not isinstance(path, str) or not path.strip() or "\0" in path:
            raise BereminError(f"{_shown(value)} is not a path.", "Give a file's path.")
        return path

    def describe(self) -> str:
        return "path"


@dataclass(frozen=True)
class Choice(ValueType):
    """One of a few fixed words, in any letter case. `yes` and `true` stand for `OUI`."""

    words: tuple[str, ...]
    aliases: Mapping[str, str] = field(default_factory=dict)

    def convert(self, value: object, names: Names) -> str:
        word = str(value).strip().rstrip(",").upper()
        word = {**(_YES_AND_NO if "OUI" in self.words else {}), **self.aliases}.get(word, word)
        if word not in self.words:
            raise BereminError(
                f"{_shown(value)} is not one of the choices.", suggest(word, self.words, "choices")
            )
        return word

    def describe(self) -> str:
        return " | ".join(self.words)

    def schema(self) -> Schema:
        words = [*self.words, *self.aliases]
        truths = [word == "OUI" for word in words if word in ("OUI", "NON")]
        words += [word for word, meaning in _YES_AND_NO.items() if meaning in self.words]
        spelled = {"type": "string", "pattern": f"^({'|'.join(map(any_case, words))})$"}
        return {"anyOf": [{"enum": [*self.words, *truths]}, spelled]}


@dataclass(frozen=True)
class Reference(ValueType):
    """A concept of one of `kinds`: its name in a command file, itself in Python."""

    kinds: tuple[str, ...]

    def convert(self, value: object, names: Names) -> Concept:
        concept = value
        if isinstance(value, str):
            concept = names.get(value.rstrip(", "))
            if concept is None:
                fitting = [name for name, known in names.items() if known.kind in self.kinds]
                raise BereminError(
                    f"no earlier command defines {value}.",
                    suggest(value, fitting, f"names of a {self.describe()} so far"),
                )
        if isinstance(concept, Unsaved):
            raise concept.refusal()
        # A placeholder of no kind comes from a command that has its own mistake.
        if not isinstance(concept, Concept) or concept.kind not in (*self.kinds, ""):
            subject = value if isinstance(value, str) else "the value"
            makers = " or ".join(_MAKERS[kind] for kind in self.kinds)
            raise BereminError(
                f"{subject} is {_shown(concept)}, not a {self.describe()}.",
                f"Give what {makers} produced.",
            )
        return concept

    def describe(self) -> str:
        return " or ".join(self.kinds)


@dataclass(frozen=True)
class RealOrFunction(ValueType):
    """A `number`, or in its place a concept of one of `kinds`."""

    number: Real = field(default_factory=Real)
    kinds: tuple[str, ...] = ("function",)

    def convert(self, value: object, names: Names) -> float | Concept:
        named = isinstance(value, str) and (value[:1].isalpha() or value in names)
        kind = Reference(self.kinds) if named or isinstance(value, Concept) else self.number
        return kind.convert(value, names)

    def describe(self) -> str:
        return " or ".join((self.number.describe(), *self.kinds))


_MAKERS = {
    "result": "LIRE_RESU or SIMU_EPROUVETTE",
    "table": "LIRE_TABLE, POST_ELEM, RECA_WEIBULL or POST_WEIBULL",
    "function": "DEFI_FONCTION or RECU_FONCTION",
    "family of functions": "DEFI_NAPPE",
    "steel": "DEFI_ACIER",
    "material": "DEFI_MATERIAU",
    "material field": "AFFE_MATERIAU",
}


@dataclass(frozen=True)
class MeshObject(ValueType):
    """A `meshio.Mesh`, from Python."""

    def convert(self, value: object, names: Names) -> object:
        if not (hasattr(value, "points") and hasattr(value, "cell_data")):
            raise BereminError(
                f"{_shown(value)} is not a meshio.Mesh.",
                "MAILLAGE serves from Python alone. A result file brings its own mesh: "
                "name it with FICHIER.",
            )
        return value

    def describe(self) -> str:
        return "meshio.Mesh"


@dataclass(frozen=True)
class NamedArrays(ValueType):
    """A dictionary of arrays, from Python."""

    def convert(self, value: object, names: Names) -> object:
        if not isinstance(value, Mapping):
            raise BereminError(
                f"{_shown(value)} is not a dictionary of arrays.",
                "POINTS serves from Python. Name an .npz file with FICHIER, or give a TABLE.",
            )
        return value

    def describe(self) -> str:
        return "dictionary of arrays"

    def schema(self) -> Schema:
        return {"type": "object"}


@dataclass(frozen=True)
class PlotAxes(ValueType):
    """Matplotlib axes, from Python."""

    def convert(self, value: object, names: Names) -> object:
        if not hasattr(value, "set_xlabel"):
            cause = f"{_shown(value)} is not Matplotlib's Axes."
            raise BereminError(cause, "It serves from Python alone. Name a picture with FICHIER.")
        return value

    def describe(self) -> str:
        return "Matplotlib axes"


def any_case(word: str) -> str:
    """A JSON Schema pattern for a word in any letter case."""
    return "".join(f"[{c}{c.lower()}]" if c.isalpha() else c for c in word)
