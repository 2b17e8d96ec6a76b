"""Reads the folder of an earlier run."""

import csv
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from . import _core, _worker
from ._core import Error
from ._geometry import Geometry
from ._request import path_of, request_for
from ._result import Result, fields_of
from ._values import Numbers


def read_columns(path: Path) -> dict[str, Numbers]:
    with path.open(encoding="utf-8", newline="") as file:
        names = next(csv.reader([file.readline()]))
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T.copy(), strict=True))


def lies_on(columns: dict[str, Numbers], geometry: Geometry) -> bool:
    return all(
        np.allclose(columns[axis], centres.ravel(), rtol=1e-9, atol=1e-6 * np.ptp(centres))
        for axis, centres in zip("xyz", geometry.centres, strict=False)
    )


def read_result(folder: Path) -> Result:
    summary: dict[str, Any] = json.loads((folder / "summary.json").read_bytes())
    as_run = folder / "case-as-run.toml"
    request = request_for(
        as_run if as_run.exists() else folder / "case.toml", None, {"precision": summary["precision"]}
    )
    request.folder = folder
    # A large run leaves final.csv out.
    has_csv = (folder / "final.csv").exists()
    state = _worker.call(lambda: _core.stored(request, not has_csv))
    columns = read_columns(folder / "final.csv") if has_csv else fields_of(state)
    cells = state.cells()
    fields = {name: columns[name] for name in cells.fields}
    if summary["status"] != "done":
        _worker.warn(f"the run in {folder} ended as {summary['status']}, at t = {summary['time']:g}")
    geometry = Geometry(cells)
    if has_csv and not lies_on(columns, geometry):
        _worker.warn(f"the case in {folder} no longer has the mesh of its final.csv, so x, y, z and volume are wrong")
    return Result(geometry, fields, summary, read_columns(folder / "history.csv"))


def open(folder: str | os.PathLike[str]) -> Result:
    """The result that a run has written. The mesh and data files of its case must still be there."""
    path = path_of(folder, "the folder")
    for name in ("summary.json", "case.toml", "history.csv"):
        if not (path / name).is_file():
            raise Error(f"{path} has no {name}. Name the folder of a run that wrote its fields, such as out/sine-wave")
    try:
        return read_result(path)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise Error(f"the results in {path} are damaged, or do not fit its case.toml ({error}). Run it again") from None
