"""The Python package, against the program and against mathematics."""

import contextlib
import json
import pickle
import warnings
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from program import ROOT, ProgramTest, overrides

import fluxmarch as fm

# Upwind at a cfl of 1 moves a profile by one cell a step.
SHIFT = {
    "mesh.cells": 8,
    "equation": {"type": "advection", "velocity": 1},
    "scheme.convection": "upwind",
    "time": {"steps": 3, "cfl": 1},
    "boundary.default.type": "periodic",
}
STILL = {
    "mesh.cells": [4, 3],
    "equation": {"type": "diffusion", "diffusivity": 1e-30},
    "time": {"end": 2, "dt": 0.125},
    "boundary": {"default": {"type": "symmetry"}},
}
TRIANGLES = {"mesh.cells": [12, 10], "mesh.elements": "triangles"}
plt.switch_backend("agg")


class PackageTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.chdir(self.folder))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", UserWarning)

    def assert_same(self, one, other):
        self.assertEqual(list(one), list(other))
        for name in one:
            assert_array_equal(one[name], other[name], name)


class Runs(PackageTest):
    def test_a_result_holds_what_the_program_writes_and_nothing_is_written(self):
        for case, settings in (
            ("sod", {}),
            ("burgers-2d", {"mesh.cells": [12, 9]}),
            ("two-layers", {}),
            ("annulus", {}),
        ):
            result = fm.run(case, settings)
            self.assertFalse((self.folder / "out" / case).exists())
            summary = self.json("run", case, *overrides(*(f"{key}={value}" for key, value in settings.items())))
            columns = self.columns(f"out/{case}/final.csv")
            for name, values in {**result, "x": result.x, "y": result.y, "volume": result.volume}.items():
                assert_array_equal(values.ravel(), columns[name])
            self.assertEqual(result.summary["fields"], summary["fields"])
            self.assert_same(result.history, self.columns(f"out/{case}/history.csv"))
            self.assert_same(result, fm.open(f"out/{case}"))

    def test_a_box_is_indexed_z_y_x(self):
        result = fm.run(STILL, {"mesh.cells": np.array([4, 3, 2]), "initial.q": "x + 10*y + 100*z"})
        self.assertAlmostEqual(result["q"][1, 0, 3], 7 / 8 + 10 / 6 + 75)
        assert_allclose(result["q"], result.x + 10 * result.y + 100 * result.z)
        self.assertAlmostEqual(float(result.to_xarray()["q"].sel(x=7 / 8, z=0.75).mean()), 7 / 8 + 5 + 75)
        self.assertEqual(fm.run(STILL, TRIANGLES).to_xarray()["q"].sizes, {"cell": 240})
        self.assertNotIn("rho", result)

    def test_arrays_are_initial_values(self):
        start = np.arange(16.0)[::-2]
        assert_array_equal(fm.run({**SHIFT, "initial": {"q": start}})["q"], np.roll(start, 3))
        assert_array_equal(fm.run({**SHIFT, "initial.q": start}, {"initial.q": 2})["q"], 2)
        plane = np.arange(1, 13).reshape(4, 3).T
        assert_array_equal(fm.run(STILL, {"initial.q": plane})["q"], plane)

    def test_arrays_are_data_in_cells_in_time_and_on_a_grid(self):
        rates = np.arange(1.0, 13).reshape(3, 4)
        assert_allclose(fm.run(STILL, {"data.s": rates, "equation.source": "s"})["q"], 2 * rates)
        ramp = {"values": [0, 4], "t": [0, 2]}
        assert_allclose(fm.run(STILL, {"data.s": ramp, "equation.source": "s", "time.integrator": "ssprk2"})["q"], 4)
        x, y = np.linspace(0, 1, 5), np.array([0, 1])
        grid = {"values": x + 3 * y[:, None], "x": x, "y": y}
        result = fm.run(STILL, {**TRIANGLES, "data": {"s": grid}, "initial.q": "s"}, out="o")
        assert_allclose(result["q"], result.x + 3 * result.y)
        # The folder holds the arrays, so its case repeats the run.
        self.call("run", "o/case.toml", "--out", "again")
        assert_array_equal(self.columns("again/final.csv")["q"], result["q"])

    def test_a_folder_without_final_csv_opens_from_its_checkpoint(self):
        result = fm.run("sod", {"output.formats": ["vtk"], "output.checkpoint_every": 600}, out="o")
        self.assert_same(result, fm.open("o"))

    def test_a_folder_whose_case_has_another_mesh_now_says_so(self):
        fm.run("sod", out="o")
        case = self.folder / "o/case.toml"
        case.write_text(case.read_text().replace("upper = [1]", "upper = [5]"))
        with self.assertWarnsRegex(UserWarning, "no longer has the mesh"):
            fm.open("o")

    def test_the_dimensions_of_an_xarray_go_by_their_names(self):
        first = fm.run(STILL, {"mesh.cells": [3, 3], "initial.q": "x + 10*y"})
        turned = first.to_xarray()["q"].transpose("x", "y")
        assert_array_equal(fm.run(STILL, {"mesh.cells": [3, 3], "initial.q": turned})["q"], first["q"])

    def test_the_folders_of_the_last_release_open(self):
        finals = list((ROOT / "tests/folders").rglob("final.csv"))
        self.assertTrue(finals)
        for final in finals:
            result = fm.open(final.parent)
            for name in result:
                assert_array_equal(result[name].ravel(), self.columns(final)[name])

    def test_a_plot_shows_each_cell_in_its_place_even_after_pickling(self):
        self.addCleanup(plt.close, "all")
        line = fm.run("sod")
        assert_array_equal(line.plot("p").lines[0].get_xydata().T, [line.x, line["p"]])
        solid = {"mesh.cells": [4, 4, 3]}
        for mesh in (
            {},
            TRIANGLES,
            {**TRIANGLES, "mesh.control_volumes": "median-dual"},
            solid,
            {**solid, "mesh.elements": "tetrahedra"},
        ):
            result = fm.run(STILL, {**mesh, "initial.q": "x > 0.5 && y > 0.5"})
            ax = pickle.loads(pickle.dumps(result)).plot(cmap="gray", vmin=0, vmax=1)
            ax.figure.canvas.draw()
            pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, 0]
            corners = ax.transData.transform([(0.1, 0.1), (0.9, 0.1), (0.1, 0.9), (0.9, 0.9)]).astype(int)
            self.assertEqual(list(pixels[corners[:, 1], corners[:, 0]]), [0, 0, 0, 255], mesh)

    def test_results_are_equal_if_their_times_and_fields_are(self):
        ramp = {**SHIFT, "initial.q": "x"}
        self.assertEqual(fm.run(ramp), fm.run(ramp))
        # Eight more steps bring the same values back, at a later time.
        for other in (fm.run(ramp, {"time.steps": 11}), fm.run(ramp, {"initial.q": "2*x"}), None):
            self.assertNotEqual(fm.run(ramp), other)

    def test_a_warning_points_at_the_callers_line(self):
        with self.assertWarnsRegex(UserWarning, "constants.idle") as caught:
            fm.run("sod", {"constants.idle": 1})
        self.assertEqual(caught.filename, __file__)

    def test_bad_input_is_an_error_that_says_why(self):
        loop = []
        loop.append(loop)
        for words, case, settings in (
            ('unknown key.*"cells"', "sod", {"mesh.cels": 4}),
            ("mesh.cels: unknown key", {**SHIFT, "mesh.cels": 4}, {}),
            (r"shape \(4, 3\), and the mesh has \(3, 4\)", STILL, {"initial.q": np.zeros((4, 3))}),
            (r"NaN at \[2\]", SHIFT, {"initial.q": [0, 0, np.nan, 0, 0, 0, 0, 0]}),
            (r"NaN at \[7\]", SHIFT, {"initial.q": np.ma.masked_equal(np.arange(8), 7)}),
            ("initial_q", SHIFT, {"initial.q": np.zeros(0)}),
            ("real numbers", SHIFT, {"initial.q": np.zeros(8, complex)}),
            ("no array of numbers", SHIFT, {"initial.q": [[1], [1, 2]]}),
            ("Index them", SHIFT, {"data.s": {"values": [1, 2, 3], "t": [0, 1]}}),
            ("cannot hold", "sod", {"initial.rho": np.sin}),
            ("cannot hold", "sod", {"time.end": None}),
            ("nest", "sod", {"mesh.cells": loop}),
            ("plain text", "sod", {"title": "\0"}),
            ("plain text", "sod", {3: 1}),
            ("Give a dict", "sod", ["mesh.cells=4"]),
            ("mesh.cells", "sod", {"mesh.cells": 10**30}),
            ("memory|too many|limit", "sod", {"mesh.cells": 10**12}),
            ("missing.toml", "missing.toml", {}),
            ("a name or a path", None, {}),
        ):
            with self.subTest(words), self.assertRaisesRegex(fm.Error, words):
                fm.run(case, settings)
        for words, options in (
            ("openmp", {"backend": "opnemp"}),
            ("1 to", {"threads": 0}),
            ("unknown argument", {"cfl": 1}),
        ):
            with self.subTest(words), self.assertRaisesRegex(fm.Error, words):
                fm.run("sod", **options)
        with self.assertRaisesRegex(fm.Error, "summary.json"):
            fm.open(".")
        with self.assertRaisesRegex(fm.Error, "diverged"), self.assertWarnsRegex(UserWarning, "cfl"):
            fm.run("square-pulse", {"time.cfl": 3})


