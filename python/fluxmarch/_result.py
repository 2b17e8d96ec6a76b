"""The state of a run, as arrays."""

import importlib.util
import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._core import Error
from ._geometry import Geometry, OnCells
from ._values import Numbers

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


class UnknownName(Error, KeyError):
    """It is a KeyError too, so that `in` and `get` work."""

    def __str__(self) -> str:
        return str(self.args[0])


def entry_of(entries: Mapping[str, Any], name: str, noun: str) -> Any:
    if name not in entries:
        raise UnknownName(f"there is no {noun} {name!a}. Use {', '.join(entries)}")
    return entries[name]


def require(package: str) -> None:
    if importlib.util.find_spec(package) is None:
        raise Error(f"this needs {package}, which is not installed. Run: pip install {package}")


class Result(OnCells, Mapping[str, Numbers]):
    """Fields by name. On a box they are indexed [z, y, x], and else they are in the order of final.csv."""

    summary: dict[str, Any]
    """The keys of summary.json."""
    history: dict[str, Numbers]
    """The columns of history.csv."""

    def __init__(
        self, geometry: Geometry, fields: dict[str, Numbers], summary: dict[str, Any], history: dict[str, Numbers]
    ) -> None:
        self._geometry = geometry
        self._fields = {name: values.reshape(geometry.shape) for name, values in fields.items()}
        self.summary = summary
        self.history = history

    def __getitem__(self, name: str) -> Numbers:
        values: Numbers = entry_of(self._fields, name, "field")
        return values

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __eq__(self, other: object) -> bool:
        """True if the time and every value of every field are the same."""
        if not isinstance(other, Result):
            return NotImplemented
        is_alike = (self.time, list(self)) == (other.time, list(other))
        return is_alike and all(np.array_equal(self[name], other[name]) for name in self)

    def __repr__(self) -> str:
        return f"<Result: {', '.join(self)} on {self._geometry.shape} cells at t = {self.time:g}>"

    @property
    def time(self) -> float:
        return float(self.summary["time"])

    def plot(self, field: str | None = None, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws a field, or the first: a line in 1-D, colours in 2-D, and in 3-D the middle plane across z."""
        require("matplotlib")
        from ._plot import plot

        name = next(iter(self)) if field is None else field
        return plot(name, self[name], self._geometry, ax, style)

    def to_xarray(self) -> "xarray.Dataset":
        """On a box its dimensions are z, y and x. Any other mesh has the one dimension `cell`."""
        require("xarray")
        import xarray

        geometry = self._geometry
        axes = "xyz"[: geometry.dimension]
        dimensions = tuple(axes[::-1]) if geometry.is_box else ("cell",)
        coordinates: dict[str, Any] = {"time": self.time, "volume": (dimensions, self.volume)}
        for axis, centres in zip(axes, geometry.centres, strict=True):
            own = axis if geometry.is_box else "cell"
            coordinates[axis] = (own, centres[tuple(slice(None) if name == own else 0 for name in dimensions)])
        return xarray.Dataset({name: (dimensions, values) for name, values in self.items()}, coordinates)


def fields_of(state: _core.State) -> dict[str, Numbers]:
    return {name: state.take_field(number) for number, name in enumerate(state.cells().fields)}


def result_of(state: _core.State) -> Result:
    names, rows = state.history()
    history = dict(zip(names, rows.reshape(-1, len(names)).T, strict=True))
    return Result(Geometry(state.cells()), fields_of(state), json.loads(state.summary()), history)
