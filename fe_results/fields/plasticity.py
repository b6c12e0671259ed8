"""The cumulated plastic strain through time, and whether it behaves like one."""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from fe_results.driver.sweep import Frame
from fe_results.fields.mixed_laws import check_every_law_has_p
from fe_results.fields.sampling import AtSites, FieldSampler, Sampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Pick, Quantity, indicator_beside
from fe_results.result import Result
from fe_results.source import Location, Step

_ONLY_VON_MISES = "V1 and V2 are p and the indicator for isotropic von Mises laws only."
_NAME_P = (
    f"{_ONLY_VON_MISES} Name the right component in LIRE_RESU with "
    "CHAMP: {NOM_CHAM: EPSPEQ, SOURCE: ..., NOM_CMP: ...}."
)
_NAME_THE_INDICATOR = (
    f"{_ONLY_VON_MISES} Name the indicator in LIRE_RESU with "
    "CHAMP: {NOM_CHAM: INDIPLAS, SOURCE: ..., NOM_CMP: ...}."
)
# A law with kinematic hardening has a tensor and at least one more variable.
_WITH_BACK_STRESS = 7


def plastic_strain_sampler(
    result: Result, otherwise: str = "", with_indicator: bool = False
) -> Sampler:
    """Gives p. `with_indicator` says that the indicator is read too, which checks V2 by itself."""
    pick = result.need(Quantity.PLASTIC_STRAIN, otherwise)
    check_every_law_has_p(result)
    indicator = result.find(Quantity.INDICATOR) if with_indicator else None
    width = len(pick.field.components)
    is_checked = indicator and indicator.presumed and width < _WITH_BACK_STRESS
    if pick.presumed and indicator_beside(pick) and not is_checked:
        return _PresumedStrain(result, pick)
    return FieldSampler(result, Quantity.PLASTIC_STRAIN)


class _PresumedStrain:
    """V1, as long as the variables beside it do not show that it is something else."""

    def __init__(self, result: Result, pick: Pick) -> None:
        count = 3 if len(pick.field.components) >= _WITH_BACK_STRESS else 2
        self._pick = pick
        columns = tuple((column,) for column in range(count))
        self._variables = FieldSampler(result, Quantity.PLASTIC_STRAIN, columns=columns)

    def at(self, step: Step) -> AtSites:
        variables_at = self._variables.at(step)

        def first_variable(chunk: Chunk) -> Floats:
            variables = variables_at(chunk)
            _refuse_negative_second(self._pick, variables[1], chunk, step)
            traceless = np.abs(variables.sum(axis=0)).max() < 1e-6 * np.abs(variables[0]).max()
            if len(variables) == 3 and traceless:
                cause = f"{self._pick} is not p: with V2 and V3 it sums to 0, like a back stress."
                raise BereminError(cause, _NAME_P)
            return variables[:1]

        return first_variable


def _refuse_negative_second(pick: Pick, second: Floats, chunk: Chunk, step: Step) -> None:
    if second.min() < 0:
        raise BereminError(
            f"V2 of {pick.field.name} is negative {_where(second < 0, chunk, step)}, so it is no "
            "indicator, and V1 may not be the cumulated plastic strain.",
            _NAME_P if not pick.columns[0][0] else f"{_NAME_P} Name INDIPLAS likewise.",
        )


def _where(sites: Mask, chunk: Chunk, step: Step) -> str:
    cell = chunk.cells[sites.any(axis=1)][0]
    return f"at instant {step.time:.10g} in the cell {chunk.mesh.cell_name(cell)}"


class PlasticHistory:
    """Follows p at the points of one chunk. Before the first step it is 0."""

    def __init__(self, result: Result, chunk: Chunk) -> None:
        self._result = result
        self._chunk = chunk
        self.strain: Floats = np.zeros((1, 1))

    def advance(self, frame: Frame) -> Floats:
        """Move on to a step, and give p's increment."""
        previous, self.strain = self.strain, frame(Quantity.PLASTIC_STRAIN, self._chunk)[0]
        increment = self.strain - previous
        if increment.min() < 0:
            self._check_fall(frame.step, increment < -1e-9 - 1e-5 * np.abs(previous))
            np.maximum(increment, 0, out=increment)
            # WARP3D's converter writes a step with no result as zeros: p has not started again.
            if not self.strain.any():
                self.strain = previous
        return increment

    def is_indicated(self, frame: Frame) -> Mask:
        """Where the result's own indicator says that plasticity is active."""
        indicator = frame(Quantity.INDICATOR, self._chunk)[0]
        pick = self._result.find(Quantity.INDICATOR)
        if pick and pick.presumed:
            _refuse_negative_second(pick, indicator, self._chunk, frame.step)
        is_in_doubt = pick and (pick.presumed or pick.is_counted)
        if pick and is_in_doubt and pick.field.location is Location.GAUSS_POINTS:
            odd = indicator != np.rint(indicator)
            if odd.any():
                cause = f"{pick} is not a plasticity indicator: it is not a whole number"
                cure = _NAME_THE_INDICATOR if pick.presumed else "Correct NUME_VARI."
                raise BereminError(f"{cause} {_where(odd, self._chunk, frame.step)}.", cure)
        return indicator >= 1

    def _check_fall(self, step: Step, falls: Mask) -> None:
        pick = self._result.find(Quantity.PLASTIC_STRAIN)
        # Extrapolation to the nodes makes a true p overshoot and fall back.
        if not (pick and falls.any() and pick.field.location <= Location.CELLS):
            return
        cause = f"{pick} is negative or falls {_where(falls, self._chunk, step)}"
        if pick.presumed:
            raise BereminError(f"{cause}, so it is not the cumulated plastic strain.", _NAME_P)
        self._result.caution(
            Kind.FALLING_PLASTIC_STRAIN,
            f"{cause}, which a cumulated plastic strain never does. Check the field and the "
            "order of the steps.",
        )
