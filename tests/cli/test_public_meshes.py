"""Files as other tools wrote them. They are not part of the project, so these tests are skipped without them."""

import csv
import random
import unittest

from meshing import MeshTest, exactly
from program import ROOT

FOLDER = ROOT.parent / "shared/meshes"


class PublicMeshes(MeshTest):
    @classmethod
    def setUpClass(cls):
        if not FOLDER.is_dir():
            raise unittest.SkipTest(f"there is no {FOLDER}")

    def check(self, row):
        mesh = FOLDER / row["file"]
        if "refuse" in row["remarks"]:
            self.assertIn("curved", self.call("mesh", mesh, code=2).stderr)
            return
        report = self.json("mesh", mesh)
        self.assertEqual((report["dimension"], report["cells"]), (int(row["dimension"]), int(row["cells"])))
        tolerance = 1e-3 if "measure to 1e-3" in row["remarks"] else 1e-10
        self.assertAlmostEqual(report["measure"] / float(row["measure"]), 1, delta=tolerance)
        self.assertCountEqual([*report["boundaries"], *report["inner_groups"]], row["groups"].split())
        flow = f"equation={{type='advection', velocity={[1, -0.6, 0.3][: report['dimension']]}}}"
        for scheme in ("upwind", "muscl", "central"):
            self.assertLess(self.error("linf", mesh, flow, f"scheme.convection={scheme}", *exactly(3)), 3e-11)
        heat = ["equation={type='diffusion', diffusivity=1}", *exactly("x - 2*y + z/2"), "time.steps=300"]
        field = self.solve(mesh, *heat, options=["--verify"])["fields"]["q"]
        self.assertLess(field["linf"], 1e-11 * max(field["max"], -field["min"]))

    @staticmethod
    def manifest():
        with (FOLDER / "MANIFEST.tsv").open() as manifest:
            return list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))

    def test_each_file_gives_what_its_manifest_says(self):
        for row in self.manifest():
            with self.subTest(row["file"]):
                self.check(row)

    def check_layers(self, row, poor):
        draw = random.Random(row["file"] + poor)
        size = float(row["measure"]) ** (1 / int(row["dimension"]))

        def stripes():
            return "sin({}*x + {}*y + {}*z) > 0".format(*(draw.uniform(-30, 30) / size for _ in range(3)))

        layers = [f"equation={{type='diffusion', diffusivity='if({stripes()}, {poor}, 1)'}}", f"initial.q={stripes()}"]
        held = f"boundary.default={{type='dirichlet', value='{stripes()}'}}"
        sides = draw.choice([held, "boundary.default.type=symmetry"])
        self.solve(FOLDER / row["file"], *layers, sides, "time.cfl=1", "output.formats=['csv']", options=["--verify"])
        history = self.columns("o/history.csv")
        self.assertGreaterEqual(min(history["q_min"]), -1e-13)
        self.assertLessEqual(max(history["q_max"]), 1 + 1e-13)
        if poor != "0":
            field = self.solve(FOLDER / row["file"], *layers, held, "steady.method=direct", "output.formats=[]")[
                "fields"
            ]["q"]
            self.assertGreaterEqual(field["min"], -1e-9)
            self.assertLessEqual(field["max"], 1 + 1e-9)

    def test_random_layers_stay_within_their_bounds(self):
        for row in self.manifest():
            for poor in ("0", "1e-6") if "refuse" not in row["remarks"] else ():
                with self.subTest(row["file"], poor=poor):
                    self.check_layers(row, poor)

    def test_periodic_sides_are_joined_by_links_and_partners(self):
        def partner(number):
            return f"boundary.periodic_{number}_l={{type='periodic', partner='periodic_{number}_r'}}"

        everywhere = ["boundary.default={type='periodic'}"]
        turning = ["equation.stream_function=x^2 + y^2", "boundary.3.type=periodic", "boundary.4.type=periodic"]
        for name, velocity, settings in (
            ("petsc-square_periodic.msh", [1, 0.5], everywhere),
            ("mfem-periodic-square.msh", [1, 0.5], everywhere),
            ("petsc-gmsh-3d-binary-64.msh", [1, 0.5, 1], everywhere),
            ("pyfr-euler-vortex.msh", [1, 0.5], [partner(0), partner(1)]),
            ("pyfr-couette-flow.msh", [1, 0], [partner(0)]),
            ("mfem-periodic-annulus-sector.msh", None, turning),
            ("mfem-periodic-annulus-sector.msh", None, [*turning, "equation.diffusivity=if(x > y, 1, 1e-3)"]),
        ):
            with self.subTest(name):
                flow = ["equation.type=advection", *([f"equation.velocity={velocity}"] if velocity else [])]
                start = [*flow, "equation.diffusivity=0.01", "boundary.default.type=symmetry", *settings]
                self.assertLess(self.error("linf", FOLDER / name, *start, "initial.q=1", "exact.q=1"), 1e-11)
                summary = self.solve(FOLDER / name, *start, "initial.q=sin(x + y)", options=["--verify"])
                self.assertLess(summary["fields"]["q"]["balance_error"], 1e-12)
