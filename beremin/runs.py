"""What came of a command file: all that its summary and its report need."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from beremin.units import Units
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding
from catalogs.concepts.table import Cell, Table, show
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords

# From this many commands with a doubt of one kind, one warning stands for all.
_MANY = 4


@dataclass(frozen=True)
class Comparison:
    """What TEST_TABLE `found`. It is true if it `passed`. `failed` names the keywords not met."""

    passed: bool
    report: str
    failed: tuple[str, ...] = ()
    found: Cell | Table | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.passed


def filter_in_words(keywords: Mapping[str, Any]) -> str:
    """A block's FILTRE, as it was written or validated: "INST = 4 and LIEU = NOTCH"."""
    written = keywords.get("FILTRE", [])
    words = []
    for one in written if isinstance(written, list) else [written]:
        if isinstance(one, Mapping):
            sign = str(one.get("CRIT_COMP", "EQ")).upper().replace("EQ", "=")
            values = (show(one[name]) for name in ("VALE", "VALE_I", "VALE_K") if name in one)
            words.append(" ".join([str(one.get("NOM_PARA")), sign, *values]))
    return " and ".join(words)


@dataclass(frozen=True)
class Checked:
    """The outcome of one TEST_TABLE: the study's entry at `position`, whose `name` is for CI.

    `case` gives the values of the sweep that it ran for. One that was refused has no comparison.
    """

    position: int
    name: str
    location: str
    comparison: Comparison | None
    report: str
    case: str = ""

    def __bool__(self) -> bool:
        return bool(self.comparison)


@dataclass
class Executed:
    """A command that was run at a line of some `file`, its product, and the doubts announced."""

    command: str
    line: int
    keywords: Keywords
    product: Concept | None = None
    doubts: list[Finding] = field(default_factory=list)
    file: str = ""


@dataclass
class Run:
    """What came of one command file. `included` holds the text of each file that it takes in, and
    `settings` words the values of --set.

    If it is `strict`, a warning fails it.
    """

    path: Path
    strict: bool = False
    text: str = ""
    commands: list[Executed] = field(default_factory=list)
    verdicts: list[Checked] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    settings: str = ""
    included: dict[str, str] = field(default_factory=dict)
    units: Units = field(default_factory=Units)
    refusal: BereminError | None = None
    seconds: float = 0.0

    @property
    def tables(self) -> dict[str, Table]:
        """The tables that it produced, by name."""
        products = (command.product for command in self.commands)
        return {product.name: product for product in products if isinstance(product, Table)}

    @property
    def warnings(self) -> list[str]:
        """Each doubt with its file and line. Many of one kind become one, with a count."""
        by_kind: dict[tuple[str, str], dict[str, list[int]]] = {}
        for command in self.commands:
            for one in command.doubts:
                messages = by_kind.setdefault((command.file or self.path.name, one.kind), {})
                messages.setdefault(one.message, []).append(command.line)
        placed = []
        for (file, _), messages in by_kind.items():
            groups = list(messages.items())
            if len(groups) >= _MANY:
                groups = [(groups[0][0], [line for _, lines in groups for line in lines])]
            for message, (line, *others) in groups:
                lines = listing(dict.fromkeys(others), 8)
                more = f" ({len(others)} more of this kind, at the lines {lines}.)" * bool(others)
                placed.append((line, f"{file}:{line}: {message}{more}"))
        return [text for _, text in sorted(placed, key=lambda pair: pair[0])]

    @property
    def failures(self) -> int:
        """The number of TEST_TABLE that failed."""
        return sum(not verdict for verdict in self.verdicts)

    @property
    def fails_by_warning(self) -> bool:
        """Whether it is strict and has a warning."""
        return self.strict and any(command.doubts for command in self.commands)

    @property
    def status(self) -> int:
        """0 done, 1 a TEST_TABLE failed or a strict run warned, 2 refused."""
        return 2 if self.refusal else int(self.failures > 0 or self.fails_by_warning)
