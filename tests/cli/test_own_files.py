"""No command removes or replaces a file that the user made or edited."""

import os
import shutil
import zlib

import h5py
from checkpoints import CheckpointTest
from frames import frames_in
from program import ROOT, overrides

RUN = ["run", "sine-wave", "--out", "o"]
STUDY = ["converge", "sine-wave", "--out", "o", "--levels", "2"]


class OwnFiles(CheckpointTest):
    def contents(self):
        return {name: (self.folder / name).read_bytes() for name in self.files()}

    def edit(self, name, old=b"0", new=b"7"):
        """Changes one letter, and so keeps the size."""
        path = self.folder / name
        head, found, tail = path.read_bytes().rpartition(old)
        self.assertTrue(found)
        path.write_bytes(head + new + tail)
        return head + new + tail

    def assert_refused(self, words, name):
        before = self.contents()
        self.assertRegex(self.call(*words, code=2).stderr, f"would replace {name}, .*Move or remove .*--out")
        self.assertEqual(self.contents(), before)

    def assert_holds(self, files):
        self.assertEqual({name: (self.folder / name).read_bytes() for name in files}, files)

    def test_the_record_has_the_size_and_checksum_of_every_result(self):
        self.call(*RUN, "--set", "output.every=0.5")
        lines = (self.folder / "o/.fluxmarch-run").read_text().splitlines()[1:]
        record = {f"o/{name}": (int(size), int(crc)) for size, crc, _, name in map(str.split, lines)}
        for name, data in self.contents().items():
            if not name.endswith(".h5"):
                self.assertEqual(record[name], (len(data), zlib.crc32(data)), name)

    def test_a_file_that_no_run_wrote_is_refused(self):
        self.call("run", "sine-wave", "--out", "other")
        for name in ("final.csv", "history.csv", "solution.pvd"):
            (self.folder / "o").mkdir()
            shutil.copy(self.folder / "other" / name, self.folder / "o" / name)
            self.assert_refused(RUN, f"o/{name}")
            self.assert_refused([*RUN, "--overwrite"], f"o/{name}")
            shutil.rmtree(self.folder / "o")
        (self.folder / "o").mkdir()
        for words, name in (
            (RUN, "summary.json"),
            (STUDY, "converge.csv"),
            (["compare", *RUN[1:]], "compare.json"),
            (["stability", *RUN[1:], "--map"], "stability-map.csv"),
            (["bench", "--out", "o"], "bench.csv"),
        ):
            (self.folder / "o" / name).write_text("mine")
            self.assert_refused(words, f"o/{name}")

    def test_an_edited_result_is_refused_or_left(self):
        for words, name in (
            *((RUN, name) for name in ("final.csv", "history.csv", "summary.json")),
            ([*RUN, "--restart"], "solution.pvd"),
            (STUDY, "converge.json"),
        ):
            shutil.rmtree(self.folder / "o", ignore_errors=True)
            self.call(*RUN)
            self.call(*STUDY)
            mine = {f"o/{name}": self.edit(f"o/{name}")}
            self.assert_refused(words, f"o/{name}")
            if name != "summary.json":
                self.call(*RUN, "--set", "output.formats=[]")
                self.assert_holds(mine)

    def test_a_large_file_is_known_in_a_copy_and_after_an_edit(self):
        large = [*RUN, *overrides("mesh.cells=20000", "time={steps=1}")]
        self.call(*large)
        os.utime(self.folder / "o/final.csv", (1, 1))
        self.call(*large)
        self.edit("o/final.csv")
        self.assert_refused(large, "o/final.csv")

    def test_copies_and_edited_pictures_stay(self):
        for words, command, plot in ((RUN, "run", "q"), (STUDY, "converge", "width")):
            self.call(*words)
            shutil.copy(self.folder / f"o/plots/{command}-{plot}.svg", self.folder / f"o/plots/{command}-mine.svg")
            self.edit(f"o/plots/{command}-{plot}.svg")
            mine = {name: data for name, data in self.contents().items() if name.endswith((f"-{plot}.svg", "mine.svg"))}
            for _ in range(2):
                self.assertIn(f"the new one is o/plots/{command}-{plot}-2.svg", self.call(*words).stderr)
                self.assert_holds(mine)
        shutil.copy(self.folder / "o/frames/frame_000001.vti", self.folder / "o/frames/frame_000099.vti")
        mine = {name: self.edit(name) for name in ("o/report.html", "o/report-run.html", "o/frames/frame_000099.vti")}
        self.assertIn("o/report-run-2.html", self.call(*RUN).stdout)
        self.call(*STUDY)
        self.assert_holds(mine)

    def test_an_edited_frame_stays_and_the_new_one_is_listed_under_another_name(self):
        self.call(*RUN)
        mine = {"o/frames/frame_000001.vti": self.edit("o/frames/frame_000001.vti")}
        self.assertIn("o/frames/frame_000001-2.vti", self.call(*RUN, "--set", "time.end=0.5").stderr)
        self.call(*RUN, "--restart")
        times = [grid.GetFieldData().GetArray("TimeValue").GetValue(0) for _, grid in frames_in(self.folder / "o")]
        self.assertEqual(times, [0, 0.5, 1])
        self.call(*RUN, "--set", "output.formats=csv")
        self.assertEqual([name for name in self.files() if "frames/" in name], list(mine))
        self.assert_holds(mine)

    def test_an_edited_case_runs_in_its_folder_and_stays(self):
        self.call(*RUN)
        mine = {"o/case.toml": self.edit("o/case.toml", b"cells = 256", b"cells = 32  # coarser")}
        for _ in range(2):
            summary = self.json("run", "o/case.toml", "--out", "o", "--set", "time.end=0.5")
            self.assertEqual((summary["cells"], summary["warnings"]), (32, []))
        self.call("run", "o/case-as-run.toml", "--out", "again")
        self.assertEqual(self.columns("again/final.csv"), self.columns("o/final.csv"))
        self.assertIn("o/case.toml has been edited", self.call(*RUN).stderr)
        self.call(*RUN, "--set", "output.formats=[]")
        self.assert_holds(mine)

    def test_an_edited_checkpoint_is_refused(self):
        self.call(*RUN)
        with h5py.File(self.folder / "o/checkpoint.h5", "r+") as file:
            file["state/q"][0] = 5
        self.assertIn("has been edited", self.call(*RUN, code=2).stderr)
        self.assertEqual(self.stored("o/checkpoint.h5", "state/q")[0], 5)

    def test_a_file_that_comes_in_mid_run_stays(self):
        run = self.start(*RUN[1:], *overrides("time.end=1e5", "output.every=1"))
        self.wait_for("o/frames/frame_000001.vti", run)
        (self.folder / "o/final.csv").write_text("mine")
        run.terminate()
        self.assertIn("the new one is o/final-2.csv", run.stderr.read())
        self.assert_holds({"o/final.csv": b"mine"})
        self.assertEqual(len(self.columns("o/final-2.csv")["q"]), 256)

    def test_a_killed_run_leaves_nothing_that_passes_for_the_users(self):
        self.call("run", "sine-wave", "--out", "clean")
        for frame in (1, 30, 150, 400):
            run = self.start(*RUN[1:], *overrides("time.end=500", "output.every=0.01"))
            self.wait_for(f"o/frames/frame_{frame + 1:06}.vti", run)
            run.kill()
            run.wait()
            self.assertEqual(self.json(*RUN)["warnings"], [])
            self.assert_same_results("clean", "o")

    def lay_out_unrecorded_folder(self):
        """A run and a study by a release that kept no record."""
        shutil.rmtree(self.folder / "o", ignore_errors=True)
        shutil.copytree(ROOT / "tests/folders/unrecorded", self.folder / "o")
        for name in self.files():
            os.utime(self.folder / name, (1e9, 1e9))

    def test_a_folder_without_a_record_goes_on_or_starts_anew(self):
        self.call("run", "sine-wave", "--out", "clean")
        self.lay_out_unrecorded_folder()
        names = self.files()
        self.assertEqual(self.json(*STUDY)["warnings"], [])
        summary = self.json("run", "o/case.toml", "--out", "o", "--restart", "--set", "time.end=0.5")
        self.assertEqual((summary["restart_step"], summary["warnings"]), (4, []))
        new = {"o/checkpoint-previous.h5", "o/frames/frame_000003.vti", "o/frames/frame_000004.vti"}
        new |= {f"o/plots/{name}.svg" for name in ("run-own-step", "converge-updates", "converge-time")}
        self.assertEqual(set(self.files()) ^ set(names), new | {"o/report-run.html", "o/report-converge.html"})
        self.lay_out_unrecorded_folder()
        self.assertEqual(self.json(*RUN)["warnings"], [])
        found = {name: data for name, data in self.results("o").items() if "converge" not in name}
        self.assertEqual(found, self.results("clean"))

    def test_a_record_that_an_older_fluxmarch_has_outdated_is_passed_over(self):
        self.call(*RUN)
        record = (self.folder / "o/.fluxmarch-run").read_bytes()
        self.lay_out_unrecorded_folder()
        (self.folder / "o/.fluxmarch-run").write_bytes(record)
        os.utime(self.folder / "o/.fluxmarch-run", (9e8, 9e8))
        self.assertEqual(self.json(*RUN)["warnings"], [])

    def test_a_folder_without_a_record_keeps_what_the_user_did(self):
        self.lay_out_unrecorded_folder()
        shutil.copy2(self.folder / "o/plots/run-q.svg", self.folder / "o/plots/run-q-mine.svg")
        self.edit("o/plots/run-step.svg")
        self.edit("o/case.toml", b"cells = 16", b"cells = 32")
        mine = {
            name: self.contents()[name] for name in ("o/plots/run-q-mine.svg", "o/plots/run-step.svg", "o/case.toml")
        }
        self.assertEqual(self.json("run", "o/case.toml", "--out", "o")["cells"], 32)
        self.assert_holds(mine)
        for words, name in ((RUN, "o/final.csv"), (STUDY, "o/converge.csv")):
            self.lay_out_unrecorded_folder()
            self.edit(name)
            self.assert_refused(words, name)
