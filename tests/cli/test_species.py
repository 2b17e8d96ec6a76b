"""Named fields, through every command."""

from program import ProgramTest, overrides

SMALL = overrides("mesh.cells=40", "time.end=0.5")


class Species(ProgramTest):
    def test_every_field_reaches_the_files_and_can_start_another_run(self):
        summary = self.json("run", "decay-chain", "--out", "a", "--verify", *SMALL, *overrides("output.probes=[1.5]"))
        table, history = self.columns("a/final.csv"), self.columns("a/history.csv")
        self.assertEqual(list(table)[4:], ["A", "B"])
        for name in "AB":
            self.assertEqual(summary["fields"][name]["max"], max(table[name]))
            self.assertIn(history[f"{name}_probe1"][-1], table[name])
            self.assertTrue((self.folder / f"a/plots/run-{name}-error.svg").exists())
        self.call("run", "decay-chain", "--out", "b", *SMALL, *overrides("initial={file='a/final.csv'}", "time.end=0"))
        self.assertEqual(self.columns("b/final.csv"), table)

    def test_a_restart_goes_on_and_notices_other_fields(self):
        case = ["run", "gray-scott", *overrides("mesh.cells=[24,24]")]
        self.call(*case, "--out", "whole", *overrides("time.steps=20"))
        self.call(*case, "--out", "parts", *overrides("time.steps=9"))
        case += ["--out", "parts", "--restart", *overrides("time.steps=20")]
        self.assertIn("equation.fields was", self.call(*case, *overrides("equation.fields=['v','u']"), code=2).stderr)
        self.call(*case)
        self.assertEqual(self.columns("parts/final.csv"), self.columns("whole/final.csv"))

    def test_the_stability_limit_is_that_of_the_species_that_diffuses_fastest(self):
        law = "equation={type='diffusion', fields=['q','r'], diffusivity=[0.1, 1]}"
        study = self.json("stability", "sine-wave", *overrides(law, "mesh.cells=16", "exact={}", "initial.r=x<0.1"))
        # Euler's limit is d = 1/2, which is a cfl of 1.
        self.assertAlmostEqual(study["predicted_cfl"], 1, 4)
        self.assertAlmostEqual(study["measured_cfl"], 1, 2)
        self.assertAlmostEqual(study["bounded_cfl"], 1, 2)
