"""Upwind advection on 500,000 triangles. scalarTransportFoam is implicit, and takes the same steps as fluxmarch."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
from contest import Contest, Entrant, Field, agree, fastest
from numpy.typing import NDArray
from ours import Fluxmarch

SIDE = 500
STEPS = 64
DT = 2**-11
SOLVERS = {
    "symGaussSeidel": "solver smoothSolver; smoother symGaussSeidel;",
    "PBiCGStab": "solver PBiCGStab; preconditioner DILU;",
}
ENVIRONMENT = {"WM_PROJECT_DIR": "/usr/share/openfoam"} | dict(os.environ)

Corners = NDArray[np.int64]


def triangulate() -> tuple[Field, Corners]:
    """The unit square, with its inner vertices shaken."""
    y, x = np.divmod(np.arange((SIDE + 1) ** 2), SIDE + 1)
    points = np.column_stack([x, y]).astype(np.float64)
    is_inner = (x % SIDE > 0) & (y % SIDE > 0)
    points[is_inner] += np.random.default_rng(1).uniform(-0.1, 0.1, (is_inner.sum(), 2))
    first = np.flatnonzero((x < SIDE) & (y < SIDE))[:, None]
    row = SIDE + 1
    return points / SIDE, (first + np.array([0, 1, row + 1, 0, row + 1, row])).reshape(-1, 3)


def write_gmsh(path: Path, points: Field, heights: list[float], cells: dict[int, Corners]) -> None:
    """The points are repeated at each height. Each element type is also a physical group."""
    nodes = [f"{x} {y} {z}" for z in heights for x, y in points.tolist()]
    elements = [
        f"{kind} 2 {kind} {kind} {' '.join(map(str, row))}" for kind in cells for row in (cells[kind] + 1).tolist()
    ]
    with path.open("w") as file:
        file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
        for name, lines in (("Nodes", nodes), ("Elements", elements)):
            file.write(f"${name}\n{len(lines)}\n")
            file.writelines(f"{number} {line}\n" for number, line in enumerate(lines, 1))
            file.write(f"$End{name}\n")


def write_entries(path: Path, kind: str, entries: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"FoamFile {{version 2.0; format ascii; class {kind}; object {path.name};}}\n{entries}\n")


def write_field(path: Path, kind: str, unit: str, inside: str, at_sides: str) -> None:
    patches = f'".*" {{{at_sides}}} defaultFaces {{type empty;}}'
    write_entries(path, kind, f"dimensions [{unit} 0 0 0 0]; internalField {inside}; boundaryField {{{patches}}}")


def write_scalars(path: Path, values: Field) -> None:
    listed = f"nonuniform List<scalar> {len(values)}({' '.join(map(str, values.tolist()))})"
    write_field(path, "volScalarField", "0 0 0", listed, "type fixedValue; value uniform 0;")


def read_scalars(path: Path) -> Field:
    return np.array(path.read_text().split("(", 1)[1].split(")", 1)[0].split(), np.float64)


def set_up(case: Path, points: Field, triangles: Corners, initial: Field) -> None:
    def tool(*words: str) -> None:
        subprocess.run(words, cwd=case, env=ENVIRONMENT, check=True, stdout=subprocess.DEVNULL)

    write_entries(
        case / "system/controlDict",
        "dictionary",
        f"startFrom startTime; startTime 0; stopAt endTime; endTime {STEPS * DT}; deltaT {DT}; writeControl timeStep;"
        f"writeInterval {STEPS}; writePrecision 12; timePrecision 12; runTimeModifiable false;",
    )
    write_entries(
        case / "system/fvSchemes",
        "dictionary",
        "ddtSchemes {default Euler;} gradSchemes {default Gauss linear;} divSchemes {default Gauss upwind;}"
        "laplacianSchemes {default Gauss linear orthogonal;} interpolationSchemes {default linear;}"
        "snGradSchemes {default orthogonal;}",
    )
    write_entries(case / "system/fvSolution", "dictionary", "")
    write_entries(case / "constant/transportProperties", "dictionary", "DT DT [0 2 -1 0 0 0 0] 0;")
    row, along, layer = SIDE + 1, np.arange(SIDE), len(points)
    sides = [(along, 1), (along + SIDE * row, 1), (along * row, row), (along * row + SIDE, row)]
    quads = np.vstack([first[:, None] + np.array([0, step, step + layer, layer]) for first, step in sides])
    write_gmsh(case / "prisms.msh", points, [0, 1 / SIDE], {3: quads, 6: np.hstack([triangles, triangles + layer])})
    tool("gmshToFoam", "prisms.msh")
    patches = case / "constant/polyMesh/boundary"
    patches.write_text(re.sub(r"(defaultFaces\s*\{\s*type\s+)\w+", r"\1empty", patches.read_text()))
    write_field(case / "0/U", "volVectorField", "0 1 -1", "uniform (1 0.5 0)", "type zeroGradient;")
    write_scalars(case / "0/T", initial)
    write_scalars(case / "0/number", np.arange(len(triangles), dtype=np.float64))
    tool("renumberMesh", "-overwrite")


def entrant(case: Path, solver: str) -> Entrant:
    def march() -> float:
        entries = f"solvers {{T {{{SOLVERS[solver]} tolerance 1e-6; relTol 0;}}}} SIMPLE {{}}"
        write_entries(case / "system/fvSolution", "dictionary", entries)
        with subprocess.Popen("scalarTransportFoam", cwd=case, env=ENVIRONMENT, stdout=subprocess.PIPE) as run:
            starts = [time.perf_counter() for line in run.stdout or [] if line.startswith(b"Time = ")]
        if run.returncode != 0 or len(starts) != STEPS:
            raise RuntimeError(f"scalarTransportFoam took {len(starts)} of {STEPS} steps")
        # The first step computes the geometry, and the last writes the field.
        return (starts[-1] - starts[1]) * STEPS / (STEPS - 2)

    def answer() -> Field:
        march()
        return read_scalars(case / str(STEPS * DT) / "T")[np.argsort(read_scalars(case / "0/number"))]

    return Entrant(f"implicit, {solver} to 1e-6, renumbered", march, answer)


def triangles(ours: Fluxmarch) -> Contest:
    points, corners = triangulate()
    initial = np.exp(-50 * ((points[corners].mean(axis=1) - 0.5) ** 2).sum(axis=1))
    write_gmsh(ours.folder / "triangles.msh", points, [0], {2: corners})
    case = f"""
        mesh.file = "triangles.msh"
        equation = {{type = "advection", velocity = [1, 0.5]}}
        scheme = {{convection = "upwind", quadrature = "midpoint"}}
        time = {{dt = {DT}, steps = {STEPS}}}
        initial.q = "exp(-50*((x - 0.5)^2 + (y - 0.5)^2))"
        boundary.default = {{type = "dirichlet", value = 0}}
    """
    foam = ours.folder / "foam"
    shutil.rmtree(foam, ignore_errors=True)
    set_up(foam, points, corners, initial)
    theirs = fastest(entrant(foam, solver) for solver in SOLVERS)
    return Contest(ours.on_mesh("explicit", case), theirs, agree(2e-2, initial))
