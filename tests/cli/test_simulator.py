"""The simulator gets known answers, and fails kernels that are wrong."""

import json
import subprocess

from gpu import SIMULATOR, needs_cuda, simulator
from program import BUILD, PROGRAM, ProgramTest, overrides

PROGRAMS = BUILD / "cuda/tests"


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


@needs_cuda
class Simulator(ProgramTest):
    def test_it_gets_known_answers_and_each_of_its_checks_can_fail(self):
        done = run(SIMULATOR, PROGRAMS / "selftest")
        self.assertEqual((done.returncode, done.stdout), (0, "ptxsim: the self-test passed\n"))

    def test_an_index_one_outside_an_array_and_a_missing_barrier_or_wait_are_errors(self):
        done = run(*simulator(), PROGRAMS / "planted_faults", "none")
        self.assertEqual(done.returncode, 0, done.stderr)
        for fault, message in (
            ("past-the-end", r"illegal load of 8 bytes at offset 560 .* of 560 bytes\n.*Difference"),
            ("before-the-start", r"illegal load of 8 bytes at offset -8 .*\n.*Difference"),
            ("missing-barrier", r"race: .* of shared memory .*\n.*Reverse"),
            ("missing-wait", r"race: .*\n.*Relay"),
        ):
            with self.subTest(fault=fault):
                done = run(*simulator(), PROGRAMS / "planted_faults", fault)
                self.assertEqual(done.returncode, 70)
                self.assertRegex(done.stderr, message)

    def test_compare_leads_with_the_speed_over_the_fastest_cpu_run(self):
        words = ["compare", "sine-wave", *overrides("time.steps=2")]
        runs = {run["backend"]: run for run in self.json(*words, wrapper=simulator())["runs"]}
        fastest = max(runs[name]["cell_updates_per_second"] for name in ("serial", "openmp"))
        for run in runs.values():
            self.assertAlmostEqual(run["speed_up_over_cpu"] * fastest / run["cell_updates_per_second"], 1)
        text = self.call(*words, wrapper=simulator()).stdout
        self.assertLess(text.index("times the speed of the fastest CPU run"), text.index("back end"))
        (_, alone) = self.json(*words, "--backend", "cuda", wrapper=simulator())["runs"]
        self.assertIsNone(alone["speed_up_over_cpu"])

    def test_a_step_of_upwind_reads_and_writes_each_cell_once(self):
        settings = overrides("mesh.cells=20000", "scheme.convection=upwind")
        done = run(SIMULATOR.with_name("per-step"), "--json", PROGRAM, "sine-wave", "--no-fuse", *settings)
        self.assertEqual(done.returncode, 0, done.stderr)
        counts = json.loads(done.stdout)
        self.assertEqual((counts["cells"], counts["stages"], counts["step"]["allocations"]), (20000, 1, 0))
        # A sector holds four doubles. The statistics read the field once more in 32 steps.
        for key in ("distinct_sectors_read", "distinct_sectors_written"):
            self.assertAlmostEqual(counts["cell_and_step"]["all kernels"][key], 1 / 4, delta=0.03)
