"""One pass through a result: a step is read once, chunk by chunk on all cores, and forgotten."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.journal import log, progress
from fe_results.driver.threads import threaded_map
from fe_results.fields.sampling import AtSites, Sampler
from fe_results.geometry.checks import doubtful_cells
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.cloud import Cloud, CloudChunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Patch, Step

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Large enough for threads to overlap, small enough to stay in cache. The chunks, and so the
# order of every sum, do not depend on the number of threads.
SITES_PER_CHUNK = 131_072


@dataclass(frozen=True)
class Frame:
    """The quantities of one step."""

    step: Step
    quantities: Mapping[Quantity, AtSites]

    def __call__(self, quantity: Quantity, chunk: Chunk) -> Floats:
        """A quantity at a chunk's sites, as (components, cells, points)."""
        return self.quantities[quantity](chunk)


def split(result: Result, inside: Mask) -> list[Chunk]:
    """The chunks that cover the cells `inside`. Warns of cells whose volume is doubtful."""
    mesh = result.mesh
    runs: list[tuple[Patch, Indices]] = []
    for patch in result.patches:
        block = mesh.blocks[patch.block]
        local = np.arange(len(block)) if patch.cells is None else patch.cells
        size = SITES_PER_CHUNK // max(len(patch.rule or ()), len(block.element.full_rule) // 3)
        for start in range(0, len(local), size):
            run = local[start : start + size]
            runs.append((patch, run[inside[mesh.starts[patch.block] + run]]))

    def chunk_of(run: tuple[Patch, Indices]) -> Chunk:
        patch, local = run
        if isinstance(mesh, Cloud):
            return CloudChunk(mesh, patch.block, local)
        return Chunk(mesh, result.model == Modelling.AXISYMMETRIC, patch.block, local, patch.rule)

    with threaded_map(len(runs)) as threaded:
        chunks = list(threaded(chunk_of, [run for run in runs if run[1].size]))
    result.record(*doubtful_cells(result.mesh, chunks))
    return chunks


def sweep(
    result: Result,
    steps: Sequence[Step],
    samplers: Mapping[Quantity, Sampler],
    items: Sequence[Item],
    work: Callable[[Frame, Item], Outcome],
) -> Iterator[tuple[Step, list[Outcome]]]:
    """For each step in turn, what `work` makes of each item, which stands for a chunk."""
    with (
        progress(f"Reading {result.label}", len(steps)) as advance,
        threaded_map(len(items)) as threaded,
    ):
        for step in steps:
            log.debug("%s: step %d, instant %g", result.label, step.number, step.time)
            frame = Frame(step, {name: sampler.at(step) for name, sampler in samplers.items()})
            outcomes = list(threaded(partial(work, frame), items))
            del frame
            yield step, outcomes
            advance(1)
