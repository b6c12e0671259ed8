"""Files written, and read back, by VTK itself."""

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtk.util.vtkAlgorithm import VTKPythonAlgorithmBase

from tests.support.cells import vtk_cell


def grid_of(model, cell_data=(), point_data=(), components=()):
    """`components` maps an array's name to those of its components."""
    grid, points = vtk.vtkUnstructuredGrid(), vtk.vtkPoints()
    points.SetData(numpy_to_vtk(model.points, deep=True))
    grid.SetPoints(points)
    for nodes in model.connectivity.tolist():
        grid.InsertNextCell(vtk_cell(model.name).GetCellType(), len(nodes), nodes)
    for holder, arrays in ((grid.GetCellData(), cell_data), (grid.GetPointData(), point_data)):
        for name, values in dict(arrays).items():
            array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
            array.SetName(name)
            for position, component in enumerate(dict(components).get(name, ())):
                array.SetComponentName(position, component)
            holder.AddArray(array)
    return grid


def write(path, grid, *settings):
    """`settings` are methods of the writer, each with its arguments if it has any."""
    writers = {
        ".vtu": vtk.vtkXMLUnstructuredGridWriter,
        ".vtk": vtk.vtkUnstructuredGridWriter,
        ".xmf": vtk.vtkXdmfWriter,
        ".vtkhdf": vtk.vtkHDFWriter,
    }
    writer = writers[path.suffix]()
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    for setting in settings:
        method, *arguments = (setting,) if isinstance(setting, str) else setting
        getattr(writer, method)(*arguments)
    assert writer.Write()
    return path


def write_hdf_series(path, grids):
    """A step per grid, at the instants 1, 2..."""
    pipeline = vtk.vtkStreamingDemandDrivenPipeline

    class Steps(VTKPythonAlgorithmBase):
        def RequestInformation(self, request, inputs, outputs):
            information = outputs.GetInformationObject(0)
            information.Set(pipeline.TIME_STEPS(), range(1, len(grids) + 1), len(grids))
            information.Set(pipeline.TIME_RANGE(), (1, len(grids)), 2)
            return 1

        def RequestData(self, request, inputs, outputs):
            time = outputs.GetInformationObject(0).Get(pipeline.UPDATE_TIME_STEP())
            vtk.vtkUnstructuredGrid.GetData(outputs).DeepCopy(grids[max(int(time), 1) - 1])
            return 1

    steps, writer = Steps(0, "", 1, "vtkUnstructuredGrid"), vtk.vtkHDFWriter()
    writer.SetFileName(str(path))
    writer.SetInputConnection(steps.GetOutputPort())
    writer.SetWriteAllTimeSteps(True)
    assert writer.Write()
    return path


def write_pvd(path, files):
    """A step per file, at the instants 1, 2..."""
    lines = (f'<DataSet timestep="{i + 1}" file="{file.name}"/>' for i, file in enumerate(files))
    path.write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(lines)}</Collection></VTKFile>'
    )
    return path


def read(path, time=None):
    """The cell arrays of a .vtu or .xdmf file, and VTK's own Area and Volume of its cells."""
    reader = vtk.vtkXMLUnstructuredGridReader() if path.suffix == ".vtu" else vtk.vtkXdmfReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    if time is None:
        reader.Update()
    else:
        reader.UpdateTimeStep(time)
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(reader.GetOutputDataObject(0))
    sizes.Update()
    data = sizes.GetOutput().GetCellData()
    arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {array.GetName(): vtk_to_numpy(array).copy() for array in arrays}
