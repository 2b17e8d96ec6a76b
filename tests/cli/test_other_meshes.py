"""Regions of mesh files, VTK meshes, the dialects of SU2, and formats that must be converted."""

import re
import subprocess
import sys

import meshio
from meshing import CUBE, HYBRID, SQUARE, MeshTest, exactly
from program import FAULTS

LAYERS = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.4, 1};
Rectangle(2) = {0.4, 0, 0, 0.6, 1};
Coherence;
Physical Surface("clay", 5) = {1};
Physical Surface("sand", 6) = {2};
Physical Curve("rim", 9) = CombinedBoundary{Surface{:};};
"""
# Debian packs the command apart from the module.
MESHIO = f"meshio() {{ {sys.executable} -c 'import meshio._cli; meshio._cli.main()' \"$@\"; }}; "
TWO_LAYERS = [*exactly("if(x < 0.4, 10*x, 3.6 + x)"), "equation={type='diffusion', diffusivity=1}"]


class OtherMeshes(MeshTest):
    def test_the_groups_of_cells_are_regions(self):
        for version in ("msh22", "msh41"):
            mesh = self.gmsh(LAYERS, "-2", "-format", version, size=0.2)
            read = meshio.read(mesh)
            labels = list(read.cell_data_dict["gmsh:physical"]["triangle"])
            self.assertEqual(self.json("mesh", mesh)["regions"], {"clay": labels.count(5), "sand": labels.count(6)})
            self.assertRegex(self.call("mesh", mesh).stdout, f"region +clay: {labels.count(5)} cells")
            for name in ("clay", "5"):
                self.assertLess(self.error("linf", mesh, *TWO_LAYERS, f"region.{name}.diffusivity=0.1"), 1e-12)

    def test_a_vtu_keeps_the_cells_and_groups_of_its_mesh(self):
        read = meshio.read(self.gmsh(LAYERS, "-2", "-format", "msh22", size=0.2))
        meshio.write(self.folder / "mesh.vtu", read)
        report = self.json("mesh", "mesh.vtu")
        self.assertEqual((list(report["regions"]), list(report["boundaries"])), (["5", "6"], ["9"]))
        self.assertLess(self.error("linf", "mesh.vtu", *TWO_LAYERS, "region.5.diffusivity=0.1"), 1e-12)
        meshio.write(self.folder / "solid.vtu", meshio.read(self.gmsh(HYBRID, "-3", "-format", "msh22", size=0.5)))
        self.assertAlmostEqual(self.json("mesh", "solid.vtu")["measure"], 3, 12)

    def test_pieces_are_counted(self):
        self.assertEqual(self.json("mesh", self.gmsh(SQUARE, "-2"))["pieces"], 1)
        apart = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {3, 0, 0, 1};'
        self.assertEqual(self.json("mesh", self.gmsh(apart, "-2"))["pieces"], 2)

    def test_the_dialects_of_su2_are_read(self):
        for name, *options in (["markertag"], ["high-order"], ["two-zones", "--zone", "2"]):
            report = self.json("mesh", FAULTS / f"{name}.su2", *options)
            self.assertEqual((report["cells"], report["measure"], report["boundaries"]), (1, 1, {"wall": 1}))
        self.assertEqual(self.solve(FAULTS / "two-zones.su2", "mesh.zone=1", *TWO_LAYERS)["cells"], 1)
        for name, words in (("two-zones", "2 zones.*mesh.zone"), ("send-receive", "halo"), ("lfs-pointer", "Git LFS")):
            self.assertRegex(self.call("mesh", FAULTS / f"{name}.su2", code=2).stderr, words)

    def test_the_command_that_a_message_names_converts_the_file(self):
        read = meshio.read(self.gmsh(CUBE, "-3", "-format", "msh22", size=0.5))
        solid = meshio.Mesh(read.points, [("tetra", read.cells_dict["tetra"])])
        for name, kind in (("a.xdmf", "xdmf"), ("b.vtk", "vtk"), ("c.mesh", "medit"), ("d.inp", "abaqus")):
            meshio.write(self.folder / name, solid, kind)
        meshio.write(self.folder / "e.msh", solid, "ansys", binary=False)
        for name, dimension in (("f.unv", "-3"), ("g.stl", "-2")):
            self.gmsh(CUBE, dimension, size=0.5, name=name)
        formats = {"a.xdmf": "XDMF", "b.vtk": "legacy VTK", "c.mesh": "Medit", "d.inp": "Abaqus", "e.msh": "Fluent"}
        for name, words in (formats | {"f.unv": "UNV", "g.stl": "STL", "mesh.geo": "geometry"}).items():
            with self.subTest(name):
                message = self.call("mesh", name, code=2).stderr
                self.assertIn(words, message)
                command, result = re.search(r"with: (.*? (\S+\.(?:vtu|msh)))(?:\. |$)", message).groups()
                subprocess.run(MESHIO + command, shell=True, cwd=self.folder, capture_output=True, check=True)
                self.assertAlmostEqual(self.json("mesh", result)["measure"], 1, 9)

    def test_other_formats_are_named(self):
        (self.folder / "cavity/constant/polyMesh").mkdir(parents=True)
        (self.folder / "a.exo").write_bytes(b"CDF\2\0\0\0\0num_el_blk")
        (self.folder / "a.cgns").write_bytes(b"\x89HDF\r\n\x1a\n")
        for name, words in (("cavity", "OpenFOAM.*foamToVTK"), ("a.exo", "Exodus.*meshio"), ("a.cgns", "CGNS.*gmsh")):
            self.assertRegex(self.call("mesh", name, code=2).stderr, words)
