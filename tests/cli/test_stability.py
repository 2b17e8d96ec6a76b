"""Stability studies against the limits of von Neumann analysis."""

import cmath
import csv
import math

from program import FAULTS, ProgramTest, overrides

INTEGRATORS = ("euler", "ssprk2", "ssprk3", "rk4")
LIMITS = {
    "upwind": (1, 1, 1.2564, 1.3926),
    "central": (0, 0, 1.7321, 2.8284),
    "blended (0.5)": (0.5, 1.7064, 2.0990, 2.2675),
    "blended (0.8)": (0.2, 1.2620, 2.3061, 2.8740),
    "quick": (0, 0.7937, 1.8521, 2.0250),
    "upwind3": (0, 0.8736, 1.6259, 1.7453),
    "central4": (0, 0, 1.2622, 2.0612),
    "central4-nodal": (0, 0, 1.3597, 2.2203),
    "weno5": (0, 0, 1.4350, 1.7320),
    "weno5-js": (0, 0, 1.4350, 1.7320),
    "central diffusion": (1, 1, 1.2564, 1.3926),
    "central4 diffusion": (0.75, 0.75, 0.9423, 1.0445),
    "central4-nodal diffusion": (0.8571, 0.8571, 1.0769, 1.1937),
}
ONE_STEP_LIMITS = {"lax-friedrichs": 1, "lax-wendroff": 1, "beam-warming": 2, "muscl (mc)": 1}
WEAK = {("blended (0.5)", "euler"), ("blended (0.8)", "euler"), ("quick", "ssprk2"), ("upwind3", "ssprk2")}
UPWIND = "scheme.convection=upwind"
CENTRAL_EULER = ("scheme.convection=central", "time.integrator=euler")


