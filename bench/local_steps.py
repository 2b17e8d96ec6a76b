#!/usr/bin/env python3
"""Times local steps against a global one, on triangles from Gmsh that shrink 100 times toward a small disc."""

import math
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from scaling import Run, setting, show, summary_of, threads, turns_and_choice

# The size grows by a tenth of the distance from the disc, up to `coarse`. An even mesh has no disc.
GEOMETRY = """
SetFactory("OpenCASCADE");
Rectangle(1) = {{0, 0, 0, 1, 1}};
If({grading} > 1)
  Disk(2) = {{0.5, 0.5, 0, 0.0005}};
  BooleanFragments{{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}}
EndIf
Field[1] = MathEval;
Field[1].F = "Min({coarse}, {coarse}/{grading} + 0.1*Max(0, Sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.0005))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
"""
COARSE = 0.0034
FLOW = (1.0, 0.5)
GRAVITY = 9.81

CASE = f"""
constants = {{X = "x - 0.48 - {FLOW[0]}*t", Y = "y - 0.49 - {FLOW[1]}*t", bell = "exp(-400*(X^2 + Y^2))"}}
time.integrator = "hancock"
output.formats = []
"""
VORTEX = f"h='1 - 0.25*bell^2/{GRAVITY}', u='{FLOW[0]} - 20*Y*bell', v='{FLOW[1]} + 20*X*bell'"

Point = tuple[float, float]
# What an edge with this outward normal, as long as itself, adds to the rate of its cell.
EdgeRate = Callable[[Point], float]


def outflow(normal: Point) -> float:
    return max(FLOW[0] * normal[0] + FLOW[1] * normal[1], 0)


def half_of_wave(normal: Point) -> float:
    return (abs(FLOW[0] * normal[0] + FLOW[1] * normal[1]) + math.sqrt(GRAVITY) * math.hypot(*normal)) / 2


LAWS: dict[str, tuple[Run, str, EdgeRate]] = {
    "advection": (
        setting(f"equation={{type='advection', velocity={list(FLOW)}}}", "initial.q=bell", "exact.q=bell")
        + setting("boundary.default={type='dirichlet', value=0}", "time.end=0.025"),
        "q",
        outflow,
    ),
    "shallow water": (
        setting("equation.type=shallow-water", f"initial={{{VORTEX}}}", f"exact={{{VORTEX}}}")
        + setting(f"boundary.default={{type='dirichlet', value={[1, *FLOW]}}}", "time.end=0.004"),
        "u",
        half_of_wave,
    ),
}


def make_mesh(folder: Path, grading: int) -> Path:
    geometry, mesh = folder / "square.geo", folder / f"graded-{grading}.msh"
    geometry.write_text(GEOMETRY.format(coarse=COARSE, grading=grading))
    subprocess.run(["gmsh", "-2", "-format", "msh2", geometry, "-o", mesh], check=True, stdout=subprocess.DEVNULL)
    return mesh


def triangles_of(mesh: Path) -> list[list[Point]]:
    def rows(section: str) -> list[list[str]]:
        return [line.split() for line in mesh.read_text().split(f"${section}\n")[1].split("$")[0].splitlines()[1:]]

    nodes = {row[0]: (float(row[1]), float(row[2])) for row in rows("Nodes")}
    return [[nodes[node] for node in row[-3:]] for row in rows("Elements") if row[1] == "2"]


def ideal_gain(triangles: list[list[Point]], edge_rate: EdgeRate) -> float:
    """The cell updates of the global step over the sum of each cell's own, in the uniform stream."""
    rates = []
    for a, b, c in triangles:
        area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2
        sign = math.copysign(1, area)
        normals = [(sign * (q[1] - p[1]), sign * (p[0] - q[0])) for p, q in ((a, b), (b, c), (c, a))]
        rates.append(sum(map(edge_rate, normals)) / abs(area))
    return max(rates) * len(rates) / sum(rates)


def compare(name: str, run: Run, field: str, turns: range, folder: str) -> None:
    pairs = [(summary_of(run, folder), summary_of(run + setting("time.local_steps=true"), folder)) for _ in turns]
    show(name, [whole["seconds"]["march"] / local["seconds"]["march"] for whole, local in pairs])
    whole, local = pairs[0]
    show("  with set-up", [sum(a["seconds"].values()) / sum(b["seconds"].values()) for a, b in pairs])
    show("  cell updates, global over local", [whole["cell_updates"] / local["cell_updates"]])
    show("  L1 error, local over global", [local["fields"][field]["l1"] / whole["fields"][field]["l1"]])


def main() -> None:
    turns, only = turns_and_choice(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder) / "case.toml"
        case.write_text(CASE)
        for kind, grading in (("graded", 100), ("even", 1)):
            mesh = make_mesh(Path(folder), grading)
            triangles = triangles_of(mesh)
            for law, (settings, field, edge_rate) in LAWS.items():
                run = [str(case), *setting(f"mesh.file={mesh}"), *settings]
                for count in (1, 2):
                    if only in (name := f"{law}, {kind}, on {count}"):
                        show(f"ideal gain of {len(triangles)} triangles", [ideal_gain(triangles, edge_rate)])
                        compare(name, run + threads(count), field, turns, folder)


if __name__ == "__main__":
    main()
