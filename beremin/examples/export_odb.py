"""Exports the integration points of an Abaqus .odb file as an .npz file, which beremin reads.

    abaqus python export_odb.py JOB.odb [POINTS.npz]

The job needs the field outputs S and IVOL, and PEEQ unless it is elastic. TEMP and COORD at the
integration points are exported if they are there, and so are element sets and history outputs.
Where several instances have a stress, a cell's number is its label, plus 100,000,000 for each
instance before its own in alphabetical order. This script runs under Python 2.7 and 3.
"""

import os
import re
import sys

import numpy as np
from abaqusConstants import INTEGRATION_POINT, TIME
from odbAccess import openOdb

PER_INSTANCE = 100000000
COMPONENTS = ["S11", "S22", "S33", "S12", "S13", "S23"]
# Steps that have instants, but are no part of the load history.
PERTURBATION = re.compile("PERTURBATION|MODAL|BUCKLE|FREQUENCY")


def load_steps(odb):
    steps = sorted(odb.steps.values(), key=lambda step: step.number)
    return [s for s in steps if s.domain == TIME and not PERTURBATION.search(s.procedure.upper())]


def frames_of(odb):
    """The frames that have a stress, each with its total time. A step's first repeats a state."""
    found = []
    for step in load_steps(odb):
        for frame in step.frames:
            is_repeat = found and frame.incrementNumber == 0
            if "S" in frame.fieldOutputs and not is_repeat:
                found.append((step.totalTime + frame.frameValue, frame))
    if not found:
        sys.exit("No frame has the stress S. Ask for S, PEEQ and IVOL in *ELEMENT OUTPUT.")
    return found


def blocks_of(frame, name):
    """A field's values at the integration points of elements that have no section points."""
    if name not in frame.fieldOutputs:
        return []
    blocks = frame.fieldOutputs[name].getSubset(position=INTEGRATION_POINT).bulkDataBlocks
    return [block for block in blocks if block.instance is not None and block.sectionPoint is None]


class Points:
    """The points that have a stress in one frame. A point's key is 100 x its cell + its number."""

    def __init__(self, frame):
        # Trusses, beams and cohesive elements lack one of these components.
        blocks = [b for b in blocks_of(frame, "S") if {"S11", "S22"} <= set(b.componentLabels)]
        if not blocks:
            sys.exit("No solid element has the stress S at its integration points.")
        names = sorted({block.instance.name for block in blocks})
        self.offsets = {name: rank * PER_INSTANCE for rank, name in enumerate(names)}
        self.keys = np.unique(np.concatenate([self.keys_of(block) for block in blocks]))
        self.cells = self.keys // 100

    def keys_of(self, block):
        cells = np.array(block.elementLabels, dtype=np.int64) + self.offsets[block.instance.name]
        return 100 * cells + np.array(block.integrationPoints)

    def values(self, frame, name, labels=(), missing=np.nan):
        """A field as (points, components). A component that an element lacks is 0."""
        values = np.full((len(self.keys), len(labels) or 1), missing, dtype=np.float32)
        for block in blocks_of(frame, name):
            if block.instance.name not in self.offsets:
                continue
            keys = self.keys_of(block)
            rows = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
            known = self.keys[rows] == keys
            if not known.any():
                continue
            data = np.array(block.data).reshape(len(keys), -1)[known]
            values[rows[known]] = 0
            for column, label in enumerate(block.componentLabels if labels else [None]):
                values[rows[known], labels.index(label) if labels else 0] = data[:, column]
        return values

    def cells_of(self, instance, elements):
        if instance not in self.offsets:
            return []
        labels = np.array([element.label for element in elements], dtype=np.int64)
        return np.intersect1d(labels + self.offsets[instance], self.cells).tolist()


def groups_of(odb, points):
    """The element sets of the assembly, and those of the instances as INSTANCE.SET and as SET."""
    groups = {}
    for instance in odb.rootAssembly.instances.values():
        for name, members in instance.elementSets.items():
            cells = points.cells_of(instance.name, members.elements)
            groups[instance.name + "." + name] = cells
            groups[name] = groups.get(name, []) + cells
    for name, members in odb.rootAssembly.elementSets.items():
        parts = zip(members.instanceNames or (), members.elements or ())
        groups[name] = [cell for owner, own in parts for cell in points.cells_of(owner, own)]
    return {"GROUP_MA/" + name.strip(): np.array(cells) for name, cells in groups.items() if cells}


def curves_of(odb):
    """Each history output against the total time, under a name such as RF2 Node PART-1.7."""
    curves = {}
    for step in load_steps(odb):
        for region in step.historyRegions.values():
            for name, output in region.historyOutputs.items():
                rows = curves.setdefault("FONCTION/" + name + " " + region.name, [])
                for time, value in output.data or ():
                    if not rows or (time > 0 and step.totalTime + time > rows[-1][0]):
                        rows.append((step.totalTime + time, value))
    return {name: np.array(rows) for name, rows in curves.items() if rows}


def export(odb):
    """The arrays, by the names that beremin knows."""
    times, frames = zip(*frames_of(odb))
    points = Points(frames[-1])
    stresses = np.array([points.values(frame, "S", COMPONENTS) for frame in frames])
    is_plane = not np.nan_to_num(stresses[:, :, 4:]).any()
    arrays = {"INST": np.array(times), "MAILLE": points.cells}
    arrays["SIEF_ELGA"] = np.ascontiguousarray(stresses[:, :, :4]) if is_plane else stresses
    # The initial state may have no volumes yet.
    volumes = (points.values(frame, "IVOL")[:, 0] for frame in frames)
    arrays["VOLUME"] = next((own for own in volumes if np.nan_to_num(own).any()), None)
    if arrays["VOLUME"] is None:
        sys.exit(
            "No frame has IVOL, the volumes. Add it to *ELEMENT OUTPUT, and run the job again."
        )
    for ours, theirs, missing in (("EPSPEQ", "PEEQ", 0), ("TEMP", "TEMP", np.nan)):
        if blocks_of(frames[-1], theirs):
            # Only a frame that has PEEQ shows that an element without it is elastic.
            fills = [missing if blocks_of(frame, theirs) else np.nan for frame in frames]
            steps = [points.values(f, theirs, (), fill) for f, fill in zip(frames, fills)]
            arrays[ours] = np.array(steps)[:, :, 0]
    places = points.values(frames[0], "COORD", ["COOR1", "COOR2", "COOR3"])
    if np.isfinite(places).all():
        arrays["COOR"] = places if places[:, 2].any() else places[:, :2]
    arrays.update(groups_of(odb, points))
    arrays.update(curves_of(odb))
    return arrays


def main(arguments):
    if len(arguments) not in (1, 2):
        sys.exit(__doc__)
    target = arguments[1] if arguments[1:] else os.path.splitext(arguments[0])[0] + ".npz"
    odb = openOdb(path=arguments[0], readOnly=True)
    try:
        arrays = export(odb)
    finally:
        odb.close()
    np.savez(target, **arrays)
    sys.stdout.write("Wrote " + target + ". Next: beremin info " + target + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
