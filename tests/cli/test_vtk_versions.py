"""Every shape of cell, as the system's VTK and the newest from PyPI read it."""

import json
import re
import subprocess
import sys

from meshing import HYBRID, SQUARE, MeshTest, exactly
from program import BUILD, ROOT

VENV = BUILD / "newest-vtk"


class VtkVersions(MeshTest):
    def check_with(self, python):
        self.gmsh(HYBRID, "-3", size=1, name="hybrid.msh")
        self.gmsh(SQUARE, "-2", name="square.msh")
        frames, tables = [], []
        for mesh, *settings in (
            ("hybrid.msh",),
            ("hybrid.msh", "mesh.mapping=['y - 2*x', 'y + z/3', 'z']"),
            ("square.msh",),
            ("square.msh", "mesh.control_volumes=voronoi"),
            ("square.msh", "mesh={cells=5, faces_x='s^2'}"),
            ("square.msh", "mesh={cells=[3,2], faces_x='s^2'}"),
            ("square.msh", "mesh={cells=[3,2,4], faces_y='s^2'}"),
            ("square.msh", "mesh={cells=[3,2,4]}"),
        ):
            self.solve(mesh, "equation={type='diffusion', diffusivity=1}", *exactly("x*x"), *settings)
            tables.append(self.columns("o/final.csv"))
            (frame,) = self.folder.glob("o/frames/frame_000001.*")
            frames.append(frame.rename(self.folder / f"{len(frames)}{frame.suffix}"))
        done = subprocess.run([python, "-B", ROOT / "tests/cli/vtk_cells.py", *frames], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        found = json.loads(done.stdout)
        print("VTK", found["version"])
        # Tetrahedra, hexahedra, pyramids and prisms fill three unit cubes.
        self.assertEqual(len(found["frames"][0]["types"]), 4)
        self.assertAlmostEqual(sum(found["frames"][0]["volume"]), 3, 12)
        for frame, table in zip(found["frames"], tables, strict=True):
            self.assertEqual(frame["q"], table["q"])
            for volume, expected in zip(frame["volume"], table["volume"], strict=True):
                self.assertAlmostEqual(volume, expected, 9, frame["types"])

    def test_the_systems_vtk_finds_each_cells_volume(self):
        self.check_with(sys.executable)

    def test_the_newest_vtk_finds_each_cells_volume(self):
        python = VENV / "bin/python"
        if not (VENV / "bin/pip").exists():
            subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
        options = ["--upgrade", "--no-deps", "--no-compile", "--only-binary=:all:", "--retries=1"]
        done = subprocess.run([python, "-m", "pip", "install", *options, "vtk"], capture_output=True, text=True)
        if done.returncode != 0 and re.search("connection broken|timed out", done.stderr):
            self.skipTest("PyPI cannot be reached")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.check_with(python)
