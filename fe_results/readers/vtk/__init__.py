"""The formats of VTK and ParaView."""

from pathlib import Path

from fe_results.readers.common.format import Format, hdf5_with


def _pieces(path: Path) -> list[Path]:
    from fe_results.readers.vtk.vtu import pieces_of

    return pieces_of(path)


FORMATS = (
    Format("VTU", f"{__name__}.vtu", rb"<VTKFile[^>]*type=.UnstructuredGrid", one_step=True),
    Format(
        "PVTU",
        f"{__name__}.vtu",
        rb"<VTKFile[^>]*type=.PUnstructuredGrid",
        one_step=True,
        companions=_pieces,
    ),
    Format("PVD", f"{__name__}.pvd", rb"<VTKFile[^>]*type=.Collection"),
    Format("VTK", f"{__name__}.legacy", rb"\A# vtk DataFile", suffixes=(".vtk",), one_step=True),
    Format("VTKHDF", f"{__name__}.hdf", rb"\A\x89HDF", (".vtkhdf",), confirm=hdf5_with("VTKHDF")),
)
