"""Whether one modulus explains the stress of the first loaded step, throughout the ring.

Where a cell is elastic, its shear stress is 2μ times its shear strain, whatever its temperature. An
initial stress breaks that proportion. A change of material keeps it, with another μ.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import BereminError, per_cent
from fe_results.driver.sweep import Frame
from fe_results.fields.plasticity import plastic_strain_sampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from global_approach.domain.elastic import contracted, small_strain
from global_approach.domain.integral import EnergyModel
from global_approach.domain.nodal import summed_at_nodes

_UNEXPLAINED, _LEAST_SPREAD, _LARGEST_EFFECT, _PROPORTIONAL = 0.1, 0.03, 0.01, 0.999


def _shear(tensor: Floats, is_plane: bool) -> Floats:
    """The deviator. In 2D, only that within the plane, since εzz may not be known."""
    own, normal = tensor[: 4 if is_plane else 6].copy(), 2 if is_plane else 3
    own[:normal] -= own[:normal].mean(axis=0)
    own[normal:3] = 0
    return own


def _by_cell(model: EnergyModel, frame: Frame, chunk: Chunk) -> Floats:
    """s:s, s:e and e:e integrated over each elastic cell, and the given E, as (4, cells)."""
    is_plane, elasticity = chunk.mesh.dimension == 2, model.behaviour.elasticity
    strain = _shear(small_strain(chunk, frame(Quantity.DISPLACEMENT, chunk)), is_plane)
    stress = _shear(frame(Quantity.STRESS, chunk), is_plane)
    if stress.shape[-1] == 1:
        strain = strain.mean(axis=-1, keepdims=True)
    volumes = np.abs(chunk.volumes)
    with suppress(BereminError):
        if model.result.find(Quantity.PLASTIC_STRAIN):
            plastic = plastic_strain_sampler(model.result).at(frame.step)(chunk)[0]
            volumes = volumes * ~plastic.any(axis=1, keepdims=True)
    young = elasticity.young_at(frame, chunk).mean(axis=1) if elasticity else np.ones(len(volumes))
    pairs = ((stress, stress), (stress, strain), (strain, strain))
    return np.array([*((contracted(*pair) * volumes).sum(axis=1) for pair in pairs), young])


def material_is_uniform(model: EnergyModel, advance: Floats) -> Finding | None:
    """`advance` is θ at the nodes of the mesh, as (axes, nodes)."""
    chunks, frames = model.chunks, map(model.frame, model.steps)
    frame = next((f for f in frames if any(f(Quantity.STRESS, one).any() for one in chunks)), None)
    if frame is None or model.behaviour.initial:
        return None
    sums = [_by_cell(model, frame, chunk) for chunk in chunks]
    stresses, mixed, strains, youngs = np.hstack(sums)
    if not stresses.any():
        return None
    ratios = mixed.clip(min=0) / np.where(strains > 0, strains, np.inf)
    misfit = np.sqrt(max(1 - (ratios * mixed).sum() / stresses.sum(), 0))
    if misfit > _UNEXPLAINED:
        return doubt(
            Kind.INITIAL_STRESS,
            f"at instant {frame.step.time:g}, no strain explains {per_cent(misfit)} of the "
            "stress in the ring. If that is a residual stress, G is wrong without it: give "
            "ETAT_INIT, with E.",
        )
    # Not the cells that resolve their strain too badly for a ratio to mean much, as at the tip.
    is_known = (ratios > 0) & (ratios * mixed > _PROPORTIONAL * stresses)
    if not is_known.any():
        return None
    logs = np.log(np.where(is_known, ratios, 1) / youngs)
    logs = np.where(is_known, logs - np.median(logs[is_known]), 0)
    spread = float(np.expm1(np.ptp(np.quantile(logs[is_known], [0.03, 0.97]))))
    if spread < _LEAST_SPREAD or _effect(chunks, logs, mixed, advance) < _LARGEST_EFFECT:
        return None
    return doubt(
        Kind.VARYING_MATERIAL,
        f"the material varies within the ring: its modulus differs by {per_cent(spread)} at "
        f"instant {frame.step.time:g}, and G leaves that out. Give a smaller R_SUP that keeps to "
        "one material, or E as a function of TEMP. If the body had already yielded, archive an "
        "earlier step.",
    )


def _effect(chunks: Sequence[Chunk], logs: Floats, energies: Floats, advance: Floats) -> float:
    """The change of ln E along θ, weighted by the energy, against that of θ itself.

    It is about the share of G that ∫ We·∇ln E·θ dV stands for. An interface along θ gives 0.
    """
    cuts = np.cumsum([len(chunk.cells) for chunk in chunks])[:-1]
    counts = [np.ones((1, len(chunk.cells), len(chunk.element.nodes))) for chunk in chunks]
    spread = [one * own[:, None] for one, own in zip(counts, np.split(logs, cuts), strict=True)]
    nodal = summed_at_nodes(chunks, spread) / summed_at_nodes(chunks, counts).clip(min=1)
    term = scale = 0.0
    for chunk, own in zip(chunks, np.split(energies, cuts), strict=True):
        theta = chunk.at_nodes(advance)
        slope = chunk.gradient(chunk.at_nodes(nodal))[0].mean(axis=-1)
        term += float(own @ (slope * theta.mean(axis=-1)).sum(axis=0))
        scale += float(own @ np.abs(np.trace(chunk.gradient(theta))).mean(axis=-1))
    return abs(term) / (2 * scale or np.inf)