class Simulations(PackageTest):
    def test_ten_advances_give_the_bits_of_one_run_with_frames_at_their_times(self):
        graded = {"mesh": {"cells": 60, "faces_x": "s + 0.15*sin(2*pi*s)", "mapping": ["x"]}, "time.local_steps": True}
        for case, settings in (
            ("sine-wave", {}),
            ("sod", {}),
            ("sod", graded),
            ("burgers-2d", TRIANGLES),
            ("dam-break", {}),
            ("sine-wave", {"equation.source": "-q*t"}),
        ):
            for backend in ("openmp", "reference"):
                times = [0.0013 * number**1.5 for number in range(1, 11)]
                short = {**settings, "time.end": times[-1], "output": {}}
                simulation = fm.Simulation(case, short, backend=backend)
                for time in times:
                    simulation.advance(to=time)
                whole = fm.run(case, {**short, "output.times": times}, backend=backend)
                with self.subTest(case=case, settings=settings, backend=backend):
                    self.assert_same(simulation.result(), whole)
                    self.assertEqual((simulation.time, simulation.steps), (whole.time, whole.summary["steps"]))

    def test_fields_can_be_replaced_and_a_run_can_pass_its_end(self):
        simulation = fm.Simulation(SHIFT)
        simulation["q"] = simulation.x**2
        simulation.advance(steps=2)
        assert_array_equal(simulation["q"], np.roll(simulation.x**2, 2))
        simulation["q"] = np.arange(8)
        simulation.advance(steps=9)
        simulation.advance(to=2)
        assert_array_equal(simulation["q"], np.roll(np.arange(8), 14))
        self.assertLess(simulation.result().summary["fields"]["q"]["balance_error"], 1e-14)
        with self.assertRaisesRegex(ValueError, "read-only"):
            simulation["q"][0] = 1

    def test_one_field_of_a_gas_is_replaced_and_the_others_stay(self):
        simulation = fm.Simulation("sod")
        for _ in range(2):
            before = simulation.result()
            simulation["rho"] = 2 * before["rho"]
            for name, factor in (("rho", 2), ("u", 1), ("p", 1)):
                assert_allclose(simulation[name], factor * before[name], atol=1e-13)
            simulation.advance(steps=20)
        before = simulation.result()
        for words, values in (("shape", np.ones(3)), ("NaN", np.nan), ("positive|above 0", -1)):
            with self.subTest(words), self.assertRaisesRegex(fm.Error, words):
                simulation["p"] = values
        for wrong in ({}, {"to": 0}, {"to": np.nan}, {"steps": -1}, {"steps": 2**62}, {"to": 1, "steps": 1}):
            with self.subTest(wrong), self.assertRaises(fm.Error):
                simulation.advance(**wrong)
        with self.assertRaisesRegex(fm.Error, "too large"):
            simulation.advance(to=10**400)
        self.assert_same(simulation.result(), before)

    def test_every_field_is_set_before_the_first_step_and_again(self):
        fm.run("sod", {"mesh.cells": 4, "initial.rho": np.ones(4)}, out="o")
        for case, settings in (
            ("sod", {}),
            ("sod", {"initial.p": np.ones(4)}),
            ("o/case.toml", {"initial.rho": [2] * 4}),
        ):
            simulation = fm.Simulation(case, {"mesh.cells": 4} | settings)
            self.assertEqual(list(simulation), ["rho", "u", "p"])
            for name, value in (("rho", 7), ("u", 0), ("p", 3), ("rho", 2)):
                simulation[name] = value
            simulation.advance(steps=3)
            assert_allclose([simulation[name] for name in simulation], [[2] * 4, [0] * 4, [3] * 4], atol=1e-14)

    def test_a_warning_after_new_fields_names_the_place_that_the_user_wrote(self):
        with self.assertWarnsRegex(UserWarning, '--set "time.cfl=3"'):
            simulation = fm.Simulation("square-pulse", {"time.cfl": 3})
            simulation["q"] = simulation.x
            simulation.advance(steps=1)

    def test_a_simulation_that_blew_up_goes_on_from_new_fields(self):
        with self.assertRaisesRegex(fm.Error, "diverged"), self.assertWarns(UserWarning):
            simulation = fm.Simulation(SHIFT, {"time.cfl": 3, "initial.q": "x"})
            simulation.advance(steps=2000)
        self.assertTrue(np.isfinite(simulation["q"]).all())
        simulation["q"] = 1
        simulation.advance(steps=5)
        assert_array_equal(simulation["q"], 1)

    def test_a_folder_gets_a_frame_at_each_stop(self):
        simulation = fm.Simulation("sod", out="o")
        for time in (0.1, 0.3):
            simulation.advance(to=time)
            self.assert_same(fm.open("o"), simulation.result())
        frames = ElementTree.parse("o/solution.pvd").iter("DataSet")
        self.assertEqual([float(frame.get("timestep")) for frame in frames], [0, 0.1, 0.3])
        self.assertEqual(len(list(self.folder.glob("o/frames/*"))), 3)


