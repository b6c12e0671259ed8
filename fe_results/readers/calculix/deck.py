"""The nodes, elements and sets of a CalculiX .inp file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from catalogs.text import decode
from fe_results.geometry.elements import Element
from fe_results.readers.calculix.timeline import Timeline
from fe_results.readers.common.damage import damaged
from fe_results.readers.common.numbered_mesh import NumberedMesh, joined, numbered_mesh
from fe_results.readers.common.solid_elements import solid_type
from fe_results.source import Modelling

MOST_INCLUDE_DEPTH = 20
MOST_INCLUDES = 10_000

_COMMENT = re.compile(r"\n[ \t]*\*\*[^\n]*")
_INCLUDE = re.compile(r"\n[ \t]*\*[ \t]*INCLUDE[ \t]*,[ \t]*INPUT[ \t]*=([^\n]*)", re.IGNORECASE)
_CARD = re.compile(r"\n[ \t]*\*([^\n]*)")
_MOVES_NODES = ("INSTANCE", "SYSTEM", "NGEN", "ELGEN", "NCOPY", "NFILL")


@dataclass
class Deck:
    """What a deck defines. A set is a list of numbers, and of ranges that are expanded last."""

    path: Path
    files: list[Path] = field(default_factory=list)
    nodes: list[Floats] = field(default_factory=list)
    elements: list[tuple[Element, Modelling | None, Indices]] = field(default_factory=list)
    skipped: bool = False
    timeline: Timeline = field(default_factory=Timeline)
    is_restart: bool = False
    removes_elements: bool = False
    has_orientations: bool = False
    has_transforms: bool = False
    # The cards, such as ELFILE, that ask for values in local axes.
    local_requests: set[str] = field(default_factory=set)
    sets: dict[str, dict[str, list[Indices | range]]] = field(
        default_factory=lambda: {"ELSET": {}, "NSET": {}}
    )

    def members(self, kind: str) -> dict[str, Indices]:
        """The sets of one kind. A range yields the numbers that exist, however long it is."""
        tables = self.nodes if kind == "NSET" else [rows for _, _, rows in self.elements]
        known = joined([table[:, 0].astype(int) for table in tables])

        def expand(part: Indices | range) -> Indices:
            if not isinstance(part, range):
                return part
            within = known[(known >= part.start) & (known < part.stop)]
            return within[(within - part.start) % part.step == 0]

        return {name: joined(list(map(expand, parts))) for name, parts in self.sets[kind].items()}

    def model(self, label: str) -> NumberedMesh:
        """The mesh. As in CalculiX, the last definition of a node counts."""
        if self.is_restart:
            raise BereminError(
                f"{self.path.name} restarts an earlier run, whose deck holds the mesh.",
                f"Give the whole history as a list, such as FICHIER: [first.dat, {label}].",
            )
        nodes = np.vstack([np.empty((0, 4)), *self.nodes])[::-1]
        numbers, last = np.unique(nodes[:, 0].astype(int), return_index=True)
        sets = self.members("ELSET"), self.members("NSET")
        return numbered_mesh(label, numbers, nodes[last, 1:], self.elements, *sets)


def sibling(path: Path, suffix: str) -> Path:
    """The job's file with another extension, in either letter case."""
    lower, upper = path.with_suffix(suffix), path.with_suffix(suffix.upper())
    return upper if upper.exists() and not lower.exists() else lower


def read_deck(path: Path, earlier: Sequence[Path] = ()) -> Deck:
    """A deck with its included files. Keywords and names are in any letter case.

    A restart has no mesh, and goes on from the deck of the last of the `earlier` results.
    """
    deck = Deck(path)
    parts = _CARD.split("".join(_expanded(deck, path, 0)))
    cards = []
    for heading, body in zip(parts[1::2], parts[2::2], strict=True):
        keyword, *written = re.sub(r"\s", "", heading.upper()).split(",")
        cards.append(
            (keyword, dict(option.partition("=")[::2] for option in written), heading, body)
        )
    if any(keyword == "RESTART" and "READ" in options for keyword, options, _, _ in cards):
        deck = _continued(deck, earlier)
    # CalculiX reads every node and element before any set, wherever they stand.
    for keyword, options, heading, body in sorted(
        cards, key=lambda card: card[0] not in ("NODE", "ELEMENT")
    ):
        try:
            _read_card(deck, keyword, options, body)
        except (ValueError, OverflowError) as error:
            raise damaged(path.name, f"under *{heading.strip()}, {error}") from None
    return deck


def _continued(restart: Deck, earlier: Sequence[Path]) -> Deck:
    if not earlier:
        return replace(restart, is_restart=True, timeline=Timeline(now=None))
    before = read_deck(sibling(earlier[-1], ".inp"), earlier[:-1])
    timeline = replace(before.timeline, steps=[])
    return replace(
        before, path=restart.path, files=[*restart.files, *before.files], timeline=timeline
    )


