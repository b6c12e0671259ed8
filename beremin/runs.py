"""What came of a command file: all that its summary and its report need."""

from dataclasses import dataclass, field
from pathlib import Path

from beremin.units import Units
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords

# From this many commands with a doubt of one kind, one warning stands for all.
_MANY = 4


@dataclass(frozen=True)
class Comparison:
    """What TEST_TABLE found. It is true if every comparison passed."""

    passed: bool
    report: str

    def __bool__(self) -> bool:
        return self.passed


@dataclass
class Executed:
    """A command that was run, what it produced, and the doubts that it announced."""

    command: str
    line: int
    keywords: Keywords
    product: Concept | None = None
    doubts: list[Finding] = field(default_factory=list)


@dataclass
class Run:
    """What came of one command file. A verdict goes with the line of its TEST_TABLE.

    If it is `strict`, a warning fails it.
    """

    path: Path
    strict: bool = False
    text: str = ""
    commands: list[Executed] = field(default_factory=list)
    verdicts: list[tuple[int, Comparison]] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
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
        by_kind: dict[str, dict[str, list[int]]] = {}
        for command in self.commands:
            for one in command.doubts:
                lines = by_kind.setdefault(one.kind, {}).setdefault(one.message, [])
                lines.append(command.line)
        placed = []
        for messages in by_kind.values():
            groups = list(messages.items())
            if len(groups) >= _MANY:
                groups = [(groups[0][0], [line for _, lines in groups for line in lines])]
            for message, (line, *others) in groups:
                more = f" ({len(others)} more of this kind, at the lines {listing(others, 8)}.)"
                placed.append((line, f"{self.path.name}:{line}: {message}{more if others else ''}"))
        return [text for _, text in sorted(placed, key=lambda pair: pair[0])]

    @property
    def failures(self) -> int:
        """The number of TEST_TABLE that failed."""
        return sum(not verdict for _, verdict in self.verdicts)

    @property
    def fails_by_warning(self) -> bool:
        """Whether it is strict and has a warning."""
        return self.strict and any(command.doubts for command in self.commands)

    @property
    def status(self) -> int:
        """0 done, 1 a TEST_TABLE failed or a strict run warned, 2 refused."""
        return 2 if self.refusal else int(self.failures > 0 or self.fails_by_warning)
