import math

from program import ProgramTest, overrides


class Steady(ProgramTest):
    def rows(self, name):
        lines = (self.folder / name).read_text().splitlines()
        return lines[0], [[float(word) for word in line.split()] for line in lines if not line.startswith("%")]

    def test_the_matrix_holds_the_textbook_coefficients(self):
        self.call("run", "five-cells", "--matrix", "system/five.mtx")
        heading, (size, *entries) = self.rows("system/five.mtx")
        self.assertEqual((heading, size), ("%%MatrixMarket matrix coordinate real general", [5, 5, 13]))
        # D = 0.5 and F = 0.1.
        for row, column, value in entries:
            own = {1: 1.55, 5: 1.45}.get(row, 1.0)
            self.assertAlmostEqual(value, {-1: -0.55, 0: own, 1: -0.45}[column - row], 14)
        heading, (size, *values) = self.rows("system/five_b.mtx")
        self.assertEqual((heading, size), ("%%MatrixMarket matrix array real general", [5, 1]))
        for (value,), expected in zip(values, (1.1, 0, 0, 0, 0), strict=True):
            self.assertAlmostEqual(value, expected, 14)

    def test_a_matrix_needs_the_direct_method(self):
        self.assertIn("direct", self.call("run", "oblique-step", "--matrix", "a.mtx", code=2).stderr)
        self.assertEqual(self.files(), [])

    def test_a_matrix_that_cannot_be_written_names_its_option(self):
        (self.folder / "file").touch()
        self.assertIn("with --matrix", self.call("run", "five-cells", "--matrix", "file/a.mtx", code=1).stderr)

    def test_a_solve_that_stops_short_gives_its_history(self):
        settings = overrides("steady.method=march", "steady.max_steps=100", "mesh.cells=[16,16]")
        summary = self.json("run", "square-plate", "--out", "o", *settings, code=3)
        self.assertEqual(summary["status"], "not-converged")
        history = summary["steady"]["history"]
        self.assertEqual((history[0], history[-1]["step"]), ({"step": 0, "residual": 1}, 100))
        self.assertEqual(self.columns("o/history.csv")["residual"], [entry["residual"] for entry in history])
        self.assertRegex(self.call("run", "square-plate", *settings, code=3).stderr, r"(?s)max_steps.*step +residual")

    def test_a_march_that_reaches_max_steps_goes_on_from_its_checkpoint(self):
        march = ["run", "square-plate", *overrides("steady.method=march", "mesh.cells=[16,16]")]
        whole = self.json(*march, "--out", "whole")
        # The second stop comes while the field is being watched for change.
        for steps in (96, whole["steps"] - 32):
            self.call(*march, "--out", str(steps), *overrides(f"steady.max_steps={steps}"), code=3)
            self.assertIn(f"{steps}/final.csv", self.files())
            rest = self.json(*march, "--out", str(steps), "--restart")
            self.assertEqual((rest["steps"], rest["fields"]), (whole["steps"], whole["fields"]))

    def test_a_march_that_single_precision_holds_back_says_so(self):
        kelvin = ["equation.source=1", "initial.q=293.15", "boundary.default.value=293.15"]
        settings = overrides("steady.method=march", "mesh.cells=[64,64]", *kelvin)
        done = self.call("run", "square-plate", "--precision", "single", *settings, code=3)
        self.assertIn("from the answer", done.stderr)

    def test_a_steady_case_verifies_and_repeats(self):
        for case in ("oblique-step", "heated-slab"):
            first = self.json("run", case, "--verify", "--out", case)
            self.assertEqual(self.json("run", f"{case}/case.toml", "--out", "again")["fields"], first["fields"])
            self.assertTrue(self.json("compare", case)["agree"])

    def test_a_large_solid_is_solved_by_iteration(self):
        # The sine is a mode of the discrete operator, so the error is known.
        mode = "sin(pi*x)*sin(pi*y)*sin(pi*z)"
        settings = overrides("mesh.cells=[24,24,24]", f"constants.solution={mode}", "equation.source=3*pi^2*solution")
        field = self.json("run", "square-plate", *settings)["fields"]["q"]
        excess = (math.pi / 48 / math.sin(math.pi / 48)) ** 2
        self.assertAlmostEqual(field["total"], (2 / math.pi) ** 3 * excess, 9)
