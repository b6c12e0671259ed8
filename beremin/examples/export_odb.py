"""Exports the integration points of an Abaqus .odb file as an .npz file, which beremin reads.

    abaqus python export_odb.py JOB.odb [POINTS.npz]

The job needs the field outputs S and IVOL, and PEEQ unless it is elastic. TEMP and COORD at the
integration points are exported if they are there, and so are element sets and history outputs.
The output may be on a set that changes from step to step. Static and Riks steps make the history.
Where several instances have a stress, a cell's number is its label, plus 100,000,000 for each
instance before its own in alphabetical order. This script runs under Python 2.7 and 3.
"""

import os
import re
import sys

import numpy as np
from abaqusConstants import INTEGRATION_POINT
from odbAccess import openOdb

PER_INSTANCE = 100000000
COMPONENTS = ["S11", "S22", "S33", "S12", "S13", "S23"]
# Steps that have instants, but are no part of the load history.
PERTURBATION = re.compile("PERTURBATION|MODAL|BUCKLE|FREQUENCY")


def is_history(step):
    """A Riks step counts its arc length in place of time."""
    has_instants = str(step.domain) in ("TIME", "ARC_LENGTH")
    return has_instants and not PERTURBATION.search(step.procedure.upper())


def load_steps(odb):
    return sorted(filter(is_history, odb.steps.values()), key=lambda step: step.number)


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


def solid_blocks(frame):
    """Trusses, beams and cohesive elements lack one of these components."""
    return [b for b in blocks_of(frame, "S") if {"S11", "S22"} <= set(b.componentLabels)]


class Points:
    """The points that have a stress in any frame. A point's key is 100 x its cell + its number."""

    def __init__(self, frames):
        names, self.keys = set(), np.empty(0, dtype=np.int64)
        for frame in frames:
            names.update(block.instance.name for block in solid_blocks(frame))
        if not names:
            sys.exit("No solid element has the stress S at its integration points.")
        self.offsets = {name: rank * PER_INSTANCE for rank, name in enumerate(sorted(names))}
        for frame in frames:
            for block in solid_blocks(frame):
                self.keys = np.union1d(self.keys, self.keys_of(block))
        self.cells = self.keys // 100

    def are_present(self, frame):
        present = np.zeros(len(self.keys), dtype=bool)
        for block in solid_blocks(frame):
            present[np.searchsorted(self.keys, self.keys_of(block))] = True
        return present

    def first_values(self, frames, name, labels=()):
        """Each point's values where it first has some. An initial state may have only zeros."""
        found = np.full((len(self.keys), len(labels) or 1), np.nan, dtype=np.float32)
        for frame in frames:
            lacking = np.isnan(found[:, 0])
            if not lacking.any():
                break
            values = self.values(frame, name, labels)
            if np.nan_to_num(values).any():
                found[lacking] = values[lacking]
        return found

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
    points = Points(frames)
    stresses = np.array([points.values(frame, "S", COMPONENTS) for frame in frames])
    is_plane = not np.nan_to_num(stresses[:, :, 4:]).any()
    arrays = {"INST": np.array(times), "MAILLE": points.cells}
    arrays["SIEF_ELGA"] = np.ascontiguousarray(stresses[:, :, :4]) if is_plane else stresses
    present = np.array([points.are_present(frame) for frame in frames])
    if not present.all():
        arrays["PRESENT"] = present
    arrays["VOLUME"] = points.first_values(frames, "IVOL")[:, 0]
    if np.isnan(arrays["VOLUME"]).all():
        sys.exit(
            "No frame has IVOL, the volumes. Add it to *ELEMENT OUTPUT, and run the job again."
        )
    for ours, theirs, missing in (("EPSPEQ", "PEEQ", 0), ("TEMP", "TEMP", np.nan)):
        if any(blocks_of(frame, theirs) for frame in frames):
            # Only a frame that has PEEQ shows that an element without it is elastic.
            fills = [missing if blocks_of(frame, theirs) else np.nan for frame in frames]
            steps = [points.values(f, theirs, (), fill) for f, fill in zip(frames, fills)]
            arrays[ours] = np.array(steps)[:, :, 0]
    places = points.first_values(frames, "COORD", ["COOR1", "COOR2", "COOR3"])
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
        for name, step in odb.steps.items():
            if not is_history(step):
                sys.stdout.write(
                    "The step " + str(name) + " is no load history, and is left out.\n"
                )
        arrays = export(odb)
    finally:
        odb.close()
    np.savez(target, **arrays)
    sys.stdout.write("Wrote " + target + ". Next: beremin info " + target + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
