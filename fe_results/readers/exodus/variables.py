"""From Exodus's variables, which are all scalars, to the fields that they make up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fe_results.geometry import quadrature
from fe_results.geometry.elements import Element
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.readers.common.split_names import families
from fe_results.source import PLANE_MATRIX

_AT_A_POINT = re.compile(r"(?P<name>.+)_(?P<point>\d{1,2})|ipt(?P<first>\d\d)_(?P<rest>.+)")
_ALBANY_COMPONENT = re.compile(r"(?P<stem>.+)_(?P<position>\d)")
_MATRICES = {4: PLANE_MATRIX, 9: tuple(a + b for a in "XYZ" for b in "XYZ")}


def _falling(count: int) -> Rule:
    return gauss(count).taken(range(count)[::-1])


# On hexahedra, equilibrium shows that Albany's first axis runs fastest, falling.
_RULES = {
    "TRIA": [quadrature.TRIANGLE_3],
    "QUAD": [box(_falling(count), 2) for count in (2, 3)],
    "TETRA": [quadrature.TETRAHEDRON_4],
    "HEXA": [box(_falling(count), 3) for count in (2, 3)],
}


@dataclass(frozen=True)
class Layout:
    """A field's `variables` by component and by point. With no `rule`, there is one point."""

    name: str
    components: tuple[str, ...]
    variables: Sequence[Sequence[str]]
    rule: Rule | None = None

    @property
    def has_presumed_points(self) -> bool:
        """Whether it is a stress at points whose order no solver's file has shown."""
        is_albanys = self.name.lower() == "cauchy_stress" and len(self.rule or ()) == 8
        return bool(self.rule and "stress" in self.name.lower() and not is_albanys)


def plain_layouts(names: Sequence[str]) -> list[Layout]:
    """The tensors and the vectors, then each other variable as a scalar."""
    return _layouts({name: [name] for name in names}, None)


def cell_layouts(names: Sequence[str], element: Element) -> list[Layout]:
    """The same, for the variables of a block. Names that end in _1, _2... are at its points."""
    by_name: dict[str, dict[int, str]] = {}
    for variable in names:
        if found := _AT_A_POINT.fullmatch(variable):
            point = int(found["point"] or found["first"])
            by_name.setdefault(found["name"] or found["rest"], {})[point] = variable
    layouts, taken = [], set()
    for rule in _RULES.get(element.shape, ()):
        points = range(1, len(rule) + 1)
        alike = {
            n: [own[p] for p in points] for n, own in by_name.items() if own.keys() == {*points}
        }
        layouts += _layouts(alike, rule)
        taken |= {variable for variables in alike.values() for variable in variables}
    single = {n: [own[1]] for n, own in by_name.items() if own.keys() == {1} and n not in names}
    taken |= {variables[0] for variables in single.values()}
    return layouts + _layouts(single | {name: [name] for name in names if name not in taken}, None)


def _layouts(variables: dict[str, list[str]], rule: Rule | None) -> list[Layout]:
    grouped = families(variables) | _albany_matrices(list(variables))
    layouts = [
        Layout(stem, tuple(members), [variables[name] for name in members.values()], rule)
        for stem, members in grouped.items()
    ]
    taken = {*grouped, *(name for members in grouped.values() for name in members.values())}
    return layouts + [
        Layout(n, ("",), [own], rule) for n, own in variables.items() if n not in taken
    ]


def _albany_matrices(names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Albany counts the entries of a matrix from 1: Cauchy_Stress_1 to Cauchy_Stress_9."""
    by_stem: dict[str, list[str]] = {}
    for name in sorted(names):
        if (found := _ALBANY_COMPONENT.fullmatch(name)) and "stress" in name.lower():
            by_stem.setdefault(found["stem"], []).append(name)
    return {
        stem: dict(zip(_MATRICES[len(members)], members, strict=True))
        for stem, members in by_stem.items()
        if len(members) in _MATRICES and members[-1].endswith(str(len(members)))
    }
