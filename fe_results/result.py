"""A result as the operators see it, whatever its format."""

import html
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.concept import Concept, Unsaved
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.function import Function
from catalogs.concepts.material import MaterialField
from catalogs.errors import BereminError, listing
from catalogs.floating_point import untrapped
from catalogs.journal import log, record
from fe_results.description import Taken, facts_of
from fe_results.geometry.cloud import Cloud
from fe_results.geometry.elements import Element
from fe_results.naming.plane_matrices import reconsidered
from fe_results.naming.point_order import reordered_field, with_points_reordered
from fe_results.naming.quantities import Pick, Quantity, find_usual, indicator_beside, might_be
from fe_results.source import Field, Location, Modelling, Patch, Source, Step


@dataclass(frozen=True)
class OwnLoad:
    """What a simulated specimen knows of itself: its load as a `curve`, and its COEF_MULT.

    `tip_load` is σy·ρ for a crack of tip radius ρ, and `ligament_load` is b0·σy for a deep one:
    each is a J. Its `size` is that of the mesh or, for a disc that has none of its own, its
    thickness. `thickness` is the B of a straight crack front. Its flow curve was prolonged beyond
    the plastic strain `last_strain`, and `prolonged_share` gives the share of the risk that lies
    there, from a step's position. `j_integrals` are J at each step, if only roughly.
    """

    curve: Function
    multiplier: float
    tip_load: float
    size: float
    thickness: float | None
    ligament_load: float | None
    last_strain: float
    prolonged_share: Callable[[int], float]
    j_integrals: Floats

    def least_load(self, tip_loads: float) -> float:
        """The load at which J is that many times σy·ρ."""
        j, own = tip_loads * self.tip_load, self.curve.ordinates
        return float(
            np.interp(
                j, [0, *self.j_integrals], [0, *own], right=j * own[-1] / self.j_integrals[-1]
            )
        )

    def constraint(self, instants: Floats) -> Floats:
        """b0·σy/J at some instants. It is NaN unless the specimen has a deep crack."""
        return (self.ligament_load or np.nan) / self.curve.where_defined(instants)


