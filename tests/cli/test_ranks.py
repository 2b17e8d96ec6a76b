"""Runs on several ranks."""

import itertools
import json
import math
import os
import re
import shutil
import signal
import sys

import numpy as np
from frames import frames_in
from launcher import RANK, RanksTest, launcher, rank_processes
from program import BUILD, MEASURE, ROOT, overrides

COUNTER = BUILD / "tests/libcount_mpi.so"


class Ranks(RanksTest):
    def test_every_shipped_transient_case_agrees_with_one_rank(self):
        cases = [path.stem for path in sorted((ROOT / "configs").glob("*.toml")) if "[steady]" not in path.read_text()]
        self.assertGreater(len(cases), 20)
        for case, ranks in zip(cases, itertools.cycle((2, 3, 4))):
            with self.subTest(case=case, ranks=ranks):
                words = [case, "--set", "output.formats=['csv']"]
                alone = self.json("run", *words, "--out", "1")
                summary = self.summary(ranks, *words, "--out", "n")
                self.assertEqual((summary["ranks"], summary["steps"]), (ranks, alone["steps"]))
                self.assertEqual(summary["warnings"], alone["warnings"])
                self.assertEqual(summary["limiting_cell"], alone["limiting_cell"])
                self.assert_close_fields("1", "n")

    def test_a_checkpoint_of_three_ranks_restarts_on_two_and_on_one(self):
        for case, *settings in (
            ("burgers-2d", "mesh.cells=[131,157]"),
            ("four-quadrants", "mesh.cells=[31,37]"),
            ("gaussian-3d", "mesh.cells=[7,11,13]", "boundary={default={type='outflow'}}"),
            ("cone-triangles",),
        ):
            words = [case, *overrides("time.end=0.2", "output.every=0.1", *settings)]
            alone = self.json("run", *words, "--out", "alone")
            self.summary(3, *words, "--out", "three", "--set", "time.end=0.1")
            for ranks in (2, 1):
                shutil.rmtree(self.folder / "o", ignore_errors=True)
                shutil.copytree(self.folder / "three", self.folder / "o")
                self.assertEqual(self.summary(ranks, *words, "--out", "o", "--restart")["steps"], alone["steps"])
                self.assert_close_fields("alone", "o")
                self.assertEqual([time for time, _ in frames_in(self.folder / "o")], [0, 0.1, 0.2])

    def test_lines_fluxes_and_extras_agree_with_one_rank_and_frames_in_pieces_are_data(self):
        settings = ["mesh.cells=[24,20]", "time.end=0.1", "region.a={where='x < 0', source=1}"]
        settings += ["output={extras=['velocity', 'region'], lines={a={from=[-1, -1], to=[1, 0.9]}}}"]
        for mesh in ("mesh.elements=triangles", "mesh.faces_x=2*s - 1", "mesh.elements=boxes"):
            words = ["rotating-cone", *overrides(*settings, mesh)]
            self.call("run", *words, "--out", "1")
            self.summary(3, *words, "--out", "n")
            for file in ("line-a.csv", "history.csv"):
                for name, column in self.columns(f"1/{file}").items():
                    np.testing.assert_allclose(self.columns(f"n/{file}")[name], column, 1e-8, 1e-10, err_msg=name)
            frames = "data.u={file='n/solution.pvd', column='velocity', component=0}"
            read = overrides(
                frames, "exact.q=0", "initial.q=abs(u + omega*y)", "scheme.quadrature=midpoint", "region={}"
            )
            self.assertLess(self.json("run", *words, *read, "--set", "output={}")["fields"]["q"]["linf"], 1e-12)

    def test_each_rank_takes_its_own_rows_of_a_file(self):
        for case in ("burgers-2d", "four-quadrants", "cone-triangles"):
            self.call("run", case, "--out", "first", "--set", "time.end=0.02")
            words = [case, *overrides("initial.file=first/final.csv", "time.steps=9")]
            self.call("run", *words, "--out", "1")
            self.summary(4, *words, "--out", "4")
            self.assert_close_fields("1", "4")

    def test_rows_of_a_file_reach_the_halo_across_periodic_sides(self):
        for case, cells, count in (
            ("sine-wave", "4", 4),
            ("gaussian-3d", "[2,3,4]", 24),
            ("burgers-2d", "[6,400]", 2400),
        ):
            (self.folder / "q.csv").write_text("q\n" + "".join(f"{math.sin(cell * cell)}\n" for cell in range(count)))
            settings = [f"mesh.cells={cells}", "scheme.convection=weno5", "boundary={default={type='periodic'}}"]
            words = [case, *overrides(*settings, "initial.file=q.csv", "time={steps=2}", "output={formats='csv'}")]
            self.call("run", *words, "--out", "1", "--verify")
            self.summary(4, *words, "--out", "n")
            self.assert_close_fields("1", "n")

    def test_a_bad_row_of_another_rank_is_refused_once(self):
        words = ["run", "sine-wave", *overrides("mesh.cells=40", "initial.file=q.csv"), "--precision", "single"]
        for last, cause in (("lost", "q.csv:41: q is"), ("", "has 39 rows"), ("1e39", "beyond single precision")):
            (self.folder / "q.csv").write_text("q\n" + "1\n" * 39 + last)
            self.assertIn(cause, self.only_error(self.launch(3, *words, code=2)))
            self.assertEqual(self.files(), ["q.csv"])

    def test_a_rank_holds_only_its_own_rows_of_a_file(self):
        cells = 4_000_000
        (self.folder / "q.csv").write_text("q\n" + "0.123456789\n" * cells)
        words = ["run", "burgers-2d", *overrides("mesh.cells=[2000,2000]", "time={steps=1}", "output={formats=[]}")]

        def peak_bytes(setting):
            done = self.launch(4, *words, "--set", setting, wrapper=MEASURE)
            return 1024 * max(map(int, re.findall(r"peak (\d+)", done.stdout)))

        # A quarter of the rows, and as much again on their way to the device, take 4 bytes for each cell of the box.
        self.assertLess(peak_bytes("initial.file=q.csv") - peak_bytes("initial.q=1"), 6 * cells)

    def test_vtk_and_h5py_find_the_whole_field_in_the_pieces(self):
        for case, extension, *settings in (
            ("sine-wave", "pvti", "mesh.cells=11"),
            ("rotating-cone", "pvti", "mesh.cells=[13,11]"),
            ("gaussian-3d", "pvti", "mesh.cells=[5,7,9]"),
            ("rotating-cone", "pvtu", "mesh.cells=[13,11]", "mesh.faces_x=s^2"),
        ):
            self.summary(4, case, "--out", "o:1", *overrides("time.end=0.1", *settings))
            self.assertIn(f"o:1/frames/frame_000001.{extension}", self.files())
            self.assertEqual(len([name for name in self.files() if "frames/" in name]), 10)
            table = self.columns("o:1/final.csv")
            self.assertEqual(list(self.stored("o:1/checkpoint.h5", "state/q").flat), table["q"])
            *_, (_, grid) = frames_in(self.folder / "o:1")
            found = {}
            for cell in range(grid.GetNumberOfCells()):
                bounds = grid.GetCell(cell).GetBounds()
                centre = tuple(round((bounds[2 * axis] + bounds[2 * axis + 1]) / 2, 9) for axis in range(3))
                found[centre] = grid.GetCellData().GetArray("q").GetValue(cell)
            rows = zip(*(table[name] for name in "xyzq"), strict=True)
            self.assertEqual(found, {(round(x, 9), round(y, 9), round(z, 9)): q for x, y, z, q in rows})

    def test_the_pieces_of_a_frame_are_told_from_the_users(self):
        words = ["run", "sine-wave", "--out", "o"]
        self.launch(3, *words, "--set", "output.every=0.25")
        piece = self.folder / "o/frames/frame_000003_0002.vti"
        piece.write_bytes(edited := piece.read_bytes().replace(b'Name="q"', b'Name="T"'))
        self.assertIn("o/frames/frame_000003_0002.vti", self.only_error(self.launch(2, *words, code=2)))
        self.call(*words)
        frames = [name for name in self.files() if "frames/" in name]
        self.assertEqual(frames, [f"o/frames/frame_00000{end}.vti" for end in ("0", "1", "3_0002")])
        self.assertEqual(piece.read_bytes(), edited)

    def test_no_rank_ends_for_a_closed_pipe(self):
        close_pipes = "import os,sys,signal; signal.signal(13, signal.SIG_DFL); r, w = os.pipe(); os.close(r);"
        wrapper = (
            sys.executable,
            "-c",
            close_pipes + "os.dup2(w, 1); os.dup2(w, 2); os.execv(sys.argv[1], sys.argv[1:])",
        )
        self.launch(2, "run", "sine-wave", "--out", "o", "--tolerance", "1", wrapper=wrapper)
        self.assertEqual(len(json.loads((self.folder / "o/summary.json").read_text())["warnings"]), 1)

    def test_many_probes_are_those_of_one_rank(self):
        probes = [(probe * 37 % 100 + 0.5) / 100 for probe in range(1000)]
        words = ["sine-wave", *overrides(f"output={{probes={probes}, every=0.002, formats='csv'}}")]
        self.call("run", *words, "--out", "1")
        self.summary(2, *words, "--out", "n", "--set", "time.end=0.8")
        self.summary(3, *words, "--out", "n", "--restart")
        alone, found = self.columns("1/history.csv"), self.columns("n/history.csv")
        for name in (f"q_probe{probe}" for probe in range(1, 1001)):
            self.assertLess(max(abs(a - b) for a, b in zip(alone[name], found[name], strict=True)), 1e-12)

    def test_the_pictures_are_those_of_one_rank(self):
        for case in ("sod", "gaussian-3d", "cone-triangles"):
            self.call("run", case, "--out", "1", "--set", "time.end=0.05")
            self.summary(3, case, "--out", "3", "--set", "time.end=0.05")
            alone, found = self.results("1"), self.results("3")
            # Sums over the ranks differ by round-off.
            pictures = [name for name in alone if name.endswith(".svg") and not re.search("total|flux", name)]
            self.assertGreater(len(pictures), 1)
            self.assertEqual([name for name in pictures if found[name] != alone[name]], [])

    def events(self, case, steps, *settings):
        """Of rank 0."""
        tools = f"LD_PRELOAD={COUNTER} KOKKOS_PROFILE_LIBRARY={BUILD}/tests/libcount_events.so"
        wrapper = ["sh", "-c", f'[ "{RANK}" = 0 ] && export {tools}; exec "$0" "$@"']
        words = overrides(f"time={{steps={steps}}}", "output={formats=['csv'], probes=[[0.1, 0.2]]}", *settings)
        lines = self.launch(2, "run", case, *words, wrapper=wrapper).stderr.splitlines()
        return [line.split()[-1] for line in lines if line.startswith("event ")]

    def test_a_step_makes_one_reduction_at_most(self):
        for case, settings, reductions in (
            ("burgers-2d", ["mesh.cells=[40,40]"], 64),
            ("four-quadrants", [], 64),
            ("cone-triangles", [], 64),
            # A short run that writes history.csv takes statistics for each row.
            ("rotating-cone", [], 64),
            ("rotating-cone", ["output.formats=[]"], 2),
        ):
            few, many = (self.events(case, steps, *settings).count("collective") for steps in (32, 96))
            self.assertEqual(many - few, reductions, case)

    def test_cells_are_swept_while_the_halo_travels(self):
        for case, work, *settings in (
            # A source of t keeps its stages apart.
            ("four-quadrants", "sweep", "equation.source=[0,0,0,'t']"),
            ("cone-triangles", "gather"),
            ("rotating-cone", "slabs", "output.formats=[]"),
        ):
            self.assertGreater(" ".join(self.events(case, 30, *settings)).count(f"send {work} wait"), 10, case)

    def test_mpi_starts_only_under_a_launcher(self):
        self.assertIn("init", self.events("burgers-2d", 1))
        env = {"LD_PRELOAD": str(COUNTER), "SLURM_NTASKS": "4"}
        self.assertNotIn("event", self.call("run", "sine-wave", env=env).stderr)
        info = self.call("info", env=env)
        self.assertRegex(info.stdout, "with .*MPI")
        self.assertNotIn("event", info.stderr)

    def test_what_needs_one_rank_says_so_once(self):
        for words, cause in (
            (["run", "five-cells"], "a steady case runs on one rank only"),
            (["run", "sine-wave", "--verify"], "--verify runs on one rank only"),
            (["run", "sine-wave", "--backend", "reference"], "the reference solver runs on one rank only"),
            (["compare", "sine-wave"], "compare runs on one rank only"),
            (["run", "sine-wave", "--set", "mesh.cells=2"], "cannot be cut into 3 blocks"),
            (["run", "sine-wave", "--set", "mesh.cells=1e14"], "of memory"),
            (["run", "sine-wav"], 'Did you mean "sine-wave"'),
        ):
            self.assertIn(cause, self.only_error(self.launch(3, *words, code=2)))

    def test_a_fault_on_one_rank_ends_all_with_one_message(self):
        source = ["--set", "equation.source=sqrt(1.4 - x - t)"]
        expected = self.call("run", "sine-wave", *source, code=2).stderr.strip()
        self.assertEqual(self.only_error(self.launch(3, "run", "sine-wave", *source, code=2)), expected)
        unstable = overrides("time.cfl=3", "initial.q=x > 0.8")
        expected = self.call("run", "sine-wave", *unstable, code=3).stderr.splitlines()[-1]
        self.assertEqual(self.only_error(self.launch(3, "run", "sine-wave", *unstable, code=3)), expected)

        (self.folder / "o/frames/frame_000001_0002.vti.part/x").mkdir(parents=True)
        done = self.launch(3, "run", "sine-wave", "--out", "o", code=1)
        self.assertIn("cannot write o/frames/frame_000001_0002.vti", self.only_error(done))

        # The other ranks are not told of this one, and wait.
        (self.folder / "here").mkdir()
        (self.folder / "here/case.toml").write_text(self.call("cases", "sine-wave").stdout)
        wrapper = ["sh", "-c", f'[ "{RANK}" -lt 2 ] && cd here; exec "$0" "$@"']
        self.assertIn("cannot open it", self.only_error(self.launch(4, "run", "case.toml", code=2, wrapper=wrapper)))

    def test_a_signal_to_any_rank_stops_all_with_a_checkpoint(self):
        words = ["sine-wave", *overrides("time.end=1e5", "output.every=1")]
        run = self.start(*words, "--out", "o", launcher=launcher(3))
        self.wait_for("o/frames/frame_000001.pvti", run)
        os.kill(rank_processes(run.pid)[-1], signal.SIGTERM)
        self.assertEqual(run.wait(), 143)
        end = ["--set", f"time.end={int(self.stored('o/checkpoint.h5', 'clock/time')[0]) + 2}"]
        self.summary(2, *words, *end, "--out", "o", "--restart")
        self.call("run", *words, *end, "--out", "alone")
        self.assert_close_fields("alone", "o")
