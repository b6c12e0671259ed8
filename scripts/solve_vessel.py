"""Has Code_Aster solve the example `thermal_shock` again: python -m scripts.solve_vessel

A wall 200 mm thick, of inner radius 2000 mm, has a crack 10 mm deep all round its inside. The
water cools from 280 to 40 °C while its pressure falls. Units are N, mm, s and °C.
"""

import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

from global_approach.specimens.meshes import Tip, cracked_plate
from tests.support.aster.jobs import find_run_aster, run_job

TARGET = Path(__file__).parent.parent / "beremin/examples/vessel.rmed"
_JOB = Path(__file__).with_name("vessel.comm")


def _copy_smaller(source: h5py.Group, target: h5py.Group) -> None:
    """The same tree, with the fields in single precision and compressed."""
    target.attrs.update(source.attrs)
    for name, item in source.items():
        if isinstance(item, h5py.Group):
            _copy_smaller(item, target.create_group(name))
        elif name == "CO":
            values = item[()].astype(np.float32)
            target.create_dataset(name, data=values, compression="gzip", shuffle=True)
        else:
            source.copy(name, target)


def main() -> None:
    run_aster = find_run_aster() or sys.exit("Install Code_Aster, and set ASTER_PREFIX.")
    grid = cracked_plate(Tip(0.001, 0.004), [10.0], 190.0, [600.0], fineness=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savez(folder / "grid.npz", points=np.add(grid.points, [2010, 0]), cells=grid.cells)
        log = run_job(run_aster, _JOB.read_text(), folder)
        if not (folder / "vessel.rmed").exists():
            sys.exit(log[-9000:])
        with h5py.File(folder / "vessel.rmed") as source, h5py.File(TARGET, "w") as target:
            _copy_smaller(source, target)


if __name__ == "__main__":
    main()