class Result(Concept):
    """What LIRE_RESU produces: a source, what it models, and which field is what.

    `chosen` overrides the usual field names.
    """

    kind = "result"
    own_load: OwnLoad | None = None

    def __init__(
        self,
        source: Source,
        model: Modelling | None = None,
        chosen: Mapping[Quantity, Pick] | None = None,
    ) -> None:
        self.source = source
        self.mesh = source.mesh
        self.is_timed = source.timed
        self.materials: MaterialField | None = None
        self._chosen = chosen or {}
        self._picks: dict[Quantity, Pick | None] = {}
        # Set once the stress of quadratic cells is seen to be at their corners alone.
        self.has_corner_values = False
        self._said: set[str] = set()
        self._is_silent = False
        self.model = (
            model or source.model or (Modelling.SOLID if self.mesh.dimension == 3 else None)
        )

    def __reduce__(self) -> tuple[type[Unsaved], tuple[str]]:
        return Unsaved, (self.label,)

    def __copy__(self) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        cells, steps = self.mesh.cell_count, len(self.steps)
        model = "points" if self.mesh.is_cloud else self.model
        return f"<result {self.source.label}: {model}, {cells} cells, {steps} steps>"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left; white-space: pre-line">'
        facts = [("result", self.source.label), *self.describe()]
        rows = (f"<tr><th>{name}</th>{cell}{html.escape(text)}</td></tr>" for name, text in facts)
        return f"<table>{''.join(rows)}</table>"

    @untrapped
    def taken_for(self) -> Taken:
        """For each quantity: the field, why none can be chosen, or None."""
        taken: Taken = {}
        for quantity in Quantity:
            try:
                found = self.find(quantity)
                taken[quantity] = str(found) if found else None
            except BereminError as error:
                taken[quantity] = error
        return taken

    def describe(self) -> Iterator[tuple[str, str]]:
        """Facts, each with its heading. A text of several lines is a list."""
        taken = self.taken_for()
        steps = (
            self.source.steps if isinstance(taken[Quantity.STRESS], BereminError) else self.steps
        )
        return facts_of(
            replace(self.source, model=self.model, steps=steps, timed=self.is_timed), taken
        )

    @property
    def label(self) -> str:
        """How messages and tables call this result."""
        return self.name or self.source.label

    @cached_property
    def steps(self) -> Sequence[Step]:
        """The steps that hold a stress; all of them, in a result that has none."""
        stress = self.find(Quantity.STRESS)
        return [s for s in self.source.steps if stress is None or stress.field.has_step(s.index)]

    @property
    def times(self) -> Floats:
        """The instants of the steps."""
        return np.array([step.time for step in self.steps])

    def rising_times(self) -> Floats:
        """The instants, for work that interpolates between them."""
        if (np.diff(self.times) <= 0).any():
            raise BereminError(
                f"the instants of {self.label} do not rise: {listing(self.times.tolist())}.",
                "Give rising ones with LIRE_RESU's LIST_INST.",
            )
        return self.times

    def set_times(self, times: Sequence[float]) -> None:
        """Give the steps their instants."""
        if len(times) != len(self.steps):
            raise BereminError(
                f"{len(times)} instants are given for the {len(self.steps)} steps of {self.label}.",
                "Give one instant a step.",
            )
        self.steps = [replace(step, time=t) for step, t in zip(self.steps, times, strict=True)]
        self.is_timed = True
        self.rising_times()

    def reorder_points(self, cell_type: str, order: Sequence[int], is_balanced: bool) -> None:
        """Read the points of a type of cell in another order, as ORDRE_POINTS does.

        A stress that `is_balanced` so leaves no doubt on the order of its components either.
        """
        self.source = with_points_reordered(self.source, cell_type, order)
        self._chosen = {
            quantity: replace(pick, field=reordered_field(self.mesh, pick.field, cell_type, order))
            for quantity, pick in self._chosen.items()
        }
        self._picks = {}
        vars(self).pop("patches", None)
        if is_balanced and (stress := self.find(Quantity.STRESS)):
            stress.field.doubt = ""

    def find(self, quantity: Quantity) -> Pick | None:
        """The field taken for a quantity, if there is one."""
        if quantity not in self._picks:
            found = self._chosen.get(quantity) or find_usual(self.source, quantity)
            if found and found.order:
                found = reconsidered(found, self.source, self.model)
            if found is None and quantity is Quantity.INDICATOR:
                plastic_strain = self.find(Quantity.PLASTIC_STRAIN)
                found = plastic_strain and indicator_beside(plastic_strain)
            self._picks[quantity] = found
        return self._picks[quantity]

    def need(self, quantity: Quantity, otherwise: str = "") -> Pick:
        """The field taken for a quantity. `otherwise` is a further cure for the lack of one."""
        found = self.find(quantity)
        if found is None:
            names = listing(field.name for field in self.source.fields if not field.is_member)
            likely = " or ".join(might_be(self.source, quantity)[:3])
            named = likely or f"CHAMP: {{NOM_CHAM: {quantity.value}, SOURCE: ...}}"
            raise BereminError(
                f"{self.source.label} has no {quantity} field that is known by its name. "
                f"Its fields are: {names}.",
                f"Have the solver write it or, if it is there, name it in LIRE_RESU with {named}. "
                f"{otherwise}".strip(),
            )
        self.note(f"{quantity} = {found}")
        if len(found.order) == 6 and found.field.doubt:
            self.caution(Kind(f"order of the {quantity}"), found.field.doubt)
        if quantity is Quantity.STRESS and found.field.location >= Location.NODES_OF_CELLS:
            self.caution(
                Kind.NODAL_STRESS,
                f"the stress {found.field.name} is given at nodes, where extrapolation and nodal "
                "averaging blunt the peaks. Values at integration points give a truer result.",
            )
        return found

    def need_cells(self) -> None:
        """Refuse a mean over each cell, where nothing says which points make a cell."""
        if isinstance(self.mesh, Cloud) and not self.mesh.has_cells:
            raise BereminError(
                f"SIGM_ELMOY needs cells, and the points of {self.label} have none.",
                "Export each point's cell number as MAILLE, or use SIGM_ELGA.",
            )

    def need_every_stress(self, user: str) -> None:
        """Warn that a `user`, such as a rule of PLASTICITE, lacks the stresses of absent points."""
        if self.source.has_gaps:
            self.caution(
                Kind.ABSENT_POINTS,
                f"some points are absent at some steps, and {user} needs their stresses there, so "
                "the risk may be too low. Export every point at every step.",
            )

    def note(self, message: str) -> None:
        """Log something about this result, once."""
        if self._is_new(message):
            log.info("%s: %s", self.label, message)

    def record(self, *findings: Finding) -> None:
        """Keep findings on this result, and pass them to the command in progress: once a kind."""
        for finding in findings:
            if self._is_new(finding.kind):
                named = replace(
                    finding, message=f"{self.label}: {finding.message}", subject=self.label
                )
                self.findings = [*self.findings, named]
                record(named)

    def caution(self, kind: Kind, message: str) -> None:
        """Record a doubt on this result."""
        self.record(doubt(kind, message))

    def silent_copy(self, model: Modelling | None) -> "Result":
        """The same result as another model, for a trial that logs nothing and warns of nothing."""
        copy = Result(self.source, model, self._chosen)
        copy._is_silent = True
        return copy

    def with_fields(self, chosen: Mapping[Quantity, Pick]) -> "Result":
        """The same result, with other fields taken for some quantities."""
        return self._copy(chosen) if chosen else self

    def steps_until(self, last: Step) -> Sequence[Step]:
        """The steps from the first to `last`, with it."""
        return self.steps[: self.steps.index(last) + 1]

    def with_steps(self, steps: Sequence[Step]) -> "Result":
        """The same result, as if only some of its steps had been archived."""
        if len(steps) == len(self.steps):
            return self
        copy = self._copy({})
        copy.steps = steps
        return copy

    def _copy(self, chosen: Mapping[Quantity, Pick]) -> "Result":
        copy = Result(self.source, self.model, {**self._chosen, **chosen})
        copy.name, copy.materials, copy.is_timed = self.name, self.materials, self.is_timed
        copy.steps, copy.own_load, copy.brings = self.steps, self.own_load, self.brings
        return copy

    def _is_new(self, topic: str) -> bool:
        new = topic not in self._said and not self._is_silent
        self._said.add(topic)
        return new

    @cached_property
    def patches(self) -> Sequence[Patch]:
        """The cells that carry the stress, and their sites. With no rule, a cell is one site."""
        stress = self.need(Quantity.STRESS).field
        if stress.location <= Location.CELLS:
            return stress.patches
        # A nodal stress is brought to the points where the plastic strain is known, if any.
        plastic = self.find(Quantity.PLASTIC_STRAIN)
        rules = {p.block: p.rule for p in plastic.field.patches if p.rule} if plastic else {}
        return [
            replace(p, rule=rules.get(p.block) or self.mesh.blocks[p.block].element.full_rule)
            for p in stress.patches or self._patches_under(stress)
        ]

    def _patches_under(self, nodal: Field) -> list[Patch]:
        if nodal.nodes is None:
            return [Patch(index) for index in range(len(self.mesh.blocks))]
        return [
            Patch(
                index, np.flatnonzero(_is_covered(nodal.nodes[block.connectivity], block.element))
            )
            for index, block in enumerate(self.mesh.blocks)
        ]

    @cached_property
    def carried(self) -> Mask:
        """For each cell, whether it carries the stress."""
        carried = np.zeros(self.mesh.cell_count, dtype=bool)
        for patch in self.patches:
            block = carried[self.mesh.starts[patch.block] : self.mesh.starts[patch.block + 1]]
            block[slice(None) if patch.cells is None else patch.cells] = True
        return carried


def _is_covered(has_value: Mask, element: Element) -> Mask:
    """Whether each cell has a value at all its nodes, or at its corners if no other has any."""
    corners = element.corner_count
    needed = has_value if has_value[:, corners:].any() else has_value[:, :corners]
    return np.asarray(needed.all(axis=1))
