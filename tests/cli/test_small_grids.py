"""A GPU takes a small grid through many steps for each call that the host makes."""

import json

from gpu import needs_cuda, simulator
from program import ProgramTest, overrides

STEPS = 4800
TRIANGLES = ("mesh.cells=[4,4]", "mesh.elements=triangles")
ADVECTION = ("equation.velocity=[1,0.5]", "scheme.convection=upwind")


@needs_cuda
class SmallGrids(ProgramTest):
    def march(self, case, settings, steps, *options):
        """The simulator's totals, and the files of the run."""
        counts = self.folder / "counts.json"
        words = overrides(*settings, f"time={{steps={steps}}}", "output={formats=['csv']}")
        wrapper = simulator("--no-races", "--json", counts)
        self.call("run", case, "--backend", "cuda", "--out", "o", *words, *options, wrapper=wrapper)
        files = [(self.folder / "o" / name).read_text() for name in ("final.csv", "history.csv")]
        return json.loads(counts.read_text())["run"], files

    def test_a_long_run_starts_work_and_waits_once_in_many_steps(self):
        for case, settings in (
            ("sine-wave", ("mesh.cells=[8,8]", *ADVECTION)),
            ("sine-wave", (*TRIANGLES, *ADVECTION)),
            ("burgers-2d", (*TRIANGLES, "scheme.convection=upwind")),
        ):
            with self.subTest(case=case, settings=settings):
                run, (_, history) = self.march(case, settings, STEPS, "--fuse")
                self.assertLess(run["launches"] - run["jobs_of_graphs"] + run["graph_launches"], 0.25 * STEPS)
                self.assertLess(run["waits"], 0.1 * STEPS)
                steps = [int(row.split(",")[0]) for row in history.splitlines()[1:]]
                self.assertEqual(steps, list(range(0, STEPS + 1, 32)))

    def test_graphs_change_no_bit(self):
        for case, settings in (("isentropic-vortex", TRIANGLES), ("reversing-swirl", TRIANGLES)):
            with self.subTest(case=case):
                plain, expected = self.march(case, settings, 640, "--no-fuse")
                self.assertEqual(plain["graph_launches"], 0)
                for options in (["--fuse"], []):
                    run, files = self.march(case, settings, 640, *options)
                    self.assertGreater(run["graph_launches"], 0)
                    self.assertEqual(files, expected)

    def test_a_step_that_is_known_to_be_unstable_keeps_every_row(self):
        words = overrides("mesh.cells=16", "scheme.convection=upwind", f"time={{cfl=1.5, steps={STEPS}}}")
        self.call("run", "sine-wave", "--backend", "cuda", "--out", "o", *words, wrapper=simulator(), code=3)
        steps = [int(row.split(",")[0]) for row in (self.folder / "o/history.csv").read_text().splitlines()[1:]]
        self.assertEqual(steps, list(range(len(steps))))
        self.assertGreater(len(steps), 10)
