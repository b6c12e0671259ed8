"""The picture of a simulated specimen: its mesh, its tip and its flow curve."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import INK, colour, new_figure, styled
from beremin.units import Measure, Units
from global_approach.specimens.result import SpecimenResult

# The nodes of a quadratic cell's face in the plane z = 0, going round.
_OUTLINES = {2: [0, 4, 1, 5, 2, 6, 3, 7], 3: [0, 8, 1, 9, 2, 10, 3, 11]}


def plot_specimen(result: SpecimenResult, units: Units) -> Figure:
    """Three panels, side by side. A 3D mesh is shown in its mid-plane."""
    mesh, steel = result.mesh, result.request.loading.steel
    outlines = mesh.points.T[mesh.blocks[0].connectivity[:, _OUTLINES[mesh.dimension]]]
    outlines = outlines[~outlines[:, :, 2:].any(axis=(1, 2)), :, :2]
    if result.is_cracked:
        centre, reach = 0.0, 14 * result.radius
    else:
        centre = mesh.points[0, mesh.points[1] == 0].max()
        reach = min(3 * result.radius, centre)
    with styled():
        figure = new_figure(2.8)
        whole, tip, flow = figure.subplots(1, 3)
        for axes, title in ((whole, "The part that is meshed"), (tip, "The root")):
            axes.add_collection(PolyCollection(list(outlines), fc="#eef2f6", ec=INK, lw=0.3))
            axes.autoscale()
            axes.set(aspect="equal", xlabel=units.length)
            axes.set_title(title, fontsize=10)
            axes.tick_params(labelsize=8)
            axes.grid(visible=False)
        tip.set(xlim=(centre - reach, centre + reach), ylim=(0, 1.6 * reach))
        strains = np.union1d(steel.strains[steel.strains < 1], [1])
        flow.plot(strains, np.interp(strains, steel.strains, steel.stresses), color=colour(0))
        flow.set(xlabel="Plastic strain", ylabel=str(Measure("True stress", units.stress)))
        flow.set_ylim(bottom=0)
        return figure
