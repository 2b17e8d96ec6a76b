import math
import random
import subprocess

import meshio
from meshing import CUBE, HYBRID, SQUARE, MeshTest, exactly
from program import PROGRAM, overrides
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FORMATS = [["-format", name, *binary] for name in ("msh22", "msh40", "msh41") for binary in ([], ["-bin"])]
FORMATS.remove(["-format", "msh40", "-bin"])  # Gmsh no longer writes it.
DIFFUSION = "equation={type='diffusion', diffusivity=1}"


class MeshFiles(MeshTest):
    def test_every_format_gives_the_same_mesh(self):
        plain = meshio.read(self.gmsh(SQUARE, "-2"))
        for options in FORMATS:
            for more in ([], ["-order", "3"], ["-part", "3"], ["-save_parametric"]):
                with self.subTest(options + more):
                    report = self.json("mesh", self.gmsh(SQUARE, "-2", *options, *more))
                    self.assertEqual(report["cells"], len(plain.cells_dict["triangle"]))
                    self.assertAlmostEqual(report["measure"], 1, 12)
                    self.assertEqual(report["boundaries"], {"side wall": 8, "7": 8})
                    self.assertEqual("corners" in "".join(report["warnings"]), "-order" in more)

    def test_a_piece_of_a_split_partition_is_refused_and_the_unsplit_file_is_whole(self):
        cells = self.json("mesh", self.gmsh(SQUARE, "-2"))["cells"]
        extras = [["-format", name, more] for name in ("msh22", "msh41") for more in ("-part_ghosts", "-part_no_topo")]
        for options in FORMATS + extras:
            with self.subTest(options):
                words = ["-2", "-part", "3", *options]
                self.assertEqual(self.json("mesh", self.gmsh(SQUARE, *words))["cells"], cells)
                self.gmsh(SQUARE, *words, "-part_split")
                for piece in (1, 2, 3):
                    error = self.call("mesh", f"mesh_{piece}.msh", code=2).stderr
                    self.assertRegex(error, rf"mesh_{piece}.msh: this is partition {piece} .*without -part_split")

    def test_a_piece_of_version_2_is_known_by_its_name_or_its_node_numbers(self):
        def triangle(name, last_node):
            nodes = f"$Nodes\n3\n1 0 0 0\n2 1 0 0\n{last_node} 0 1 0\n$EndNodes\n"
            elements = f"$Elements\n1\n1 2 4 1 1 1 1 1 2 {last_node}\n$EndElements\n"
            (self.folder / name).write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + nodes + elements)
            return name

        for name, last_node in (("a_1.msh", 3), ("renamed.msh", 4)):
            self.assertIn("this is partition 1", self.call("mesh", triangle(name, last_node), code=2).stderr)
        (warning,) = self.json("mesh", triangle("one-partition.msh", 3))["warnings"]
        self.assertIn("may be one piece", warning)

    def test_binary_4_0_is_read_as_meshio_writes_it(self):
        plain = meshio.read(self.gmsh(SQUARE, "-2"))
        triangles = meshio.Mesh(plain.points, [("triangle", plain.cells_dict["triangle"])])
        meshio.gmsh.write(self.folder / "old.msh", triangles, fmt_version="4.0", binary=True)
        report = self.json("mesh", "old.msh")
        self.assertEqual(report["cells"], len(plain.cells_dict["triangle"]))
        self.assertAlmostEqual(report["measure"], 1, 12)

    def test_every_shape_is_read_at_higher_orders_and_from_su2(self):
        expected = {"hexahedron", "prism", "pyramid", "tetrahedron"}
        incomplete = ["-string", "Mesh.SecondOrderIncomplete=1;"]
        variants = [["-order", str(order), *more] for order in range(1, 6) for more in ([], incomplete)]
        for options in [*variants, ["-format", "su2"]]:
            with self.subTest(options):
                report = self.json("mesh", self.gmsh(HYBRID, "-3", *options, size=1))
                self.assertEqual(set(report["shapes"]), expected)
                self.assertAlmostEqual(report["measure"], 3, 12)

    def test_mesh_gives_the_angle_of_a_sheared_grid(self):
        sheared = SQUARE + "Transfinite Curve{:} = 4; Transfinite Surface{1};"
        # Right triangles: the line between centroids leans by atan(1/2) across the short sides.
        report = self.json("mesh", self.gmsh(sheared, "-2"))
        self.assertAlmostEqual(report["max_non_orthogonality"], math.degrees(math.atan(0.5)), 6)
        self.assertIn("side wall: 6 faces", self.call("mesh", "mesh.msh").stdout)

    def test_a_forgotten_surface_or_volume_is_explained(self):
        self.gmsh(SQUARE.split("Physical Surface")[0], "-2")
        self.assertIn("Physical Surface", self.call("mesh", "mesh.msh", code=2).stderr)
        self.gmsh(CUBE + "Physical Surface(1) = {1:6};", "-3")
        self.assertIn("Physical Volume", self.call("mesh", "mesh.msh", code=2).stderr)

    def test_links_join_sides_only_where_the_case_says_periodic(self):
        linked = SQUARE + "Periodic Curve{2} = {4} Translate{1, 0, 0};"
        flow = ["equation={type='advection', velocity=[1,0]}", "initial.q=x", "boundary.default.type=symmetry"]
        for options in FORMATS:
            mesh = self.gmsh(linked, "-2", *options)
            joined = self.solve(mesh, *flow, 'boundary."side wall".type=periodic', options=["--verify"])
            self.assertLessEqual(joined["fields"]["q"]["max"], 1)
        self.assertGreater(self.solve(mesh, *flow)["fields"]["q"]["max"], 1)

    def test_a_box_as_a_file_matches_the_cartesian_kernels(self):
        mesh = self.gmsh(SQUARE + "Transfinite Curve{:} = 13; Transfinite Surface{1}; Recombine Surface{1};", "-2")
        flow = "equation={type='advection', velocity=[1,-0.5]}"
        for boundary in ("{type='periodic'}", "{type='dirichlet', value='x*y'}"):
            for problem in ([flow, "scheme.convection=upwind"], [flow, "scheme.convection=central"], [DIFFUSION]):
                results = []
                for box in ([], ["mesh={cells=[12,12]}"]):
                    self.solve(mesh, *problem, *box, "initial.q=sin(2*pi*x + y)", f"boundary.default={boundary}")
                    table = self.columns("o/final.csv")
                    cells = zip(table["x"], table["y"], table["q"], strict=True)
                    results.append({(int(12 * x), int(12 * y)): q for x, y, q in cells})
                self.assertLess(max(abs(q - results[1][cell]) for cell, q in results[0].items()), 1e-10)

    def check_output(self, measure):
        table = self.columns("o/final.csv")
        path = str(self.folder / "o/frames/frame_000001.vtu")
        self.assertEqual([q for block in meshio.read(path).cell_data["q"] for q in block], table["q"])
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        sizes = vtkCellSizeFilter()
        sizes.SetInputConnection(reader.GetOutputPort())
        sizes.Update()
        data = sizes.GetOutput().GetCellData()
        for cell, volume in enumerate(table["volume"]):
            self.assertGreater(volume, 0)
            self.assertAlmostEqual(data.GetArray(measure).GetValue(cell), volume, 9)
            self.assertEqual(data.GetArray("q").GetValue(cell), table["q"][cell])

    def test_meshio_and_vtk_read_the_output_and_find_each_cells_volume(self):
        problem = [DIFFUSION, *exactly("x + y*y")]
        self.solve(self.gmsh(HYBRID, "-3", size=1), *problem)
        self.check_output("Volume")
        # Neither format turns a prism over, so meshio must find the same corners in both.
        given, written = (meshio.read(self.folder / name) for name in ("mesh.msh", "o/frames/frame_000001.vtu"))
        prisms = written.points[written.cells_dict["VTK_LAGRANGE_WEDGE"]]
        self.assertEqual(prisms.tolist(), given.points[given.cells_dict["wedge"]].tolist())
        mesh = self.gmsh(SQUARE, "-2")
        for settings, measure in (
            (["mesh.mapping=['-x', 'y']"], "Area"),
            (["mesh.control_volumes=voronoi"], "Area"),
            (["mesh.control_volumes=voronoi", "boundary.default={type='periodic'}"], "Area"),
            (["mesh={cells=[3,2], faces_x='s^2', control_volumes='median-dual'}"], "Area"),
            (["mesh={cells=[3,2,2], faces_x='s^2'}"], "Volume"),
            (["mesh={cells=5, faces_x='s^2', control_volumes='median-dual'}"], "Length"),
        ):
            with self.subTest(settings):
                self.solve(mesh, *problem, *settings)
                self.check_output(measure)

    def test_results_come_back_in_the_files_own_order(self):
        mesh = meshio.read(self.gmsh(SQUARE, "-2"))
        self.solve("mesh.msh", DIFFUSION, *exactly("x"))
        table = self.columns("o/final.csv")
        for cell, corners in enumerate(mesh.cells_dict["triangle"]):
            self.assertAlmostEqual(table["q"][cell], mesh.points[corners, 0].mean(), 12)

    def test_the_written_case_finds_its_mesh(self):
        self.gmsh(SQUARE, "-2")
        self.solve("mesh.msh", DIFFUSION, *exactly("x*y"), "mesh.scale=2")
        self.assertAlmostEqual(sum(self.columns("o/final.csv")["volume"]), 4)
        self.call("run", "annulus", "--out", "shipped", *overrides("time.steps=2"))
        for folder in ("o", "shipped"):
            self.call("run", f"{folder}/case.toml", "--out", "again")
            self.assertEqual(self.columns("again/final.csv"), self.columns(f"{folder}/final.csv"))

    def test_seeded_mutations_of_each_format_are_read_or_refused(self):
        chance = random.Random(1)
        linked = SQUARE + "Periodic Curve{2} = {4} Translate{1, 0, 0};"
        for options in FORMATS:
            whole = self.gmsh(linked, "-2", "-part", "2", *options, size=1).read_bytes()
            for _ in range(60):
                at = chance.randrange(len(whole))
                scrap = chance.choice([b"", b"0", b"9", b"-", b"\xff\xff", b"\x7f", b"\x00", b"99999999999"])
                rest = whole[at + chance.choice([len(scrap), len(scrap), 1, len(whole)]) :]
                (self.folder / "bad.msh").write_bytes(whole[:at] + scrap + rest)
                done = subprocess.run([PROGRAM, "mesh", self.folder / "bad.msh"], capture_output=True, timeout=20)
                self.assertIn(done.returncode, (0, 2), (options, at, scrap, done.stderr))
