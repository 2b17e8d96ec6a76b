"""Writes fields as other programs do, with meshio and with VTK itself."""

import meshio
import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter


def triangles(count, seed=1):
    """The points and corners of the unit square, cut into jittered triangles."""
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, count + 1)] * 2))
    jitter = np.random.default_rng(seed).uniform(-0.2, 0.2, (2, x.size)) / count
    points = np.column_stack([x + jitter[0] * (x > 0) * (x < 1), y + jitter[1] * (y > 0) * (y < 1), 0 * x])
    first = np.array([row * (count + 1) + column for row in range(count) for column in range(count)])
    above = first + count + 1
    return points, np.vstack([np.column_stack(c) for c in ((first, first + 1, above + 1), (first, above + 1, above))])


def write_vtu(path, count, function, of_cells=False, **options):
    points, corners = triangles(count)
    values = function(*(points[corners].mean(axis=1) if of_cells else points).T[:2])
    data = {"cell_data": {"d": [values]}} if of_cells else {"point_data": {"d": values}}
    meshio.write(path, meshio.Mesh(points, [("triangle", corners)], **data), **options)


def image(count, function, of_cells=False):
    grid = vtkImageData()
    grid.SetDimensions(count + 1, count + 1, 1)
    grid.SetSpacing(1 / count, 1 / count, 1)
    places = (np.arange(count) + 0.5) / count if of_cells else np.linspace(0, 1, count + 1)
    array = numpy_to_vtk(function(*(axis.ravel() for axis in np.meshgrid(places, places))), deep=True)
    array.SetName("d")
    (grid.GetCellData() if of_cells else grid.GetPointData()).AddArray(array)
    return grid


def save(writer, path, grid):
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    assert writer.Write() == 1


def write_vti(path, count, function, of_cells=False):
    save(vtkXMLImageDataWriter(), path, image(count, function, of_cells))


def write_grid_csv(path, count, function):
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, count + 1)] * 2))
    rows = np.random.default_rng(2).permutation(np.column_stack([x, y, function(x, y)]))
    np.savetxt(path, rows, delimiter=",", header="x,y,d", comments="")


def write_pvd(path, files_by_time):
    entries = "".join(f'<DataSet timestep="{time}" file="{name}"/>' for time, name in files_by_time.items())
    path.write_text(f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>')
