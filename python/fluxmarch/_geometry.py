"""Where the cells lie. Each array is made when it is first asked for."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._values import Numbers


class Geometry:
    def __init__(self, cells: _core.Cells) -> None:
        self._cells = cells
        self.shape = tuple(cells.shape)
        self.dimension = cells.dimension

    @property
    def is_box(self) -> bool:
        """Whether arrays have an index for each axis."""
        return len(self.shape) == self.dimension

    @cached_property
    def centres(self) -> list[Numbers]:
        return [self._cells.centres(axis).reshape(self.shape) for axis in range(self.dimension)]

    @cached_property
    def volumes(self) -> Numbers:
        return self._cells.volumes().reshape(self.shape)

    @cached_property
    def edges(self) -> list[Numbers]:
        """Of a box in 2-D or 3-D, along x and y."""
        return [self._cells.edges(axis) for axis in range(2)]

    @cached_property
    def polygons(self) -> list[Numbers]:
        """Of an unstructured mesh in 2-D."""
        corners, counts = self._cells.polygons()
        return np.split(corners.reshape(-1, 2), np.cumsum(counts)[:-1])

    @cached_property
    def middle_plane(self) -> tuple[NDArray[np.int64], tuple[float, float, float, float]]:
        """Of an unstructured mesh in 3-D: the cell under each pixel or -1, and the plane's bounds."""
        cells, columns, bounds = self._cells.middle_plane()
        return cells.reshape(-1, columns), bounds

    def __getstate__(self) -> dict[str, Any]:
        """A copy has no case to ask, so it takes all that a result may need."""
        drawn = ["edges"] if self.is_box else ["polygons" if self.dimension == 2 else "middle_plane"]
        names = ["shape", "dimension", "centres", "volumes", *(drawn if self.dimension > 1 else [])]
        return {name: getattr(self, name) for name in names}


class OnCells:
    """What lies on a mesh. Each array has the shape of a field."""

    _geometry: Geometry

    def _centres(self, axis: int) -> Numbers:
        geometry = self._geometry
        return geometry.centres[axis] if axis < geometry.dimension else np.zeros(geometry.shape)

    @property
    def x(self) -> Numbers:
        """Of each cell's centre."""
        return self._centres(0)

    @property
    def y(self) -> Numbers:
        return self._centres(1)

    @property
    def z(self) -> Numbers:
        return self._centres(2)

    @property
    def volume(self) -> Numbers:
        return self._geometry.volumes
