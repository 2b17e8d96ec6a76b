"""Prints as JSON what the VTK of this Python finds in each frame named. It needs nothing but VTK."""

import json
import sys

from vtkmodules.vtkCommonCore import vtkVersion
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader


def cells_in(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(reader.GetOutput())
    sizes.Update()
    grid = sizes.GetOutput()
    cells = range(grid.GetNumberOfCells())

    def column(name):
        return [grid.GetCellData().GetArray(name).GetValue(cell) for cell in cells]

    # A cell has one of the three measures, and 0 for the others.
    measures = [sum(three) for three in zip(column("Length"), column("Area"), column("Volume"), strict=True)]
    return {"types": sorted({grid.GetCellType(cell) for cell in cells}), "volume": measures, "q": column("q")}


if __name__ == "__main__":
    print(json.dumps({"version": vtkVersion.GetVTKVersion(), "frames": [cells_in(path) for path in sys.argv[1:]]}))
