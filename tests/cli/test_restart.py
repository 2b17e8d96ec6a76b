"""Checkpoints, restarts, and the folder that holds them."""

import json
import math
import resource
import shutil
import signal
import zlib

import h5py
from checkpoints import CheckpointTest
from program import ROOT, overrides

WAVE = ["sine-wave", *overrides("output.every=0.25", "output.checkpoint_every=0.3", "output.probes=[0.5]")]
LONG = ["sine-wave", "--out", "o", *overrides("time.end=1e5", "output.every=1")]


class Restart(CheckpointTest):
    def flip_bit(self, name, place):
        data = bytearray((self.folder / name).read_bytes())
        data[place] ^= 1
        (self.folder / name).write_bytes(data)

    def test_a_later_end_gives_the_files_of_one_long_run(self):
        for case in (WAVE, ["sod", "--set", "output.every=0.05"], ["burgers-mixed", "--set", "output.every=0.05"]):
            half = "0.5" if case is WAVE else "0.1"
            self.call("run", *case, "--out", "long", "--set", f"time.end=2*{half}")
            first = self.json("run", *case, "--out", "two", "--set", f"time.end={half}")
            second = self.json("run", *case, "--out", "two", "--restart", "--set", f"time.end=2*{half}")
            self.assertEqual((second["restart_step"], second["warnings"]), (first["steps"], []))
            self.assert_same_results("long", "two")
            self.call("run", *case, "--out", "two", "--restart", "--set", f"time.end=2*{half}")
            self.assert_same_results("long", "two")

    def test_a_formula_that_turns_bad_leaves_results_and_a_checkpoint(self):
        case = [str(ROOT / "tests/faults/negative-diffusivity.toml"), "--set", "equation.diffusivity=1 - t"]
        failed = self.call("run", *case, "--out", "o", "--json", code=2)
        self.assertIn("equation.diffusivity: the formula is negative", failed.stderr)
        summary = json.loads(failed.stdout)
        self.assertEqual(summary["status"], "bad-formula")
        self.assertTrue(0.97 < summary["time"] <= 1)
        # The source is 1, so q is the time.
        self.assertAlmostEqual(self.columns("o/final.csv")["q"][0], summary["time"], delta=1e-12)
        again = self.json("run", *case, "--out", "o", "--restart", "--set", "time.end=1")
        self.assertEqual((again["restart_step"], again["time"]), (summary["steps"], 1))

    def test_a_restart_may_take_any_back_end(self):
        self.call("run", *WAVE, "--out", "long")
        for end, options in enumerate((["reference"], ["serial", "--restart"], ["reference", "--restart"]), 2):
            self.call("run", *WAVE, "--out", "o", "--set", f"time.end={end / 4}", "--backend", *options)
        self.assert_close_fields("long", "o")
        single = self.json("run", *WAVE, "--out", "o", "--restart", "--set", "time.end=2", "--precision", "single")
        self.assertLess(single["fields"]["q"]["l1"], 2e-3)

    def test_h5py_reads_the_state_and_zlib_confirms_the_checksum(self):
        self.call("run", "gaussian-3d", "--out", "o", *overrides("mesh.cells=[3,4,5]", "time.end=0.1"))
        with h5py.File(self.folder / "o/checkpoint.h5") as file:
            self.assertEqual((file.attrs["format"], file["clock/time"][0], file["state/q"].shape), (1, 0.1, (5, 4, 3)))
            self.assertEqual(list(file["state/q"][()].flat), self.columns("o/final.csv")["q"])
            self.assertIn(file["case"][()].decode(), (self.folder / "o/case.toml").read_text())
        data = (self.folder / "o/checkpoint.h5").read_bytes()
        lines, checksum = data[:512].rstrip(b"\0").split(b"crc32 ")
        self.assertEqual(zlib.crc32(lines + data[512:]), int(checksum, 16))

    def test_a_checkpoint_of_format_1_still_opens(self):
        # Upwind at cfl 1 moves the wave by one of its 16 cells in each step. The file holds step 4.
        shutil.copytree(ROOT / "tests/checkpoints/format-1", self.folder / "o")
        summary = self.json("run", "o/case.toml", "--out", "o", "--restart", "--set", "time.end=0.5")
        self.assertEqual((summary["restart_step"], summary["steps"]), (4, 8))
        table = self.columns("o/final.csv")
        for x, q in zip(table["x"], table["q"], strict=True):
            self.assertAlmostEqual(q, math.sin(2 * math.pi * (x - 0.5)), 14)
        self.assertEqual(self.columns("o/history.csv")["step"], list(range(9)))

    def test_totals_through_boundaries_are_unknown_after_a_checkpoint_without_them(self):
        shutil.copytree(ROOT / "tests/checkpoints/format-1", self.folder / "o")
        settings = overrides("time.end=0.5", "boundary.default={type='outflow'}")
        summary = self.json("run", "o/case.toml", "--out", "o", "--restart", *settings)
        self.assertIsNone(summary["boundaries"]["default"]["q"]["total"])
        self.assertTrue(math.isfinite(summary["boundaries"]["default"]["q"]["rate"]))

    def test_a_changed_flux_is_refused_and_named(self):
        case = ["buckley-leverett", "--out", "o", *overrides("mesh.cells=20")]
        self.call("run", *case)
        self.assertEqual(self.json("run", *case, "--restart", "--set", "time.end=0.6")["warnings"], [])
        refused = self.call("run", *case, "--restart", *overrides("time.end=0.7", "equation.flux_x=q^3"), code=2)
        self.assertRegex(refused.stderr, r'equation.flux_x was .* and is now "q\^3"')

    def test_a_changed_mesh_or_equation_is_refused_and_named(self):
        case = ["sine-wave", "--out", "o", *overrides("constants.a=1", "constants.b='2*a'", "equation.velocity=b")]
        self.call("run", *case)
        before = self.results("o")
        for setting, words in (
            ("mesh.cells=100", "mesh.cells was 256 and is now 100"),
            ("equation.diffusivity=0.1", "equation.diffusivity was 0 and is now 0.1"),
            ("constants.a=3", "constants.a was 1 and is now 3"),
            ("equation={type='burgers'}", 'equation.type was "advection" and is now "burgers"'),
            ("time.end=0.5", "already at step 1024, t = 1"),
        ):
            self.assertIn(words, self.call("run", *case, "--restart", "--set", setting, code=2).stderr)
            self.assertEqual(self.results("o"), before)
        same = overrides("constants.a=1.0", "mesh.cells=[256]", "constants.b='2 * a'")
        self.assertEqual(self.json("run", *case, "--restart", *same)["warnings"], [])
        other = overrides("scheme.limiter=minmod", "output.probes=[0.5]", "time.end=1.1")
        self.assertIn('scheme.limiter was "mc"', self.call("run", *case, "--restart", *other).stderr)
        probes = self.columns("o/history.csv")["q_probe1"]
        self.assertEqual((math.isnan(probes[0]), math.isnan(probes[-1])), (True, False))

    def test_a_mesh_file_is_known_by_its_cells(self):
        case = ["annulus", "--out", "o", "--set", "time.end=1e-3"]
        self.call("run", *case)
        text = (ROOT / "configs/meshes/annulus.msh").read_text()
        (self.folder / "moved.msh").write_text(text)
        self.call("run", *case, "--restart", "--set", "mesh.file=moved.msh")
        (self.folder / "bent.msh").write_text(text.replace("\n1 0 0\n", "\n1.0001 0 0\n"))
        done = self.call("run", *case, "--restart", "--set", "mesh.file=bent.msh", code=2)
        self.assertIn("other places", done.stderr)

    def test_damage_anywhere_is_found_and_the_checkpoint_before_is_used(self):
        self.call("run", *WAVE, "--out", "whole")
        size = (self.folder / "whole/checkpoint.h5").stat().st_size
        for place in (0, 28, 36, 300, 520, size // 2, size - 1, "cut", "gone"):
            shutil.rmtree(self.folder / "o", ignore_errors=True)
            shutil.copytree(self.folder / "whole", self.folder / "o")
            if place == "cut":
                (self.folder / "o/checkpoint.h5").write_bytes((self.folder / "whole/checkpoint.h5").read_bytes()[:-8])
            elif place == "gone":
                (self.folder / "o/checkpoint.h5").unlink()
            else:
                self.flip_bit("o/checkpoint.h5", place)
            summary = self.json("run", *WAVE, "--out", "o", "--restart")
            self.assertRegex(summary["warnings"][0], "is (damaged|missing).* goes on from o/checkpoint-previous.h5")
            self.assertLess(summary["restart_step"], summary["steps"])
            self.assert_same_results("whole", "o")
        for name in ("o/checkpoint.h5", "o/checkpoint-previous.h5"):
            self.flip_bit(name, 600)
        self.assertIn("previous.h5 is damaged", self.call("run", *WAVE, "--out", "o", "--restart", code=2).stderr)

    def test_a_signal_leaves_a_checkpoint_that_only_an_option_replaces(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            shutil.rmtree(self.folder / "o", ignore_errors=True)
            run = self.start(*LONG)
            self.wait_for("o/frames/frame_000001.vti", run)
            self.assertIn("another run is writing to o", self.call("run", *LONG, "--overwrite", code=1).stderr)
            run.send_signal(number)
            self.assertEqual(run.wait(), 128 + number)
            stopped = json.loads((self.folder / "o/summary.json").read_text())
            self.assertEqual(self.stored("o/checkpoint.h5", "clock/steps")[0], stopped["steps"])
            self.assertIn("--restart to go on with it, or --overwrite", self.call("run", *LONG, code=2).stderr)
        end = ["--set", f"time.end={math.floor(stopped['time']) + 2}"]
        self.call("run", *LONG, *end, "--out", "alone")
        shutil.copytree(self.folder / "o", self.folder / "discarded")
        self.assertNotIn("restart_step", self.json("run", "sine-wave", "--out", "discarded", "--overwrite"))
        self.call("run", *LONG, *end, "--restart")
        self.assert_same_results("alone", "o")

    def test_a_steady_march_goes_on_too(self):
        case = ["square-plate", *overrides("steady={method='march', tolerance=1e-6}", "mesh.cells=[80,80]")]
        run = self.start(*case, "--out", "o")
        self.wait_for("o/case.toml", run)
        self.wait_until_catching(run)
        run.terminate()
        self.assertEqual(run.wait(), 143)
        summary = self.json("run", *case, "--out", "o", "--restart")
        self.assertGreater(summary["restart_step"], 0)
        self.assertLessEqual(summary["steady"]["residual"], 1e-6)
        self.assertEqual(summary["steady"]["history"][0], {"step": 0, "residual": 1})
        self.assertNotIn("o/checkpoint.h5", self.files())

    def test_what_cannot_restart_says_why(self):
        (self.folder / "mine").mkdir()
        (self.folder / "mine/checkpoint.h5").write_text("mine")
        for words, cause in (
            (["sine-wave", "--restart"], "there is no out/sine-wave/checkpoint.h5"),
            (["sine-wave", "--restart", "--overwrite"], "Give one of them"),
            (["five-cells", "--restart", "--set", "steady.method=direct"], "writes no checkpoints"),
            (["sine-wave", "--out", "mine"], "fluxmarch did not write it"),
            (["sine-wave", "--set", "output.checkpoint_every=0"], "output.checkpoint_every"),
        ):
            self.assertIn(cause, self.call("run", *words, code=2).stderr)
        self.assertEqual(self.files(), ["mine/checkpoint.h5"])

    def test_a_newer_format_is_refused(self):
        self.call("run", "sine-wave", "--out", "o")
        data = (self.folder / "o/checkpoint.h5").read_bytes()
        lines = data[: data.index(b"crc32")].replace(b"format 1", b"format 2")
        header = lines + b"crc32 %08x\n" % zlib.crc32(lines + data[512:])
        (self.folder / "o/checkpoint.h5").write_bytes(header.ljust(512, b"\0") + data[512:])
        self.assertIn("has format 2", self.call("run", "sine-wave", "--out", "o", "--restart", code=2).stderr)

    def test_a_checkpoint_that_cannot_be_written_leaves_the_last_one_whole(self):
        self.call("run", *WAVE, "--out", "o", "--set", "time.end=0.5")
        before = (self.folder / "o/checkpoint.h5").read_bytes()
        for limit in (5000, 20000, 50000):

            def limit_files(limit=limit):
                resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

            done = self.call("run", *WAVE, "--out", "o", "--restart", code=1, preexec_fn=limit_files)
            self.assertRegex(done.stderr, r"^error: cannot write o/checkpoint.h5 \(File too large\)[^\n]*\n$")
            self.assertEqual((self.folder / "o/checkpoint.h5").read_bytes(), before)
            self.assertEqual([name for name in self.files() if ".part" in name], [])
