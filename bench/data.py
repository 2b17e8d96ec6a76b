#!/usr/bin/env python3
"""Times the loading of a long series and of large fields, and a flow from a file against the same from a formula."""

import datetime
import math
import tempfile
from collections.abc import Callable
from pathlib import Path

from scaling import Run, case, march, setting, show, turns_and_choice, whole_seconds

FLOW = ("sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)")


def series(folder: Path, name: str, time_of: Callable[[int], object]) -> Run:
    rows = "".join(f"{time_of(row)},{math.sin(row / 1000):.6f}\n" for row in range(10**6))
    (folder / name).write_text("time,d\n" + rows)
    return case("sine-wave", [100], 1) + setting(f"data.d.file={folder / name}", "equation.source=d", "exact={}")


def field(folder: Path, cells: int, formula: str) -> str:
    """The formula on triangles, as a .vtu file."""
    out = folder / f"field-{len(list(folder.iterdir()))}"
    settings = setting("output.formats=['vtk']", f"initial.q={formula}", "scheme.quadrature=midpoint")
    march(case("upwind-triangles", [cells] * 2, 1) + settings, str(out))
    return f"file='{out}/frames/frame_000000.vtu', column='q'"


def loading_seconds(folder: Path, cells: int, table: str) -> float:
    """Of a field, onto a box that has about as many cells."""
    run = case("upwind", [cells * 10 // 7] * 2, 1)
    data = setting(f"data.d={{{table}}}", "initial.q=d")
    return whole_seconds(run + data, str(folder / "out")) - whole_seconds(run, str(folder / "out"))


def main() -> None:
    turns, only = turns_and_choice(__doc__)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        out = str(folder / "out")
        if only in "series":
            start = datetime.datetime(2024, 1, 1)
            numbers = series(folder, "numbers.csv", lambda row: row)
            dates = series(folder, "dates.csv", lambda row: start + datetime.timedelta(seconds=row))
            show("seconds for a series of a million numbers", [whole_seconds(numbers, out) for _ in turns])
            show("seconds for a series of a million dates", [whole_seconds(dates, out) for _ in turns])
        if only in "fields":
            small, large = (field(folder, cells, FLOW[0]) for cells in (316, 1000))
            seconds = [(loading_seconds(folder, 1000, large), loading_seconds(folder, 316, small)) for _ in turns]
            show("seconds for a field of 2 million triangles", [pair[0] for pair in seconds])
            show("that over the seconds for 200,000", [pair[0] / pair[1] for pair in seconds])
        if only in "flows":
            tables = [f"data.u{axis}={{{field(folder, 50, FLOW[axis])}}}" for axis in (0, 1)]
            for benchmark, cells, steps in (("upwind", 1024, 1000), ("upwind-triangles", 300, 3000)):
                run = case(benchmark, [cells] * 2, steps) + setting("boundary={default={type='symmetry'}}")
                read = run + setting(*tables, "equation.velocity=['u0', 'u1']", "equation.divergence_free=true")
                typed = run + setting(f"equation.velocity={list(FLOW)}")
                show(f"file over formula: {benchmark}", [march(read, out) / march(typed, out) for _ in turns])


if __name__ == "__main__":
    main()
