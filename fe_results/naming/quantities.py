"""Which field of a file is the stress, the plastic strain, and so on."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

from catalogs.errors import BereminError, listing, suggest
from fe_results.naming import components
from fe_results.naming.components import Columns
from fe_results.source import Field, Location, Source


class Quantity(Enum):
    """What the operators read. The values are those of NOM_CHAM."""

    STRESS = "SIEF_ELGA"
    PLASTIC_STRAIN = "EPSPEQ"
    INDICATOR = "INDIPLAS"
    STRAIN = "EPSG_ELGA"
    DISPLACEMENT = "DEPL"
    TEMPERATURE = "TEMP"

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Pick:
    """A field and its columns, taken for a quantity.

    `presumed` marks V1 and V2 of VARI_ELGA, which mean p and the indicator for some laws only.
    `order` is what the columns of a tensor were taken to be, if nothing names them.
    `is_counted` marks internal variables that the user has named by their place.
    """

    field: Field
    columns: Columns
    presumed: bool = False
    order: Sequence[str] = ()
    is_counted: bool = False

    def __str__(self) -> str:
        field, detail = self.field, ""
        if self.order:
            detail = f" as {' '.join(self.order)}"
        elif self.is_counted:
            detail = "".join(f" V{column + 1}" for (column,) in self.columns)
        elif self.presumed or len(self.columns) == 1 < len(field.components):
            column = self.columns[0][0]
            detail = f" {field.components[column] or column + 1}"
        return f"{field.name}{detail} ({field.location})"


TENSORS = (Quantity.STRESS, Quantity.STRAIN)
_ON = "(elga|elno|noeu|elem)"
# Per quantity, the most trusted first: a pattern for the field's name, and the component if any.
_USUAL: dict[Quantity, list[tuple[str, str]]] = {
    Quantity.STRESS: [
        (
            f"sief_{_ON}|s|stress(es)?|sigma(_ip|_avg)?|cauchy_stress(_vector|_tensor)?|stress_tensor",
            "",
        ),
        (f"sigm_{_ON}", ""),
    ],
    Quantity.PLASTIC_STRAIN: [
        (f"vari_{_ON}_nomme", "EPSPEQ"),
        (
            "epspeq|peeq|epeq|(equivalent|effective|cumulated|accumulated)_plastic_strain|eqps"
            r"|(material_state_variable_)?eps_p\.eff(_ip|_avg)?",
            "",
        ),
        (f"vari_{_ON}", "V1"),
    ],
    Quantity.INDICATOR: [("vari_(elga|elem)_nomme", "INDIPLAS"), ("indiplas", "")],
    Quantity.STRAIN: [(f"epsg_{_ON}|green_lagrange_strain", "")],
    Quantity.DISPLACEMENT: [("depl|u|displacements?|disp", "")],
    Quantity.TEMPERATURE: [("temp|t|nt|nt11|temperature", ""), ("varc_elga", "TEMP")],
}


# WARP3D keeps p in C1_Mat_val for some of its materials only, so that is never assumed.
_MAYBE_PLASTIC = re.compile(r"(?i)plast|c1_mat_val|\b(p|ep|eps_?p\w*|alpha|kappa|sdv_?1|pemag)\b")
# Nor is a stress other than Cauchy's, or a part of it, advised as the stress.
_NO_STRESS = re.compile(r"(?i)strain|eps|vari|grad|peeq|piola|pk[12]|kirchhoff|deviat|back|princip")
_NO_CUMULATED_STRAIN = re.compile(r"(?i)rate|incr|work|energ|dissip|stress")


def plain_name(field: Field) -> str:
    """A field's name without its result's or its unit, in lower case, with underscores for
    blanks.
    """
    name = re.sub(r"\s+[(\[][^()\[\]]*[)\]]$", "", (field.alias or field.name).strip())
    return re.sub(r"[ -]+", "_", name.lower())


def field_named(source: Source, name: str) -> Field:
    """The field of that name: as in the file, else but for its result's name and letter case."""
    found = [field for field in source.fields if field.name == name] or [
        field for field in source.fields if name.lower() in (field.name.lower(), plain_name(field))
    ]
    if not found:
        names = [field.name for field in source.fields]
        raise BereminError(f"{source.label} has no field {name}.", suggest(name, names, "fields"))
    return min(found, key=lambda field: field.location)


