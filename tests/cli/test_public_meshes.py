"""Files as other tools wrote them. They are not part of the project, so these tests are skipped without them."""

import csv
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

    def test_each_file_gives_what_its_manifest_says(self):
        with (FOLDER / "MANIFEST.tsv").open() as manifest:
            for row in csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE):
                with self.subTest(row["file"]):
                    self.check(row)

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
        ):
            with self.subTest(name):
                flow = ["equation.type=advection", *([f"equation.velocity={velocity}"] if velocity else [])]
                start = [*flow, "equation.diffusivity=0.01", "boundary.default.type=symmetry", *settings]
                self.assertLess(self.error("linf", FOLDER / name, *start, "initial.q=1", "exact.q=1"), 1e-11)
                summary = self.solve(FOLDER / name, *start, "initial.q=sin(x + y)", options=["--verify"])
                self.assertLess(summary["fields"]["q"]["balance_error"], 1e-12)
