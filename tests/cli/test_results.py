import json
import math
import resource

from frames import frames_in
from program import ProgramTest, overrides


class Results(ProgramTest):
    def test_vtk_finds_the_cells_and_values_of_the_csv(self):
        for case, cells in (("burgers-shock", "7"), ("rotating-cone", "[9,6]"), ("gaussian-3d", "[3,4,5]")):
            self.call("run", case, "--out", case, *overrides(f"mesh.cells={cells}", "time.end=0.2", "output.every=0.1"))
            times, grids = zip(*frames_in(self.folder / case), strict=True)
            self.assertEqual(times, (0, 0.1, 0.2))
            table = self.columns(f"{case}/final.csv")
            self.assertEqual(list(table), ["x", "y", "z", "volume", "q"])
            values = grids[-1].GetCellData().GetArray("q")
            self.assertEqual([values.GetValue(cell) for cell in range(grids[-1].GetNumberOfCells())], table["q"])
            for cell in range(len(table["q"])):
                bounds = grids[-1].GetCell(cell).GetBounds()
                for axis, name in enumerate("xyz"):
                    self.assertAlmostEqual((bounds[2 * axis] + bounds[2 * axis + 1]) / 2, table[name][cell], 13)

    def test_the_summary_describes_the_csv(self):
        summary = self.json("run", "sine-wave", "--out", "o", *overrides("initial.q=2 + x", "exact.q=2.5"))
        self.assertEqual(summary, json.loads((self.folder / "o/summary.json").read_text()))
        keys = "format status backend threads ranks precision cells steps time dt cfl courant diffusion_number warnings"
        self.assertLessEqual(set(keys.split()), set(summary))
        self.assertEqual(set(summary["seconds"]), {"setup", "march", "output"})
        q = self.columns("o/final.csv")["q"]
        errors = [abs(value - 2.5) for value in q]
        expected = {"min": min(q), "max": max(q), "total": 2.5, "balance_error": 0, "linf": max(errors)}
        expected |= {"l1": sum(errors) / 256, "l2": math.hypot(*errors) / 16}
        for key, value in expected.items():
            self.assertAlmostEqual(summary["fields"]["q"][key], value, 13, key)

    def test_history_follows_probes(self):
        self.call("run", "sine-wave", "--out", "o", "--set", "output.probes=[0.5]")
        history = self.columns("o/history.csv")
        self.assertEqual(list(history), ["step", "time", "dt", "q_min", "q_max", "q_total", "q_probe1"])
        for time, value in zip(history["time"], history["q_probe1"], strict=True):
            self.assertAlmostEqual(value, math.sin(2 * math.pi * (0.5 + 1 / 512 - time)), delta=0.01)

    def test_the_written_case_repeats_the_result(self):
        self.call("run", "burgers-2d", "--out", "a", *overrides("mesh.cells=[20,30]", "scheme.limiter=koren"))
        self.call("run", "a/case.toml", "--out", "b")
        for name in ("final.csv", "history.csv", "case.toml"):
            self.assertEqual((self.folder / "a" / name).read_text(), (self.folder / "b" / name).read_text())

    def test_no_formats_writes_only_the_summary(self):
        self.call("run", "sine-wave", "--set", "output.formats=[]")
        self.assertEqual(self.files(), ["out/sine-wave/summary.json"])

    def test_a_new_run_removes_only_earlier_results(self):
        self.call("run", "sine-wave", "--out", ".", "--set", "output.every=0.1")
        (self.folder / "frames/notes.txt").write_text("mine")
        self.call("run", "sine-wave", "--out", ".", "--set", "output.formats=['csv']")
        expected = ["case.toml", "checkpoint.h5", "final.csv", "frames/notes.txt", "history.csv", "summary.json"]
        self.assertEqual(self.files(), expected)

    def test_a_users_own_case_is_never_replaced(self):
        text = self.call("cases", "sine-wave").stdout
        (self.folder / "case.toml").write_text(text)
        self.assertIn("--out", self.call("run", "case.toml", "--out", ".", code=2).stderr)
        self.assertEqual((self.folder / "case.toml").read_text(), text)

    def test_a_file_that_cannot_be_written_gives_exit_1_and_no_half(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

        done = self.call("run", "sine-wave", "--out", "o", code=1, preexec_fn=limit_files)
        self.assertIn("cannot write o/final.csv", done.stderr)
        self.assertEqual([name for name in self.files() if "final" in name], [])
        self.assertIn("o/case.toml/x", self.call("run", "sine-wave", "--out", "o/case.toml/x", code=1).stderr)
