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

    def test_an_index_one_outside_an_array_and_a_missing_barrier_are_errors(self):
        done = run(*simulator(), PROGRAMS / "planted_faults", "none")
        self.assertEqual(done.returncode, 0, done.stderr)
        for fault, message in (
            ("past-the-end", r"illegal load of 8 bytes at offset 560 .* of 560 bytes\n.*Difference"),
            ("before-the-start", r"illegal load of 8 bytes at offset -8 .*\n.*Difference"),
            ("missing-barrier", r"race: .* of shared memory .*\n.*Reverse"),
        ):
            with self.subTest(fault=fault):
                done = run(*simulator(), PROGRAMS / "planted_faults", fault)
                self.assertEqual(done.returncode, 70)
                self.assertRegex(done.stderr, message)

    def test_a_step_of_upwind_reads_and_writes_each_cell_once(self):
        settings = overrides("mesh.cells=20000", "scheme.convection=upwind")
        done = run(SIMULATOR.with_name("per-step"), "--json", PROGRAM, "sine-wave", *settings)
        self.assertEqual(done.returncode, 0, done.stderr)
        counts = json.loads(done.stdout)
        self.assertEqual((counts["cells"], counts["stages"], counts["step"]["allocations"]), (20000, 1, 0))
        # A sector holds four doubles. The statistics read the field once more in 32 steps.
        for key in ("distinct_sectors_read", "distinct_sectors_written"):
            self.assertAlmostEqual(counts["cell_and_step"]["all kernels"][key], 1 / 4, delta=0.03)