def _expanded(deck: Deck, path: Path, depth: int) -> Iterator[str]:
    deck.files.append(path)
    if (
        depth > MOST_INCLUDE_DEPTH
        or len(deck.files) > MOST_INCLUDES
        or deck.files.count(path) > 100
    ):
        raise BereminError(
            f"*INCLUDE passes its limits in {deck.path.name}: a depth of {MOST_INCLUDE_DEPTH}, "
            f"{MOST_INCLUDES} files, 100 times the same.",
            f"Check whether {path.name} includes itself.",
        )
    if path.exists() and not path.is_file():
        raise ValueError(f"{path.name} is not an ordinary file")
    parts = _INCLUDE.split(_COMMENT.sub("", "\n" + decode(path.read_bytes(), path.name)))
    yield parts[0]
    for written, rest in zip(parts[1::2], parts[2::2], strict=True):
        name = written.strip().strip('"').replace("\\", "/")
        # CalculiX looks from the job's folder; people also write paths from the including file.
        from_job = deck.path.parent / name
        yield from _expanded(deck, from_job if from_job.exists() else path.parent / name, depth + 1)
        yield rest


def _read_card(deck: Deck, keyword: str, options: dict[str, str], body: str) -> None:
    if keyword in _MOVES_NODES or (
        keyword in ("NODE", "ELEMENT") and {"INPUT", "SYSTEM"} & set(options)
    ):
        raise BereminError(
            f"{deck.path.name} builds its mesh with *{keyword} in a way that CalculiX does not.",
            "Give the flat deck that ccx ran. For Abaqus, name the .fil file.",
        )
    if keyword == "NODE":
        deck.nodes.append(_nodes(body))
        _add(deck, "NSET", options, [deck.nodes[-1][:, 0].astype(int)])
    elif keyword == "ELEMENT":
        solid = solid_type(options.get("TYPE", ""), deck.path.name)
        deck.skipped |= solid is None
        rows = np.empty((0, 1), dtype=int)
        if solid:
            rows = _elements(body, 1 + len(solid[0].nodes))
            deck.elements.append((*solid, rows))
        _add(deck, "ELSET", options, [rows[:, 0]])
    elif keyword in deck.sets:
        _add(deck, keyword, options, _members(deck.sets[keyword], body, "GENERATE" in options))
    else:
        deck.timeline.read_card(keyword, options, body)
        deck.removes_elements |= keyword == "MODELCHANGE" and options.get("TYPE") == "ELEMENT"
        deck.has_orientations |= keyword == "SOLIDSECTION" and "ORIENTATION" in options
        deck.has_transforms |= keyword == "TRANSFORM"
        if options.get("GLOBAL") == "NO":
            deck.local_requests.add(keyword)


def _add(deck: Deck, kind: str, options: dict[str, str], members: list[Indices | range]) -> None:
    if kind in options:
        parts = deck.sets[kind].setdefault(options[kind].strip('"'), [])
        # A set that is named again and again, or within itself, must not double each time.
        parts[:] = {id(part): part for part in (*parts, *members)}.values()


def _lines(body: str) -> list[list[str]]:
    return [line.rstrip(", \t").split(",") for line in body.split("\n") if line.strip(", \t")]


def _regular_table(body: str, width: int, kind: type) -> np.ndarray | None:
    """The quick way, for a card with one whole row on each line."""
    try:
        table: np.ndarray = (
            np.loadtxt(body.strip().split("\n"), kind, None, ",", ndmin=2)
            if body.strip()
            else np.empty((0, 0))
        )
    except ValueError:
        return None
    return table if table.shape[1] == width else None


def _nodes(body: str) -> Floats:
    """Coordinates that are left out are 0."""
    nodes = _regular_table(body, 4, float)
    if nodes is None:
        rows = [(cells + ["0"] * 3)[:4] for cells in _lines(body.upper().replace("D", "E"))]
        nodes = np.array([float(cell.strip() or 0) for row in rows for cell in row]).reshape(-1, 4)
    if not (np.abs(nodes[:, 0]) < 2**31).all() or (nodes[:, 0] % 1).any():
        raise ValueError("a node has no valid number")
    return nodes


def _elements(body: str, width: int) -> Indices:
    """An element may run over several lines. As in CalculiX, the rest of its last is ignored."""
    if (regular := _regular_table(body, width, int)) is not None:
        return regular
    numbers: list[str] = []
    for cells in _lines(body):
        numbers += cells[: width - len(numbers) % width]
    if len(numbers) % width:
        raise ValueError(f"an element does not have {width - 1} nodes")
    return np.array(list(map(int, numbers)), dtype=int).reshape(-1, width)


def _members(
    sets: dict[str, list[Indices | range]], body: str, generate: bool
) -> list[Indices | range]:
    lines = _lines(body.upper())
    if generate:
        bounds = [np.array([*map(int, cells), 1][:3], dtype=int).tolist() for cells in lines]
        return [range(first, last + 1, step) for first, last, step in bounds]
    words = [word for cells in lines for cell in cells if (word := cell.strip().strip('"'))]
    parts: list[Indices | range] = [np.array([int(w) for w in words if w.isdecimal()], dtype=int)]
    for name in (word for word in words if not word.isdecimal()):
        if name not in sets:
            raise ValueError(f"the set {name} is not defined before it is used")
        parts += sets[name]
    return parts
