"""Cases of several fields, through every command."""

import math
import re

import meshio
from meshing import HYBRID, SQUARE, MeshTest
from program import ROOT, overrides

GAS = ["rho", "u", "v", "p"]
SMALL = overrides("mesh.cells=[16,12]", "time.end=0.2")


class Systems(MeshTest):
    def test_every_field_reaches_the_files(self):
        for case, fields in (("isentropic-vortex", GAS), ("vector-burgers-front", ["u", "v"])):
            more = overrides("mesh.elements=triangles", "output.probes=[[0.5,0.4]]")
            summary = self.json("run", case, "--out", case, "--verify", *SMALL, *more)
            table = self.columns(f"{case}/final.csv")
            history = self.columns(f"{case}/history.csv")
            frame = meshio.read(max((self.folder / case / "frames").iterdir()))
            self.assertEqual(list(table)[4:], fields)
            self.assertEqual(list(summary["fields"]), fields)
            for name in fields:
                self.assertEqual(list(frame.cell_data[name][0].flat), table[name])
                self.assertEqual(summary["fields"][name]["max"], max(table[name]))
                self.assertEqual(history[f"{name}_min"][-1], min(table[name]))
                self.assertIn(history[f"{name}_probe1"][-1], table[name])
                self.assertTrue((self.folder / case / f"plots/run-{name}-error.svg").exists())

    def test_the_conserved_totals_are_those_of_the_csv(self):
        conserved = self.json("run", "isentropic-vortex", "--out", "o", *SMALL)["conserved"]
        table = self.columns("o/final.csv")
        cells = zip(*(table[name] for name in ["volume", *GAS]), strict=True)
        cell_totals = [
            [volume * density for density in (rho, rho * u, rho * v, p / 0.4 + rho * (u * u + v * v) / 2)]
            for volume, rho, u, v, p in cells
        ]
        self.assertEqual(list(conserved), ["mass", "momentum_x", "momentum_y", "energy"])
        for account, column in zip(conserved.values(), zip(*cell_totals, strict=True), strict=True):
            self.assertAlmostEqual(account["total"], math.fsum(column), 10)
            self.assertLess(account["balance_error"], 1e-12)

    def test_compare_looks_at_every_field(self):
        self.assertTrue(self.json("compare", "isentropic-vortex", *SMALL)["agree"])
        # Only v has anything to round.
        shear = overrides("equation={type='vector-burgers'}", "initial={u=1, v='sin(x)'}", "exact={u=1, v=0}")
        options = ["--precision", "single", "--tolerance", "1e-10"]
        result = self.json("compare", "isentropic-vortex", *options, *SMALL, *shear, code=4)
        self.assertEqual({run["field"] for run in result["runs"] if run["max_difference"] > 0}, {"v"})

    def test_converge_gives_an_order_for_every_field(self):
        study = self.json("converge", "isentropic-vortex", "--levels", "2", *overrides("time={end=0.5}"))
        self.assertEqual([row["field"] for row in study["schemes"]], GAS)
        for row in study["schemes"]:
            self.assertAlmostEqual(row["order"]["l1"], 2, delta=0.25)

    def test_stability_finds_the_limit_of_upwind(self):
        # About a uniform state each wave is advected by itself, and the fastest one sets the cfl.
        stream = ["mesh.cells=64", "initial={rho=1, u=2, p=1}", "boundary.default.type=periodic"]
        plane = ["mesh.cells=[16,16]", "equation={type='vector-burgers'}", "initial={u=1, v=2}", "exact={u=1, v=2}"]
        for case, settings in (("sod", stream), ("isentropic-vortex", plane)):
            for integrator, limit in (("euler", 1), ("ssprk3", 1.2564)):
                more = ["scheme.convection=upwind", f"time.integrator={integrator}"]
                study = self.json("stability", case, *overrides(*settings, *more))
                self.assertAlmostEqual(study["measured_cfl"], limit, delta=0.02 * limit)

    def test_stability_does_not_blame_the_step_for_what_shocks_and_fans_do(self):
        # The limit of the fastest wave is 1. It fills only part of the tube, so a little more may pass.
        for case in ("sod", "two-rarefactions"):
            for settings in ([], ["scheme.convection=upwind"], ["initial={rho=1.2, p='if(x < 0.5, 1e5, 1)'}"]):
                study = self.json("stability", case, *overrides("mesh.cells=200", *settings))
                self.assertTrue(1 <= study["measured_cfl"] < 1.15, (case, settings, study["measured_cfl"]))

    def test_gas_stays_at_rest_on_meshes_from_files(self):
        settings = ["equation.type=gas", "initial={rho=2, p=3}", "boundary.default.type=symmetry"]
        for geometry, dimension in ((SQUARE, "-2"), (HYBRID, "-3")):
            fields = self.solve(self.gmsh(geometry, dimension, size=0.5), *settings, options=["--verify"])["fields"]
            for name, field in fields.items():
                for extreme in ("min", "max"):
                    self.assertAlmostEqual(field[extreme], {"rho": 2, "p": 3}.get(name, 0), 13)

    def test_the_guide_to_extending_quotes_the_real_code(self):
        trees = ("kernels", "host", "tests/new_law")
        code = "".join(path.read_text() for tree in trees for path in (ROOT / tree).rglob("*.hpp"))
        quotes = re.findall(r"```cpp\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.DOTALL)
        self.assertGreater(len(quotes), 2)
        self.assertEqual([quote for quote in quotes if quote not in code], [])