class Stability(ProgramTest):
    def study(self, case, *settings, options=()):
        return self.json("stability", case, "--out", "o", "--threads", "1", *options, *overrides(*settings))

    def assert_near(self, value, expected, share):
        self.assertAlmostEqual(value, expected, delta=share * expected)

    def test_every_pairing_is_predicted_and_measured(self):
        rows = {(row["scheme"], row["integrator"]): row for row in self.study("sine-wave", options=["--all"])["all"]}
        for scheme, limits in LIMITS.items():
            for integrator, limit in zip(INTEGRATORS, limits, strict=True):
                with self.subTest(scheme=scheme, integrator=integrator):
                    row = rows[scheme, integrator]
                    self.assertAlmostEqual(row["predicted_cfl"], limit, delta=1e-3)
                    if limit > 0:
                        self.assert_near(row["measured_cfl"], limit, 0.1 if (scheme, integrator) in WEAK else 0.02)
                    elif integrator == "euler":
                        self.assertLess(row["measured_cfl"], 0.05)
        for scheme, limit in ONE_STEP_LIMITS.items():
            with self.subTest(scheme=scheme):
                self.assertAlmostEqual(rows[scheme, "hancock"]["predicted_cfl"], limit, delta=1e-3)
                self.assert_near(rows[scheme, "hancock"]["measured_cfl"], limit, 0.02)
        self.assertEqual(len((self.folder / "o/stability-all.csv").read_text().splitlines()), len(rows) + 1)

    def test_growth_is_that_of_the_shortest_wave(self):
        study = self.study("sine-wave", UPWIND)
        unstable = [trial for trial in study["sweep"] if trial["cfl"] > 1.1]
        self.assertGreater(len(unstable), 2)
        for trial in unstable:
            self.assertFalse(trial["stable"])
            self.assert_near(1 + trial["growth"], 2 * trial["cfl"] - 1, 0.05)
        self.assertEqual(study["prediction"], "von-neumann")
        self.assert_near(study["bounded_cfl"], 1, 0.01)
        self.assertEqual(self.study("sine-wave", UPWIND)["sweep"], study["sweep"])

    def test_a_pairing_without_a_stable_step_is_named(self):
        text = self.call("stability", "sine-wave", "--out", "o", *overrides(*CENTRAL_EULER)).stdout
        self.assertIn("no stable step", text)
        self.assertIn("no stable step", (self.folder / "o/report.html").read_text())

    def test_central_with_euler_is_stable_while_c_squared_is_under_2d(self):
        for peclet in (4, 7, 12, 20):
            with self.subTest(peclet=peclet):
                study = self.study("sine-wave", *CENTRAL_EULER, f"equation.diffusivity=1/256/{peclet}")
                for kind, share in (("predicted", 1e-3), ("measured", 0.1)):
                    self.assert_near(study[kind]["courant"] ** 2, 2 * study[kind]["diffusion_number"], share)

    def test_the_map_follows_both_sides_of_that_region(self):
        rays = self.study("sine-wave", *CENTRAL_EULER, options=["--map"])["map"]
        measured = [ray["measured"] for ray in rays if ray.get("measured")]
        for points, share in (([ray["predicted"] for ray in rays], 1e-3), (measured, 0.1)):
            inside = [point for point in points if point["courant"] <= 20 * point["diffusion_number"] > 0]
            self.assertGreater(len(inside), 5)
            for point in inside:
                twice_d = 2 * point["diffusion_number"]
                self.assert_near(max(point["courant"] ** 2 / twice_d, twice_d), 1, share)

    def test_upwind_on_a_large_plane_adds_its_courant_numbers(self):
        study = self.study("sine-wave", UPWIND, "mesh.cells=[600,400]", "equation.velocity=[1,-0.5]")
        self.assert_near(study["measured"]["dt"] * (600 + 0.5 * 400), 1, 0.02)
        self.assert_near(study["predicted"]["dt"] * (600 + 0.5 * 400), 1, 1e-3)
        self.assertIn("coarser copy", " ".join(study["notes"]))

    def test_a_split_step_is_limited_by_its_fastest_axis(self):
        fromm = ("scheme.convection=muscl", "scheme.limiter=none", "time.integrator=hancock")
        study = self.study("sine-wave", *fromm, "mesh.cells=[24,16]", "equation.velocity=[1,-0.5]")
        self.assert_near(study["predicted"]["dt"] * 24, 1, 1e-3)
        self.assert_near(study["measured"]["dt"] * 24, 1, 0.02)
        self.assertIn("Eigenvalues of one step", (self.folder / "o/report.html").read_text())

    def test_a_dirichlet_boundary_changes_the_cfl_and_not_the_diffusion_number(self):
        dirichlet = "boundary={default={type='dirichlet', value=0}}"
        study = self.study("sine-wave", "equation={type='diffusion', diffusivity=1}", "mesh.cells=64", dirichlet)
        self.assert_near(study["predicted_cfl"], 1.5, 1e-3)
        self.assert_near(study["measured_cfl"], 1.5, 0.02)
        self.assert_near(study["measured"]["diffusion_number"], 0.5, 0.02)

    def test_burgers_is_limited_as_advection_at_its_largest_speed(self):
        for scheme in ("upwind", "muscl"):
            with self.subTest(scheme=scheme):
                study = self.study("burgers-shock", f"scheme.convection={scheme}")
                self.assert_near(study["measured_cfl"], 1, 0.1)
                self.assertLessEqual(study["predicted_cfl"], 1.001 * study["bounded_cfl"])

    def test_weno5_beside_a_jump_has_the_limit_of_its_linear_weights(self):
        pulse = FAULTS / "weno5-stability.toml"
        field = self.json("run", pulse, "--set", "time={steps=10000, cfl=1.4}")["fields"]["q"]
        self.assertLess(max(field["max"], -field["min"]), 1)
        for case, integrator in ((pulse, "ssprk3"), (pulse, "rk4"), ("burgers-shock", "ssprk3")):
            with self.subTest(case=case, integrator=integrator):
                study = self.study(case, "scheme.convection=weno5", f"time.integrator={integrator}")
                self.assertGreater(study["measured_cfl"], 0.8)
                self.assertLess(study["measured_cfl"], 1.02 * LIMITS["weno5"][INTEGRATORS.index(integrator)])
        # Under euler even the longest wave grows, by (2 pi cfl / 200)^2 / 2 a step: five times the limit at 0.1.
        self.assertLess(self.study(pulse, "time.integrator=euler")["measured_cfl"], 0.1)

    def test_limiters_and_unstructured_meshes_get_a_safe_bound(self):
        triangles = ("mesh={cells=[8,8], elements='triangles'}", "equation.velocity=[1,0.5]", UPWIND, "output={}")
        for settings in (("mesh.cells=64",), triangles):
            with self.subTest(settings=settings):
                study = self.study("square-pulse", *settings)
                self.assertEqual(study["prediction"], "safe-bound")
                self.assertLessEqual(study["predicted_cfl"], 1.01 * study["bounded_cfl"])
                self.assertLessEqual(study["bounded_cfl"], 1.02 * study["measured_cfl"])
                self.assertTrue(math.isfinite(study["measured_cfl"]) and study["measured_cfl"] < 3)

    def test_sound_in_water_that_leaves_the_mesh_has_the_limit_of_upwind(self):
        water = ("equation.flux_x=['2.25e9*u', 'p/1000']", "equation.wave_speed=1500")
        self.assert_near(self.study("acoustics", "mesh.cells=64", UPWIND, *water)["measured_cfl"], 1, 0.1)

    def test_a_case_at_rest_is_refused(self):
        done = self.call("stability", "burgers-shock", *overrides("initial.q=0", "boundary.xmin.value=0"), code=2)
        self.assertIn("nothing moves", done.stderr)
        self.assertEqual(self.files(), [])

    def test_local_steps_are_stable_to_each_cells_own_limit(self):
        # Upwind makes no new extrema up to 1. It grows once a whole class of cells is past 1, so by 2 at the latest.
        graded = 'mesh={cells=200, faces_x="s + 0.15*sin(2*pi*s)", mapping=["x"]}'
        study = self.study("sine-wave", UPWIND, graded, "time.local_steps=true")
        self.assertGreaterEqual(study["measured_cfl"], 0.99)
        self.assertLess(study["measured_cfl"], 2)

    def test_the_limits_lead_with_the_numbers_of_a_textbook(self):
        heat = overrides("equation={type='diffusion', diffusivity=1}", "time.integrator=euler", "mesh.cells=16")
        self.assertRegex(self.call("stability", "sine-wave", *heat).stdout, r"predicted +d = 0\.5\b")

    def test_the_waves_of_several_schemes_are_those_of_theory(self):
        study = self.study("sine-wave", "mesh.cells=16", options=["--schemes", "upwind,lax-wendroff,beam-warming"])
        self.assertEqual([round(row["predicted_cfl"], 2) for row in study["schemes"]], [1, 1, 2])
        factors = {
            "upwind": lambda c, angle: 1 - c * (1 - cmath.exp(-1j * angle)),
            "lax-wendroff": lambda c, angle: 1 - 1j * c * math.sin(angle) - c * c * (1 - math.cos(angle)),
        }
        with (self.folder / "o/stability-waves.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row["scheme"] in factors]
        self.assertEqual({row["scheme"] for row in rows}, set(factors))
        for row in rows:
            courant, angle = float(row["courant"]), float(row["wavenumber"])
            factor = factors[row["scheme"]](courant, angle)
            self.assertAlmostEqual(float(row["amplification"]), abs(factor), 9)
            if 0 < angle < 2:
                self.assertAlmostEqual(float(row["phase_speed"]), -cmath.phase(factor) / (courant * angle), 9)