def pick(source: Source, quantity: Quantity, field: Field, given: Sequence[str] = ()) -> Pick:
    """Take a field for a quantity. `given` is NOM_CMP."""
    if field.defect:
        raise BereminError(field.defect.cause, field.defect.cure)
    dimension = source.mesh.dimension
    if quantity in TENSORS:
        order = (
            ()
            if given or components.has_names(field)
            else components.usual_order(field, dimension, quantity.value)
        )
        return Pick(
            field,
            components.tensor_columns(field, given or order, dimension, quantity.value),
            order=order,
        )
    if quantity is Quantity.DISPLACEMENT:
        if field.location is not Location.NODES:
            raise BereminError(
                f"{field.name} is not a nodal field.", "Give the nodal displacement."
            )
        return Pick(field, components.vector_columns(field, given, dimension))
    if not given and quantity.value in field.components:
        given = [quantity.value]
    return Pick(field, components.scalar_columns(field, given))


def _candidates(source: Source, quantity: Quantity) -> Iterator[tuple[int, Field, str]]:
    # Where the variables have names and none is EPSPEQ, V1 is known to be something else.
    named = any(plain_name(field).endswith("_nomme") for field in source.fields)
    for rank, (pattern, component) in enumerate(_USUAL[quantity]):
        for field in source.fields:
            width = len(field.components)
            if component:
                fits = component in field.components and not (named and component == "V1")
            elif quantity in TENSORS:
                fits = width >= 3
            elif quantity is Quantity.DISPLACEMENT:
                fits = width >= 2 and field.location is Location.NODES
            else:
                fits = width == 1 or quantity.value in field.components
            if (fits or (field.shapes and field.defect)) and re.fullmatch(
                pattern, plain_name(field)
            ):
                yield rank, field, component


def usual_quantity(field: Field) -> Quantity | None:
    """The quantity that a field's name usually stands for."""
    for quantity, usual in _USUAL.items():
        if any(re.fullmatch(name, plain_name(field)) for name, component in usual if not component):
            return quantity
    return None


def find_usual(source: Source, quantity: Quantity) -> Pick | None:
    """The field with a usual name for a quantity. Gauss values beat cell and nodal ones."""
    found = list(_candidates(source, quantity))
    if not found:
        return None
    best = min((field.location, rank) for rank, field, _ in found)
    tied = [(field, c) for rank, field, c in found if (field.location, rank) == best]
    field, component = tied[0]
    if len(tied) > 1:
        names = listing(other.name for other, _ in tied)
        raise BereminError(
            f"in {source.label}, {names} could each be the {quantity}.",
            "Choose in LIRE_RESU: "
            f"{components.champ(quantity.value, field.name, [component] * bool(component))}.",
        )
    chosen = pick(source, quantity, field, [component] if component else [])
    return Pick(field, chosen.columns, presumed=True) if component == "V1" else chosen


def might_be(source: Source, quantity: Quantity) -> list[str]:
    """For a quantity that no usual name gives: a CHAMP for each field that might be it."""
    scalars = [f.name for f in source.fields if len(f.components) == 1 and not f.is_member]
    if quantity is Quantity.PLASTIC_STRAIN:
        likely = [
            name
            for name in scalars
            if _MAYBE_PLASTIC.search(name) and not _NO_CUMULATED_STRAIN.search(name)
        ]
        return [components.champ(quantity.value, name) for name in likely]
    if quantity is not Quantity.STRESS:
        return []
    tensors = (f.name for f in source.fields if len(f.components) in (4, 6, 9) and not f.defect)
    return [components.champ(quantity.value, n) for n in tensors if not _NO_STRESS.search(n)]


def internal_variables(source: Source) -> Field | None:
    """Code_Aster's VARI_ELGA."""
    return next((field for field in source.fields if plain_name(field) == "vari_elga"), None)


def indicator_beside(plastic_strain: Pick) -> Pick | None:
    """V2 of Code_Aster's internal variables, where V1 is taken for p."""
    field = plastic_strain.field
    if (
        plastic_strain.columns == ((0,),)
        and field.components[:2] == ("V1", "V2")
        and field.location <= Location.CELLS
    ):
        return Pick(field, ((1,),), presumed=True)
    return None
