#!/usr/bin/env python3
"""Counts what the CUDA back end does for one cell and one stage, and fails if a count passes its bound.

The counts come from the simulator. They are exact, so the machine need not be idle, and they are not times.
"""

import argparse
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from scaling import BENCH, PROGRAM, setting

PER_STEP = BENCH.parent / "tests/ptxsim/per-step"
SECTOR_BYTES = 32
SQUARE = "mesh.cells=[256,256]"
TRIANGLES = "mesh.cells=[96,96]"
DIRICHLET = "boundary={default={type='dirichlet', value=0}}"
GAS = "isentropic-vortex"
STAGES = "time.integrator=ssprk2"
HANCOCK = "time.integrator=hancock"
WALLS = "boundary={default={type='symmetry'}}"
FLOW_OF_T = "equation.velocity=['1 + 0.3*sin(2*pi*(y - t))', 'cos(2*pi*(x + t))']"

Counts = dict[str, float]


COLUMNS = ("net", "fp64", "bytes", "requests", "local bytes", "launches", "waits a step", "occupancy")
# Of every row, unless it has its own.
USUAL_BOUNDS = {"local bytes": 0, "launches": 1, "waits a step": 0.1}
FUSED_BYTES = 0.2 * SECTOR_BYTES


@dataclass(frozen=True)
class Row:
    case: str
    settings: list[str]
    bounds: Counts
    options: tuple[str, ...] = ("--fuse",)
    least_occupancy: float = 0.25


ROWS = {
    "upwind, 2-D": Row("upwind", [SQUARE], {"net": 40, "fp64": 8, "bytes": FUSED_BYTES}),
    "the same, dirichlet sides": Row("upwind", [SQUARE, DIRICHLET], {"net": 50}),
    "the same, a steady rotation": Row("upwind", [SQUARE, "equation.velocity=['0.5 - y', 'x - 0.5']"], {"net": 50}),
    "the same, source sin(x + y - t)": Row("upwind", [SQUARE, "equation.source=sin(x + y - t)"], {"net": 700}),
    "the same, a flow of t": Row("upwind", [SQUARE, FLOW_OF_T], {"net": 240}),
    "diffusion, 2-D": Row("diffusion", [SQUARE], {"bytes": FUSED_BYTES}),
    "diffusion, 3-D": Row("diffusion-3d", ["mesh.cells=[48,48,48]"], {"net": 70, "fp64": 16}),
    "Burgers, upwind": Row("burgers", [SQUARE], {"net": 70, "fp64": 22}),
    "Burgers, muscl": Row("muscl-burgers", [SQUARE], {"net": 130, "fp64": 55}),
    "advection, weno5": Row("upwind", [SQUARE, "scheme.convection=weno5"], {"net": 280, "fp64": 180}),
    "gas, muscl": Row(GAS, [SQUARE, STAGES], {"net": 750, "fp64": 370, "bytes": 100}),
    # Each step's rates share the launch of its last stage, and the statistics have launches of their own.
    "the same, --no-fuse": Row(GAS, [SQUARE, STAGES], {"bytes": 100, "launches": 1.1}, ("--no-fuse",)),
    "the same, single precision": Row(GAS, [SQUARE, STAGES], {"fp64": 2}, ("--fuse", "--precision", "single")),
    # Its one stage is a sweep along each axis.
    "advection, hancock": Row("upwind", [SQUARE, "scheme.convection=muscl", HANCOCK], {"net": 360}),
    "gas, hancock": Row(GAS, [SQUARE, HANCOCK], {"net": 1150}, least_occupancy=0.18),
    "shallow water, hancock": Row("more/hancock-shallow-water", [SQUARE], {"net": 900}, least_occupancy=0.18),
    "triangles, muscl": Row(
        "upwind-triangles", [TRIANGLES, "scheme.convection=muscl"], {"bytes": 280, "requests": 2, "launches": 5.1}
    ),
    # A step has two stages.
    "triangles, gas, with walls": Row(
        GAS, [TRIANGLES, STAGES, "mesh.elements=triangles", WALLS], {"bytes": 720, "launches": 4}
    ),
}


def count(row: Row, program: Path) -> Counts:
    path = BENCH / f"cases/{row.case}.toml"
    words = [str(PER_STEP), "--json", str(program), str(path) if path.exists() else row.case, *row.options]
    result = json.loads(subprocess.run(words + setting(*row.settings), check=True, stdout=subprocess.PIPE).stdout)
    kernels = result["cell_and_step"]
    total = kernels.pop("all kernels")
    distinct = total["distinct_sectors_read"] + total["distinct_sectors_written"]
    of_a_step = {
        "net": total["all"] - total["move"] - total["parameter"],
        "fp64": total["fp64"] + total["fp64_div_sqrt"],
        "bytes": SECTOR_BYTES * distinct,
        "local bytes": total["local_bytes"],
        "launches": result["step"]["launches"],
    }
    return {name: value / result["stages"] for name, value in of_a_step.items()} | {
        "requests": (total["load_sectors"] + total["store_sectors"]) / distinct,
        "waits a step": result["step"]["waits"],
        "occupancy": min(kernel["occupancy"] for kernel in kernels.values()),
    }


def faults_of(row: Row, counts: Counts) -> list[str]:
    faults = [
        f"{name} is {counts[name]:.4g}, and may be at most {bound:g}"
        for name, bound in (USUAL_BOUNDS | row.bounds).items()
        if counts[name] > bound
    ]
    least = row.least_occupancy
    return faults + ([f"occupancy is under {least}"] if counts["occupancy"] < least else [])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a part of the names to count")
    parser.add_argument("--program", type=Path, default=PROGRAM)
    options = parser.parse_args()
    rows = {name: row for name, row in ROWS.items() if options.only in name}
    print(f"| Case | {' | '.join(COLUMNS)} |\n{'|---' * (len(COLUMNS) + 1)}|")
    faults = []
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        all_counts = pool.map(lambda row: count(row, options.program), rows.values())
        for (name, row), counts in zip(rows.items(), all_counts, strict=True):
            print(f"| {name} | {' | '.join(f'{counts[column]:.3g}' for column in COLUMNS)} |", flush=True)
            faults += [f"{name}: {fault}" for fault in faults_of(row, counts)]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
