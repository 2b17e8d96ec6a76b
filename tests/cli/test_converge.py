"""Convergence studies against the orders of the schemes."""

import csv
import math
from itertools import pairwise

from meshing import SQUARE, MeshTest
from program import FAULTS, overrides

ORDERS = {"upwind": 1, "blended": 1, "central": 2, "quick": 2, "central4-nodal": 2, "mc": 2}
ORDERS |= {"upwind3": 3, "central4": 4, "weno5": 5}
DIFFUSION_ORDERS = {"central": 2, "central4": 4, "central4-nodal": 2}
WITHOUT_EXACT = "exact={}"


class Converge(MeshTest):
    def study(self, case, *settings, options=(), **more):
        return self.json("converge", case, "--out", "o", "--threads", "1", *options, *overrides(*settings), **more)

    def check_orders(self, orders, *settings):
        options = ["--schemes", ",".join(orders)]
        exact = self.study("sine-wave", "time.integrator=rk4", *settings, options=options)
        estimated = self.study("sine-wave", "time.integrator=rk4", *settings, WITHOUT_EXACT, options=options)
        self.assertEqual((exact["errors"], estimated["errors"]), ("exact", "richardson"))
        for (name, order), true, guess in zip(orders.items(), exact["schemes"], estimated["schemes"], strict=True):
            with self.subTest(scheme=name):
                for result in (true, guess):
                    self.assertAlmostEqual(result["order"]["l1"], order, delta=0.2)
                    self.assertFalse(result["limited_by_integrator"])
                self.assertAlmostEqual(guess["levels"][-1]["l1"] / true["levels"][-1]["l1"], 1, delta=0.25)

    def test_all_levels_take_one_integrator(self):
        settings = ["mesh.cells=16", "constants.start=4", "equation.source=-q"]
        settings += ["exact.q=gaussian*exp(-t)", "boundary.default.value=gaussian*exp(-t)"]
        study = self.json("converge", "gaussian-1d", "--levels", "6", "--out", "o", *overrides(*settings))
        self.assertAlmostEqual(study["order"]["l1"], 2, delta=0.1)
        rows = (self.folder / "o/converge.csv").read_text().splitlines()[1:]
        self.assertEqual({row.split(",")[1] for row in rows}, {"ssprk2"})

    def test_convection_has_its_order_with_and_without_an_exact_solution(self):
        self.check_orders(ORDERS, "mesh.cells=32", "time.end=0.25", "time.cfl=0.1")

    def test_diffusion_has_its_order_with_and_without_an_exact_solution(self):
        law = ("equation={type='diffusion', diffusivity=0.01}", "exact.q=sin(2*pi*x)*exp(-0.04*pi^2*t)")
        self.check_orders(DIFFUSION_ORDERS, "mesh.cells=16", *law)

    def test_without_an_exact_solution_each_order_comes_from_three_levels(self):
        case, fields = FAULTS / "richardson.toml", []
        for cells in (80, 160, 320, 640):
            self.call("run", case, "--out", "level", "--set", f"mesh.cells={cells}")
            fields.append(self.columns("level/final.csv")["q"])
        gaps = [
            sum(abs(q - (fine[2 * cell] + fine[2 * cell + 1]) / 2) for cell, q in enumerate(coarse)) / len(coarse)
            for coarse, fine in pairwise(fields)
        ]
        study = self.study(case)
        with (self.folder / "o/converge.csv").open() as file:
            orders = [row["order_l1"] for row in csv.DictReader(file)]
        self.assertEqual(orders[:2], ["", ""])
        for order, (coarse, fine) in zip(orders[2:], pairwise(gaps), strict=True):
            self.assertAlmostEqual(float(order), math.log2(coarse / fine), 6)
        self.assertEqual(study["order"]["l1"], float(orders[-1]))

    def test_an_integrator_that_limits_the_order_is_named(self):
        for exact in ((), (WITHOUT_EXACT,)):
            study = self.study("sine-wave", "scheme.convection=weno5", "time.end=0.25", "mesh.cells=64", *exact)
            self.assertAlmostEqual(study["order"]["l1"], 3, delta=0.2)
            self.assertTrue(study["limited_by_integrator"])
            self.assertIn("ssprk3", " ".join(study["notes"]))

    def test_levels_double_the_cells_and_scale_a_given_step(self):
        plane = ("mesh.cells=[8,4]", "equation.velocity=[1,0]", "time.dt=1/32")
        for diffusivity, steps in ((0, [32, 64, 128]), (0.001, [32, 128, 512])):
            study = self.study("sine-wave", *plane, f"equation.diffusivity={diffusivity}", options=["--levels", "3"])
            self.assertEqual([level["cells"] for level in study["levels"]], [32, 128, 512])
            self.assertEqual([level["steps"] for level in study["levels"]], steps)
        with (self.folder / "o/converge.csv").open() as file:
            self.assertEqual([float(row["l1"]) for row in csv.DictReader(file)], [row["l1"] for row in study["levels"]])

    def test_mesh_files_stand_in_for_levels(self):
        meshes = [str(self.gmsh(SQUARE, "-2", size=1 / cells, name=f"{cells}.msh")) for cells in (24, 6, 12)]
        law = (
            "constants.f = 'sin(pi*x)*sin(pi*y)'\nequation = {type = 'diffusion', diffusivity = 1, source = '2*pi^2*f'}"
        )
        rest = "steady.method = 'direct'\nexact.q = 'f'\nboundary.default = {type = 'dirichlet', value = 0}"
        (self.folder / "my.toml").write_text(f"mesh.file = '6.msh'\n{law}\n{rest}\n")
        for exact in ((), (WITHOUT_EXACT,)):
            study = self.study("my.toml", *exact, options=["--meshes", *meshes])
            self.assertAlmostEqual(study["order"]["l1"], 2, delta=0.3)
        self.assertIn("--meshes", self.call("converge", "my.toml", code=2).stderr)

    def test_a_level_that_diverges_gives_exit_3(self):
        self.assertEqual(self.study("sine-wave", "time.cfl=3", code=3)["status"], "diverged")

    def test_bad_requests_are_refused_before_any_run(self):
        for words, cause in (
            (["--levels", "1"], "--levels"),
            (["--levels", "2", "--set", WITHOUT_EXACT], "three meshes"),
            (["--levels", "30"], "--levels"),
            (["--schemes", "upwind,weno"], "weno5"),
            (["--meshes", "a.msh", "b.msh"], "a.msh"),
        ):
            with self.subTest(words=words):
                self.assertIn(cause, self.call("converge", "sine-wave", *words, code=2).stderr)
                self.assertEqual(self.files(), [])
