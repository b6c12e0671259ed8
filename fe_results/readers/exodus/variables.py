"""From Exodus's variables, which are all scalars, to the fields that they make up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fe_results.geometry import quadrature
from fe_results.geometry.elements import Element
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.naming.split_names import families, stored_runs
from fe_results.source import PLANE_MATRIX

_AT_A_POINT = re.compile(r"(?P<name>.+)_(?P<point>\d{1,2})|ipt(?P<first>\d\d)_(?P<rest>.+)")
_MATRICES = {4: PLANE_MATRIX, 9: tuple(a + b for a in "XYZ" for b in "XYZ")}


def _falling(count: int) -> Rule:
    return gauss(count).taken(range(count)[::-1])


# On hexahedra, equilibrium shows that Albany's first axis runs fastest, falling.
_RULES = {
    "TRIA": [quadrature.TRIANGLE_3],
    "QUAD": [box(_falling(count), 2) for count in (2, 3)],
    "TETRA": [quadrature.TETRAHEDRON_4, quadrature.TETRAHEDRON_5],
    "HEXA": [box(_falling(count), 3) for count in (2, 3)],
}


@dataclass(frozen=True)
class Layout:
    """A field's `variables` by component and by point. With no `rule`, there is one point.

    One that `is_stored` is Albany's, whose names say nothing of its components. One that
    `is_member` is a single variable, which another layout has too.
    """

    name: str
    components: tuple[str, ...]
    variables: Sequence[Sequence[str]]
    rule: Rule | None = None
    is_stored: bool = False
    is_member: bool = False

    @property
    def has_presumed_points(self) -> bool:
        """Whether it is a stress at points whose order no solver's file has shown."""
        is_albanys = self.name.lower() == "cauchy_stress" and len(self.rule or ()) == 8
        return bool(self.rule and "stress" in self.name.lower() and not is_albanys)


def plain_layouts(names: Sequence[str]) -> list[Layout]:
    """The tensors and the vectors, then each variable as a scalar."""
    return _with_members(_layouts({name: [name] for name in names}, None), names)


def _with_members(layouts: list[Layout], names: Sequence[str]) -> list[Layout]:
    """Each variable stays within CHAMP's reach by its own name."""
    named = {layout.name for layout in layouts}
    return layouts + [Layout(n, ("",), [[n]], is_member=True) for n in names if n not in named]


def _albany_layouts(names: Sequence[str], element: Element) -> list[Layout]:
    """Its values are points × d × d, in the order of storage."""
    layouts = []
    rules = {1: None} | {len(rule): rule for rule in _RULES.get(element.shape, ())}
    for stem, run in stored_runs(names).items():
        sizes = (size for size in (element.dimension**2, 9) if len(run) / size in rules)
        if size := next(sizes, 0):
            variables = [run[entry::size] for entry in range(size)]
            layouts.append(Layout(stem, _MATRICES[size], variables, rules[len(run) // size], True))
    return layouts


def cell_layouts(names: Sequence[str], element: Element) -> list[Layout]:
    """The same, for the variables of a block. Names that end in _1, _2... are at its points."""
    layouts = _albany_layouts(names, element)
    taken = {variable for run in stored_runs(names).values() for variable in run if layouts}
    by_name: dict[str, dict[int, str]] = {}
    for variable in (name for name in names if name not in taken):
        if found := _AT_A_POINT.fullmatch(variable):
            point = int(found["point"] or found["first"])
            by_name.setdefault(found["name"] or found["rest"], {})[point] = variable

    for rule in _RULES.get(element.shape, ()):
        points = range(1, len(rule) + 1)
        alike = {
            n: [own[p] for p in points] for n, own in by_name.items() if own.keys() == {*points}
        }
        layouts += _layouts(alike, rule)
        taken |= {variable for variables in alike.values() for variable in variables}
    single = {n: [own[1]] for n, own in by_name.items() if own.keys() == {1} and n not in names}
    taken |= {variables[0] for variables in single.values()}
    others = single | {name: [name] for name in names if name not in taken}
    return _with_members(layouts + _layouts(others, None), names)


def _layouts(variables: dict[str, list[str]], rule: Rule | None) -> list[Layout]:
    grouped = families(variables)
    layouts = [
        Layout(stem, tuple(members), [variables[name] for name in members.values()], rule)
        for stem, members in grouped.items()
    ]
    taken = {*grouped, *(name for members in grouped.values() for name in members.values())}
    return layouts + [
        Layout(n, ("",), [own], rule) for n, own in variables.items() if n not in taken
    ]
