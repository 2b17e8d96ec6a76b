"""Sweeps, against what upwind is known to do."""

import csv
import math

from program import ProgramTest, overrides

UPWIND = overrides("scheme.convection=upwind", "time.integrator=euler")


class Sweep(ProgramTest):
    def test_every_combination_runs_and_the_last_key_varies_fastest(self):
        varied = ["--vary", "mesh.cells=100,200", "--vary", "time.cfl=0.25:1:4"]
        runs = self.json("sweep", "sine-wave", *UPWIND, *varied, "--out", "o")["runs"]
        settings = [{"mesh.cells": cells, "time.cfl": cfl} for cells in (100, 200) for cfl in (0.25, 0.5, 0.75, 1)]
        self.assertEqual([run["settings"] for run in runs], settings)
        with (self.folder / "o/sweep.csv").open() as file:
            rows = list(csv.DictReader(file))
        for run, row in zip(runs, rows, strict=True):
            # The scheme's diffusivity of h (1 - C)/2 damps the wave.
            damping = math.exp(-2 * math.pi**2 * (1 - run["settings"]["time.cfl"]) / run["cells"])
            self.assertAlmostEqual(run["fields"]["q"]["linf"], 1 - damping, delta=1e-3)
            self.assertEqual(float(row["q_l1"]), run["fields"]["q"]["l1"])

    def test_a_run_that_diverges_is_a_row(self):
        runs = self.json("sweep", "square-pulse", *UPWIND, "--vary", "time.cfl=3,1")["runs"]
        self.assertEqual([run["status"] for run in runs], ["diverged", "done"])

    def test_lists_and_formulas_stay_whole(self):
        varied = ["--vary", "mesh.cells=[4,3],[2,5]", "--vary", "initial.q=max(1, 2),3"]
        runs = self.json("sweep", "burgers-2d", *varied, "--set", "time.end=0")["runs"]
        self.assertEqual(
            [(run["cells"], round(run["fields"]["q"]["max"])) for run in runs], [(12, 2), (12, 3), (10, 2), (10, 3)]
        )

    def test_a_bad_plan_is_refused_before_any_run(self):
        for words, varied in (
            ("needs a key", []),
            ("KEY=A,B,C", ["time.cfl"]),
            ("empty", ["time.cfl=1,,2"]),
            ("FROM:TO:COUNT", ["time.cfl=0.5:1:0.1"]),
            ("two lists", ["time.cfl=1", "time.cfl=2"]),
            ("limit", ["time.cfl=0.1:1:200", "time.end=1:2:200"]),
            ("upwind", ["scheme.convection=muscl,upwnd"]),
        ):
            options = [word for text in varied for word in ("--vary", text)]
            self.assertIn(words, self.call("sweep", "sine-wave", *options, code=2).stderr)
        self.assertEqual(self.files(), [])
