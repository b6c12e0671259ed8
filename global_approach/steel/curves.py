"""Flow curves at some temperatures, and between and beyond them. Units are MPa and °C."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.concept import Concept
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Function
from catalogs.errors import BereminError
from catalogs.journal import log, warn
from global_approach.specimens.material import Steel, thinned

PROOF_STRAIN = 0.002
# The plastic strains at which a formula is tabulated.
STRAINS = np.geomspace(PROOF_STRAIN, 10, 80)
# Where the law of the yield stress holds, and how far from a given curve it is trusted elsewhere.
_COLDEST, _WARMEST, _NEAR = -196, 30, 30


@dataclass(frozen=True, eq=False)
class FlowCurve:
    """The `steel` at a given `temperature`, and in words what it was made from.

    It is extrapolated beyond the plastic strain `known_up_to`. `points` are the measured plastic
    strains and true stresses, as (2, points).
    """

    temperature: float
    steel: Steel
    origin: str
    known_up_to: float
    points: Floats | None = None


def ferritic_yield_term(temperature: float) -> float:
    """1e5/(491 + 1.8·T): the part of a ferritic steel's yield stress that depends on T."""
    return 1e5 / (491 + 1.8 * temperature)


def tensile_strength(steel: Steel) -> float:
    """Rm: the largest nominal stress σ·exp(-ε), with ε = p + σ/E."""
    strains = np.union1d(steel.strains[steel.strains < 1], np.linspace(0, 1, 2001))
    stresses = np.interp(strains, steel.strains, steel.stresses)
    return float((stresses * np.exp(-strains - stresses / steel.young)).max())


class SteelCurves(Concept):
    """What DEFI_ACIER produces. With no `young`, E is linear between those of the curves."""

    kind = "steel"

    def __init__(self, curves: Sequence[FlowCurve], young: float | Function | None) -> None:
        self.curves, self._young = sorted(curves, key=lambda one: one.temperature), young
        self.temperatures = np.array([one.temperature for one in self.curves])
        if (twice := self.temperatures[1:][np.diff(self.temperatures) == 0]).size:
            cause = f"two curves are given at {twice[0]:g} °C."
            raise BereminError(cause, "Keep one, or give the mean of the tests.")

    def at(self, temperature: float) -> Steel:
        """Between two curves, σ at each p is linear in T. Beyond them, the nearest is moved."""
        shares = [
            float(np.interp(temperature, self.temperatures, row))
            for row in np.eye(len(self.curves))
        ]
        parts = [(w, one.steel) for w, one in zip(shares, self.curves, strict=True) if w > 0]
        strains = np.unique(np.concatenate([one.strains for _, one in parts]))
        stresses = np.sum([w * np.interp(strains, s.strains, s.stresses) for w, s in parts], axis=0)
        young = self._young or sum(w * one.young for w, one in parts)
        return thinned(
            Steel(
                float(young(temperature)) if isinstance(young, Function) else young,
                parts[0][1].poisson,
                strains,
                stresses + self._shift(temperature),
                min(one.last_given_strain for _, one in parts),
            )
        )

    def _shift(self, temperature: float) -> float:
        nearest = float(np.clip(temperature, *self.temperatures[[0, -1]]))
        if nearest == temperature:
            return 0.0
        is_far = abs(temperature - nearest) > _NEAR
        if temperature < -260 or (is_far and not _COLDEST <= temperature <= _WARMEST):
            raise BereminError(
                f"{temperature:g} °C is far from the steel's nearest curve, at {nearest:g} °C, and "
                f"the law of the yield stress holds only from {_COLDEST} to {_WARMEST} °C.",
                "Give DEFI_ACIER a COURBE near that temperature, and check that both are in °C.",
            )
        shift = ferritic_yield_term(temperature) - ferritic_yield_term(nearest)
        message = (
            f"at {temperature:g} °C, the curve of {nearest:g} °C is moved by {shift:+.3g} MPa, by "
            "the usual law of ferritic steels"
        )
        if is_far and nearest > _WARMEST + _NEAR:
            cure = "Give DEFI_ACIER a curve at room temperature or below."
            warn(Kind.OTHER_TEMPERATURE, f"{message}, which holds up to {_WARMEST} °C. {cure}")
        else:
            log.info("%s", message)
        return shift
