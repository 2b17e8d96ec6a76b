import json
import os
import pty
import signal
import subprocess

from program import PROGRAM, ROOT, ProgramTest, overrides

ENDLESS = ["run", "sine-wave", *overrides("time.steps=900000000")]


class Commands(ProgramTest):
    def test_every_help_shows_an_example(self):
        for command in ([], ["run"], ["compare"], ["bench"], ["mesh"], ["cases"], ["info"]):
            self.assertRegex(self.call(*command, "--help").stdout, r"Example:\n  fluxmarch " + "".join(command))

    def test_cases_lists_configs_and_prints_one_that_runs(self):
        names = [entry["name"] for entry in self.json("cases")["cases"]]
        self.assertCountEqual(names, [path.stem for path in (ROOT / "configs").glob("*.toml")])
        (self.folder / "my case.toml").write_text(self.call("cases", "sine-wave").stdout)
        self.assertIn("out/my case", self.call("run", "my case.toml").stdout)

    def test_info_gives_a_reason_for_each_missing_back_end(self):
        backends = {entry["name"]: entry for entry in self.json("info")["backends"]}
        self.assertEqual(set(backends), {"cuda", "openmp", "serial", "reference"})
        self.assertTrue(backends["openmp"]["available"])
        for entry in backends.values():
            self.assertEqual(entry["available"], entry["reason"] == "")

    def test_bad_input_gives_exit_2_and_writes_nothing(self):
        for words, cause in (
            (["rnu", "sine-wave"], 'Did you mean "run"'),
            (["run"], "no case is given"),
            (["run", "sine-wave", "--fuse", "--no-fuse"], "--no-fuse"),
            (["run", "sine-wav"], 'Did you mean "sine-wave"'),
            (["run", "missing.toml"], "cannot open it"),
            (["run", "sine-wave", "--thread", "2"], 'Did you mean "--threads"'),
            (["run", "sine-wave", "--threads", "0"], "from 1"),
            (["run", "sine-wave", "--backend", "opnemp"], 'Did you mean "openmp"'),
            (["run", "sine-wave", "--set", "mesh.cels=4"], 'Did you mean "cells"'),
            (["run", "sine-wave", "--set", "initial.q=log(x - 0.5)"], "not finite"),
            (["run", "sine-wave", "--set", "mesh.cells=1e13"], "of memory"),
            (["run", "/dev/zero"], "16 MB"),
            (["bench", "upwnd"], 'Did you mean "upwind"'),
        ):
            with self.subTest(words):
                done = self.call(*words, code=2)
                self.assertIn(cause, done.stderr)
                self.assertNotIn("warning:", done.stderr)
                self.assertEqual(done.stdout, "")
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_blow_up_gives_exit_3_and_one_json_document(self):
        summary = self.json("run", "square-pulse", "--set", "time.cfl=3", code=3)
        self.assertEqual(summary["status"], "diverged")
        self.assertEqual(summary["steps"], summary["divergence"]["step"] - 1)
        self.assertEqual(max(self.columns("out/square-pulse/final.csv")["q"]), summary["fields"]["q"]["max"])

    def test_verify_passes_in_double_and_can_fail(self):
        self.assertLess(self.json("run", "sine-wave", "--verify")["verification"]["max_difference"], 1e-12)
        single = ["run", "sine-wave", "--verify", "--precision", "single"]
        self.assertEqual(self.json(*single)["precision"], "single")
        self.assertEqual(self.json(*single, "--tolerance", "1e-12", code=4)["status"], "mismatch")

    def test_compare_runs_or_skips_every_back_end(self):
        report = self.json("compare", "sine-wave", "--sizes", "32,64")
        self.assertTrue(report["agree"])
        for cells in (32, 64):
            ran = [run["backend"] for run in report["runs"] if run["cells"] == cells]
            skipped = [entry["backend"] for entry in report["skipped"]]
            self.assertCountEqual(ran + skipped, ["reference", "serial", "openmp", "cuda"])
        self.assertIn("speed-up", self.call("compare", "sine-wave").stdout)

    def test_compare_gives_exit_4_on_a_mismatch(self):
        report = self.json("compare", "sine-wave", "--precision", "single", "--tolerance", "1e-12", code=4)
        self.assertFalse(report["agree"])
        self.assertGreater(report["runs"][-1]["max_difference"], 1e-12)

    def test_bench_relates_each_rate_to_the_roof(self):
        report = self.json("bench", "upwind", "--set", "mesh.cells=[64,64]", "--precision", "single")
        (benchmark,) = report["benchmarks"]
        self.assertEqual((benchmark["name"], benchmark["cells"]), ("upwind", 4096))
        rate = benchmark["fraction_of_roof"] * report["roof_cells_per_second"]
        self.assertAlmostEqual(rate / benchmark["cell_updates_per_second"], 1)

    def test_quiet_prints_nothing(self):
        done = self.call("run", "sine-wave", "--quiet")
        self.assertEqual(done.stdout + done.stderr, "")

    def test_a_terminal_shows_progress_and_a_signal_keeps_the_results(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        with subprocess.Popen([PROGRAM, *ENDLESS], cwd=self.folder, stdout=terminal, stderr=terminal) as run:
            os.close(terminal)
            shown = ""
            while "updates/s" not in shown:
                shown += os.read(screen, 4096).decode()
            run.send_signal(signal.SIGINT)
        self.assertRegex(shown, r"\[ *\] +0% +[0-9.]+ [kMG] updates/s .* left")
        self.assertEqual(run.returncode, 130)
        summary = json.loads((self.folder / "out/sine-wave/summary.json").read_text())
        self.assertEqual(summary["status"], "interrupted")
        self.assertEqual(self.columns("out/sine-wave/history.csv")["step"][-1], summary["steps"])