class Studies(PackageTest):
    def test_each_study_has_the_keys_of_its_command(self):
        upwind = {"scheme.convection": "upwind", "mesh.cells": 32}
        stability = fm.stability("sine-wave", upwind)
        self.assertAlmostEqual(stability["measured_cfl"], 1, delta=0.02)
        self.assertIn("<svg", stability._repr_html_())
        self.assertAlmostEqual(fm.converge("sine-wave", {"mesh.cells": 64}, levels=3)["order"]["l1"], 2, delta=0.2)
        self.assertTrue(fm.compare("sod")["agree"])
        self.assertEqual(self.files(), [])
        sweep = fm.sweep("sine-wave", {"time.cfl": np.array([1, 3])}, {**upwind, "time": {"end": 20}}, out="o")
        self.assertEqual([run["status"] for run in sweep["runs"]], ["done", "diverged"])
        self.assertLess(sweep["runs"][0]["fields"]["q"]["l1"], 1e-12)
        self.assertEqual(dict(sweep), json.loads((self.folder / "o/sweep.json").read_text()))
        for vary in ({}, {"time.cfl": []}, {"time.cfl": 1}, {"time.cf": [1]}, [1]):
            with self.subTest(vary), self.assertRaises(fm.Error):
                fm.sweep("sod", vary)

    def test_refining_an_array_of_cell_values_is_refused_with_a_cure_that_works(self):
        case = {**SHIFT, "time": {"end": 0.5}}
        with self.assertRaisesRegex(fm.Error, "under data with its coordinates"):
            fm.converge(case, {"initial.q": np.arange(8)}, levels=3)
        hat = {"data.hat": {"values": [0, 1, 0], "x": [0, 0.5, 1]}, "initial.q": "hat"}
        self.assertEqual([level["cells"] for level in fm.converge(case, hat, levels=3)["levels"]], [8, 16, 32])
