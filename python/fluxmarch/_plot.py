"""Draws a field with matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection

from ._geometry import Geometry
from ._values import Numbers


def colour_map(ax: Axes, geometry: Geometry, values: Numbers, style: dict[str, Any]) -> ScalarMappable:
    # A file of vectors would otherwise hold every cell.
    style = {"rasterized": True, **style}
    if geometry.is_box:
        return ax.pcolormesh(*geometry.edges, values if values.ndim == 2 else values[len(values) // 2], **style)
    if geometry.dimension == 3:
        cells, bounds = geometry.middle_plane
        return ax.imshow(np.where(cells < 0, np.nan, values[cells]), extent=bounds, **style)
    limits = style.pop("vmin", None), style.pop("vmax", None)
    polygons = PolyCollection(geometry.polygons, **{"array": values, "antialiased": False, **style})
    polygons.set_clim(*limits)
    ax.add_collection(polygons)
    ax.autoscale(tight=True)
    return polygons


def plot(name: str, values: Numbers, geometry: Geometry, ax: Axes | None, style: dict[str, Any]) -> Axes:
    if ax is None:
        ax = plt.subplots(layout="constrained")[1]
    if geometry.dimension == 1:
        order = np.argsort(geometry.centres[0])
        ax.plot(geometry.centres[0][order], values[order], **style)
        ax.set(xlabel="x", ylabel=name)
        return ax
    colours = colour_map(ax, geometry, values, style)
    aspect = np.ptp(ax.get_xlim()) / np.ptp(ax.get_ylim())
    ax.set(xlabel="x", ylabel="y", aspect="equal" if 1 / 12 < aspect < 12 else "auto")
    plt.colorbar(colours, ax=ax, label=name, location="bottom" if aspect > 2 else "right")
    return ax
