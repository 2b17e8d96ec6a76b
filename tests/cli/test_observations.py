"""Fluxes through boundaries, probes, lines, and what frames hold beside the fields."""

import re

import numpy as np
from frames import frames_in
from program import ProgramTest, overrides
from vtkmodules.util.numpy_support import vtk_to_numpy

# The field is steady and linear.
PLATE = """
mesh.cells = [9, 7]
equation = {type = "diffusion", diffusivity = 0.5}
time.end = 0.02
initial.q = "1 + 2*x"
output.every = 0.01
boundary.xmin = {type = "dirichlet", value = 1}
boundary.xmax = {type = "dirichlet", value = 3}
boundary.default.type = "symmetry"
"""
MESHES = ("mesh.elements=boxes", "mesh.faces_x=s^2", "mesh.elements=triangles", "mesh.control_volumes=median-dual")


class Observations(ProgramTest):
    def plate(self, *settings, options=()):
        (self.folder / "plate.toml").write_text(PLATE)
        return self.json("run", "plate.toml", "--out", "o", *options, *overrides(*settings))

    def last_frame(self, name):
        return vtk_to_numpy(list(frames_in(self.folder / "o"))[-1][1].GetCellData().GetArray(name))

    def test_the_flux_through_each_boundary_is_told(self):
        for mesh in MESHES:
            summary = self.plate(mesh)
            history = self.columns("o/history.csv")
            for name, rate in (("xmin", 1), ("xmax", -1), ("default", 0)):
                self.assertAlmostEqual(summary["boundaries"][name]["q"]["rate"], rate, 7)
                self.assertAlmostEqual(summary["boundaries"][name]["q"]["total"], 0.02 * rate, 13)
                np.testing.assert_allclose(history[f"q_flux_{name}"], rate, atol=1e-7)
            self.assertIn("rate at the end", (self.folder / "o/report.html").read_text())

    def test_a_steady_state_has_rates_and_no_totals(self):
        for method in ("march", "direct"):
            flow = self.plate(f"steady.method={method}", "initial.q=0", "output={}")["boundaries"]["xmin"]["q"]
            self.assertAlmostEqual(flow["rate"], 1, 7)
            self.assertIsNone(flow["total"])

    def test_the_cell_that_limits_the_step_is_named_and_drawn(self):
        flow = ["equation={type='advection', velocity=[1, 0]}", "mesh={cells=[3, 1], faces_x=[0, 0.4, 0.41, 0.81]}"]
        summary = self.plate(*flow)
        np.testing.assert_allclose(summary["limiting_cell"]["place"], [0.405, 0.5, 0])
        self.assertAlmostEqual(summary["limiting_cell"]["share"], 0.01 / 0.4, 12)
        self.assertEqual(summary["cell_updates"], 3 * summary["steps"])
        self.assertIn("(0.405, 0.5) sets the step, at 0.025", self.call("run", "plate.toml", *overrides(*flow)).stdout)
        self.assertIn("#e8402a", (self.folder / "o/plots/run-own-step.svg").read_text())

    def test_a_run_says_beforehand_that_rkl2_would_be_faster(self):
        fine = ["mesh.cells=[400,400]", "output={formats=[]}", "time.end=0.005"]
        summary = self.plate(*fine)
        gain = float(re.search(r'"rkl2" would be about (\d+) times', summary["notes"][0])[1])
        faster = self.plate(*fine, "time.integrator=rkl2")
        self.assertTrue(3 <= gain <= summary["evaluations"] / faster["evaluations"])
        self.assertEqual(faster["notes"] + self.plate()["notes"], [])
        self.assertRegex(self.call("run", "plate.toml", *overrides(*fine)).stdout, "(?s)faster .*rkl2.*marched")

    def test_a_periodic_side_has_no_flux(self):
        self.assertEqual(list(self.plate("boundary.default.type=periodic")["boundaries"]), ["xmin", "xmax"])

    def test_totals_and_lines_go_on_through_a_restart(self):
        settings = ["initial.q=x*y", "equation.source=3", "output.lines.cut={from=[0, 0], to=[1, 1]}"]
        whole = self.plate(*settings)
        line = (self.folder / "o/line-cut.csv").read_bytes()
        self.plate(*settings, "time.end=0.01")
        parts = self.plate(*settings, options=["--restart"])
        self.assertEqual(parts["boundaries"], whole["boundaries"])
        self.assertEqual((self.folder / "o/line-cut.csv").read_bytes(), line)
        self.assertAlmostEqual(parts["sources"]["q"]["total"], 0.06, 14)

    def test_probes_and_lines_interpolate(self):
        settings = ["output.probes=[[0.31, 0.4]]", "output.lines.cut={from=[0.2, 0.1], to=[0.8, 0.9], points=5}"]
        for mesh in MESHES:
            self.plate(mesh, *settings, "output.interpolate_probes=true")
            np.testing.assert_allclose(self.columns("o/history.csv")["q_probe1"], 1.62, atol=1e-12)
            line = self.columns("o/line-cut.csv")
            np.testing.assert_allclose(line["time"], np.repeat([0, 0.01, 0.02], 5))
            np.testing.assert_allclose(line["distance"], np.tile(np.linspace(0, 1, 5), 3))
            np.testing.assert_allclose(line["q"], 1 + 2 * np.array(line["x"]), atol=1e-12)
            self.assertIn("q along cut", (self.folder / "o/report.html").read_text())

    def test_a_line_has_no_values_in_a_hole_and_no_end_outside(self):
        self.call("run", "annulus", *overrides("time.steps=1", "output.lines.a={from=[-0.9,0], to=[0.9,0], points=3}"))
        self.assertEqual(list(np.isnan(self.columns("out/annulus/line-a.csv")["q"][:3])), [False, True, False])
        done = self.call("run", "annulus", *overrides("output.lines.a={from=[0.9, 0], to=[2, 0]}"), code=2)
        self.assertRegex(done.stderr, "output.lines.a.to.*outside the mesh")

    def test_frames_hold_the_velocity_diffusivity_and_region(self):
        settings = ["equation={type='advection', velocity=['y', 't'], diffusivity='x'}"]
        settings += [
            "region.clay={where='y < 0.3', diffusivity=0.1}",
            "output.extras=['velocity','diffusivity','region']",
        ]
        for mesh in MESHES:
            self.plate(mesh, *settings)
            x, y = (np.array(self.columns("o/final.csv")[axis]) for axis in "xy")
            np.testing.assert_allclose(self.last_frame("velocity"), np.column_stack([y, 0 * y + 0.02, 0 * y]))
            np.testing.assert_allclose(self.last_frame("diffusivity"), np.where(y < 0.3, 0.1, x))
            np.testing.assert_array_equal(self.last_frame("region"), y < 0.3)

    def test_the_velocity_of_a_system_is_one_vector(self):
        settings = overrides("mesh.cells=[8,8]", "time.steps=2", "output.extras=['velocity']")
        self.call("run", "four-quadrants", "--out", "o", *settings)
        cells = self.columns("o/final.csv")
        np.testing.assert_array_equal(self.last_frame("velocity"), np.column_stack([cells["u"], cells["v"], [0] * 64]))


class History(ProgramTest):
    def test_a_large_mesh_keeps_a_few_hundred_rows_too(self):
        for steps in (100, 1238):
            self.call("run", "burgers-2d", "--out", "o", *overrides("mesh.cells=[150,150]", f"time.steps={steps}"))
            self.assertIn(len(self.columns("o/history.csv")["step"]), range(min(steps, 150), 320))

    def test_a_mesh_beyond_the_cache_takes_a_row_at_every_32nd_step(self):
        settings = overrides("mesh.cells=1100000", "time={steps=70}", "output={formats=['vtk']}")
        self.call("run", "sine-wave", "--out", "o", *settings)
        self.assertEqual(list(self.columns("o/history.csv")["step"]), [0, 32, 64, 70])
