"""What an engineer would read a file with, to be timed beside the product.

python plain_readers.py PATH
"""

import glob
import io
import sys
from pathlib import Path

import numpy as np


def read_dat(path: str) -> None:
    """Each table is what follows a heading and a blank line."""
    for table in Path(path).read_bytes().split(b"\n\n")[1::2]:
        np.loadtxt(io.BytesIO(table))


def read_frd(path: str) -> None:
    """A minus sign touches the number before it, so loadtxt needs a blank put there first."""
    for block in Path(path).read_bytes().split(b"\n -3"):
        if b"\n -5" in block:
            rows = block[block.index(b"\n -1") :].replace(b"-", b" -").replace(b"E -", b"E-")
            np.loadtxt(io.BytesIO(rows))


def read_vtu(pattern: str) -> None:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    for path in glob.glob(pattern):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        reader.Update()


if __name__ == "__main__":
    {"dat": read_dat, "frd": read_frd, "vtu": read_vtu}[sys.argv[1][-3:]](sys.argv[1])
