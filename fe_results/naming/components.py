"""Which columns of a field are which components: NOM_CMP, then their names, then the format."""

import json
import re
from collections.abc import Sequence

from catalogs.errors import BereminError, listing, suggest
from fe_results.naming.split_names import axes_of
from fe_results.source import ASTER_ORDER, Field

# For each component wanted, the columns that hold it: none if it is zero, two in a full matrix.
Columns = tuple[tuple[int, ...], ...]

_BY_WIDTH = {
    3: ("XX", "YY", "XY"),
    4: ASTER_ORDER[:4],
    9: tuple(a + b for a in "XYZ" for b in "XYZ"),
}


def as_typed(value: str | Sequence[str]) -> str:
    """A name, or a list of names, as it is written in a command file."""
    if not isinstance(value, str):
        return f"[{', '.join(map(as_typed, value))}]"
    return value if re.fullmatch(r"\w+", value, re.ASCII) else json.dumps(value, ensure_ascii=False)


def champ(quantity: str, source: str | Sequence[str], components: Sequence[str] = ()) -> str:
    """The keyword of LIRE_RESU that names a field, ready to be pasted in."""
    named = f", NOM_CMP: {as_typed(components)}" if components else ""
    return f"CHAMP: {{NOM_CHAM: {quantity}, SOURCE: {as_typed(source)}{named}}}"


def _name_the_columns(field: Field, dimension: int, quantity: str) -> str:
    """The cure for a field that is not a whole tensor. It never renames a named component."""
    width, needed = len(field.components), ASTER_ORDER if dimension == 3 else ASTER_ORDER[:4]
    placed = set(_sorted_axes(field.components, 2)) - {""}
    lacking = [axis for axis in needed if axis not in placed]
    if (placed and lacking) or width < (6 if dimension == 3 else 3):
        return (
            f"Have the solver write {listing(lacking)} too, since the principal stress depends on "
            "the shear; or, if the file has them, list a field for each component in CHAMP's "
            "SOURCE."
        )
    keyword = f"CHAMP: {{NOM_CHAM: {quantity}, SOURCE: {as_typed(field.members or field.name)}"
    return (
        f"Say in LIRE_RESU what each of its {width} columns is, in the file's order: {keyword}, "
        f"NOM_CMP: [...]}}, with the names {listing(needed)}. Only the solver's manual tells."
    )


def _sorted_axes(names: Sequence[str], rank: int) -> list[str]:
    """XY from SIXY, s12 or YX; X from DX or U1."""
    return ["".join(sorted(axes)) for axes in axes_of(names, rank)]


def has_names(field: Field) -> bool:
    """Whether the file names a field's components, rather than counting them."""
    counted = [str(position) for position in range(len(field.components))]
    return any(field.components) and list(field.components) != counted


def _names(field: Field, given: Sequence[str]) -> Sequence[str] | None:
    if given and len(given) != len(field.components):
        raise BereminError(
            f"NOM_CMP lists {len(given)} components, and {field.name} has {len(field.components)}.",
            "List what each of its columns is, in the file's order.",
        )
    return given or (field.components if has_names(field) else None)


def usual_order(field: Field, dimension: int, quantity: str) -> Sequence[str]:
    """What a tensor's unnamed columns are, by their number and the format."""
    width = len(field.components)
    order = field.order if width == 6 else _BY_WIDTH.get(width)
    if order is None:
        cause = f"the file does not say what {field.name}'s {width} columns are."
        raise BereminError(cause, _name_the_columns(field, dimension, quantity))
    return order


def tensor_columns(
    field: Field, given: Sequence[str], dimension: int, quantity: str = "SIEF_ELGA"
) -> Columns:
    """The columns of XX, YY, ZZ, XY and, if the field has them, XZ and YZ."""
    names = _names(field, given) or field.components
    axes = _sorted_axes(names, 2)
    columns = tuple(tuple(i for i, a in enumerate(axes) if a == wanted) for wanted in ASTER_ORDER)
    # One shear out of the plane shows that there is another.
    needed = ASTER_ORDER if dimension == 3 or any(columns[4:]) else ("XX", "YY", "XY")
    for axis, found in zip(ASTER_ORDER, columns, strict=True):
        if (axis in needed and not found) or len(found) > _most_columns(axis, names, found):
            raise BereminError(
                f"{field.name}, with the components {listing(names)}, is not a tensor of a "
                f"{dimension}D model: {axis} is {'repeated' if found else 'missing'}.",
                _name_the_columns(field, dimension, quantity),
            )
    return columns if any(columns[4:]) else columns[:4]


def _most_columns(axis: str, names: Sequence[str], found: Sequence[int]) -> int:
    """A shear has two in a full matrix, as XY and YX."""
    spelt = axes_of(names, 2)
    return 2 if {spelt[column] for column in found} == {axis, axis[::-1]} != {axis} else 1


def vector_columns(field: Field, given: Sequence[str], dimension: int) -> Columns:
    """The columns of X, Y and, in 3D, Z."""
    names = _names(field, given) or "XYZ"[: len(field.components)]
    axes = _sorted_axes(names, 1)
    wanted = "XYZ"[:dimension]
    if not set(wanted) <= set(axes):
        raise BereminError(
            f"{field.name}, with the components {listing(names)}, is not a {dimension}D vector.",
            "Say what its columns are with CHAMP's NOM_CMP, such as [DX, DY, DZ].",
        )
    # Code_Aster lists rotations (DRX...) after the displacements.
    return tuple((axes.index(axis),) for axis in wanted)


def column_named(field: Field, name: str) -> int:
    """One column: by its name in the file, its position from 1, or its axis."""
    width = len(field.components)
    upper = [component.upper() for component in field.components]
    if name.upper() in upper:
        return upper.index(name.upper())
    if name.isdecimal() and 1 <= int(name) <= width:
        return int(name) - 1
    if width == 1 and name.upper() in ("TEMP", field.name.upper()):
        return 0
    axes = _sorted_axes(upper, 1) if has_names(field) else list("XYZ"[:width])
    if width <= 3 and re.fullmatch(r"(D|U|V|F|RF)?[XYZ123]", name.upper()):
        (axis,) = _sorted_axes([name], 1)
        if axis in axes:
            return axes.index(axis)
    known = [component or str(i + 1) for i, component in enumerate(field.components)]
    raise BereminError(f"{field.name} has no component {name}.", suggest(name, known, "components"))


def scalar_columns(field: Field, given: Sequence[str]) -> Columns:
    """The column of a scalar."""
    if len(given) == 1:
        return ((column_named(field, given[0]),),)
    if given or len(field.components) != 1:
        raise BereminError(
            f"one component of {field.name} is needed, and it has {len(field.components)}.",
            "If they are different variables, pick one with CHAMP's NOM_CMP, by its name or its "
            "position from 1. If they are a cell's points, one of them is not the cell's value.",
        )
    return ((0,),)
