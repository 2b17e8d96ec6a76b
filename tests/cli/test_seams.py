"""Parts of a mesh that touch and are not joined."""

import math

from meshing import HYBRID, MeshTest
from program import FAULTS, ROOT, overrides

TOLD = "faces coincide and are not joined"
OCC = 'SetFactory("OpenCASCADE");\n'


class Seams(MeshTest):
    def warnings(self, mesh):
        return " ".join(self.json("mesh", mesh)["warnings"])

    def su2(self, points, cells):
        """Of quadrilaterals."""
        lines = [f"NDIME= {len(points[0])}", f"NELEM= {len(cells)}", *(f"9 {' '.join(map(str, c))}" for c in cells)]
        lines += [f"NPOIN= {len(points)}", *(" ".join(map(str, point)) for point in points), "NMARK= 0\n"]
        (self.folder / "mesh.su2").write_text("\n".join(lines))
        return "mesh.su2"

    def test_run_and_mesh_name_the_place_and_the_cure(self):
        for words in (["mesh", FAULTS / "seam.msh"], ["run", FAULTS / "seam.toml"]):
            (warning,) = self.json(*words)["warnings"]
            self.assertRegex(warning, rf"seam.msh: {TOLD} \(2 found.*\(0.5, 0.5\).*merge the duplicate nodes")

    def test_parts_that_were_meshed_apart(self):
        ring = "Disk(1) = {0,0,0,2}; Disk(2) = {0,0,0,1}; BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}"
        for dimension, parts in (
            (
                1,
                "Point(1)={0,0,0}; Point(2)={1,0,0}; Point(3)={1,0,0}; Point(4)={2,0,0}; Line(1)={1,2}; Line(2)={3,4};",
            ),
            (2, "Rectangle(1) = {0,0,0,1,1}; Rectangle(2) = {1,0.13,0,1,0.5};"),
            (2, ring + "Disk(3) = {0,0,0,1}; Rotate{{0,0,1},{0,0,0},0.1}{Surface{3};}"),
            (3, "Box(1) = {0,0,0,1,1,1}; Box(2) = {1,0.13,0.2,1,0.5,0.7}; Rotate{{1,2,3},{0,0,0},1}{Volume{1,2};}"),
        ):
            with self.subTest(parts):
                self.assertIn(TOLD, self.warnings(self.gmsh(OCC + parts, f"-{dimension}")))

    def test_a_hanging_node_is_a_seam_and_a_narrow_slit_is_none(self):
        left = [(0, 0), (1, 0), (1, 1), (0, 1)]
        right = [(2, 0), (2, 0.5), (2, 1), (1, 0.5)]
        self.assertIn("3 found", self.warnings(self.su2(left + right, [(0, 1, 2, 3), (1, 4, 5, 7), (7, 5, 6, 2)])))
        for gap, is_seam in ((1e-7, True), (-1e-7, True), (0.01, False)):
            points = left + [(x + 1 + gap, y) for x, y in left]
            self.assertEqual(TOLD in self.warnings(self.su2(points, [(0, 1, 2, 3), (4, 5, 6, 7)])), is_seam)

    def test_a_curved_seam_whose_faces_meet_only_at_nodes(self):
        points, cells = [], []
        for radii, count in (((0.5, 1), 8), ((1, 2), 16)):
            first, turn = len(points), 2 * math.pi / count
            points += [(r * math.cos(k * turn), r * math.sin(k * turn)) for k in range(count) for r in radii]
            cells += [[first + (2 * k + corner) % (2 * count) for corner in (0, 1, 3, 2)] for k in range(count)]
        self.assertIn("8 found", self.warnings(self.su2(points, cells)))

    def test_sides_that_coincide_are_no_seam_once_they_are_periodic(self):
        ring = "mesh={cells=[24,2], mapping=['(1+y)*cos(2*pi*x)', '(1+y)*sin(2*pi*x)']}"
        words = ["run", "square-plate", *overrides(ring, "exact={}")]
        self.assertIn(TOLD, self.call(*words).stderr)
        joined = "boundary={xmin={type='periodic'}, xmax={type='periodic'}, default={type='dirichlet', value=0}}"
        self.assertNotIn(TOLD, self.call(*words, "--set", joined).stderr)

    def test_sound_meshes_have_none(self):
        public = [path for path in (ROOT.parent / "shared/meshes").glob("*.[ms][su]*") if "sphere" not in path.name]
        sliver = (
            "Point(1)={0,0,0}; Point(2)={9,0,0}; Point(3)={9,0.001,0}; Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,1};"
        )
        made = [
            self.gmsh(HYBRID, "-3", name="hybrid.msh"),
            self.gmsh(sliver + "Curve Loop(1)={1:3}; Plane Surface(1)={1};", "-2", name="sliver.msh"),
        ]
        for mesh in (*(ROOT / "configs/meshes").glob("*.msh"), *made, *public):
            with self.subTest(mesh.name):
                self.assertNotIn(TOLD, self.warnings(mesh))
