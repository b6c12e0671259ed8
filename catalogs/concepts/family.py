"""A function of two parameters, as a family of functions of one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import ANY_PARAMETER, Function, shared_parameter
from catalogs.errors import BereminError


@dataclass(eq=False)
class Family(Concept):
    """What DEFI_NAPPE produces: `members`, one for each point of `spine`, and linear between them.

    Only the parameter, the abscissas and the extensions of `spine` count.
    """

    kind = "family of functions"

    spine: Function
    members: Sequence[Function]

    def __post_init__(self) -> None:
        if shared_parameter(self.members) == self.spine.parameter:
            raise BereminError(
                f"the family and its functions are both of {self.spine.parameter}.",
                "Give the family's NOM_PARA the other parameter, such as EPSI.",
            )

    @property
    def parameters(self) -> set[str]:
        """Its own and that of its members."""
        return {self.spine.parameter, shared_parameter(self.members)} - {ANY_PARAMETER}

    def __call__(self, **arguments: ArrayLike) -> Floats:
        """Its values, from those of its parameters by name: ``family(TEMP=-100, EPSI=1e-3)``."""
        own, inner = np.broadcast_arrays(*self._in_order(arguments))
        values = np.zeros(own.shape)
        for member, unit in zip(self.members, np.eye(len(self.members)), strict=True):
            share = replace(self.spine, ordinates=tuple(unit.tolist()))
            share.name = self.name
            weights = share(own)
            values[weights != 0] += weights[weights != 0] * member(inner[weights != 0])
        return values

    def _in_order(self, arguments: Mapping[str, ArrayLike]) -> tuple[ArrayLike, ArrayLike]:
        inner = shared_parameter(self.members)
        return arguments[self.spine.parameter], 0 if inner == ANY_PARAMETER else arguments[inner]

    def labelled_members(self) -> list[Function]:
        """Each member, under a name that tells its place in the family."""
        labelled = [replace(member) for member in self.members]
        for member, value in zip(labelled, self.spine.abscissas, strict=True):
            member.name = f"{self.name} {self.spine.parameter}={value:g}".strip()
        return labelled
