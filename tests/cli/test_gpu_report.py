"""scripts/gpu-report, with the real program on the simulator, and stand-ins for set-up and the tests."""

import os
import shutil
import subprocess

from gpu import SIMULATOR, needs_cuda
from program import PROGRAM, ROOT, ProgramTest

# The simulator has no time for the real sizes, or for a copy that measures the memory roof.
SMALL_PROGRAM = f"""
for word; do shift; case $word in *[0-9],[0-9]*) word=8;; esac; set -- "$@" "$word"; done
case $1 in
  bench) exec {PROGRAM} "$@" --help;;
  compare | run) set -- "$@" --set time.steps=1;;
esac
exec {SIMULATOR} --defect "$DEFECT" {PROGRAM} "$@"
"""


@needs_cuda
class GpuReport(ProgramTest):
    def stand_in(self, path, text):
        (self.folder / path).parent.mkdir(exist_ok=True)
        (self.folder / path).write_text(f"#!/bin/sh\n{text}\n")
        (self.folder / path).chmod(0o755)

    def report(self, defect, ctest_status):
        shutil.copytree(ROOT / "scripts", self.folder / "scripts")
        self.stand_in("scripts/setup", 'echo "Built $PWD/build/fluxmarch"')
        self.stand_in("build/fluxmarch", SMALL_PROGRAM)
        self.stand_in("bin/ctest", f"echo the tests ran; exit {ctest_status}")
        env = os.environ | {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", "DEFECT": defect}
        done = subprocess.run(
            [self.folder / "scripts/gpu-report"], env=env, capture_output=True, text=True, check=False
        )
        (file,) = (self.folder / "out").iterdir()
        self.assertIn(file.name, done.stderr)
        self.assertIn("Built ./build/fluxmarch", file.read_text())
        return done.returncode, file.read_text()

    def test_one_file_holds_the_tests_the_comparisons_and_the_benchmarks(self):
        status, text = self.report("none", 0)
        self.assertEqual(status, 0, text)
        self.assertEqual(text.count('"backend": "cuda"'), 8)
        self.assertRegex(text, r"(?s)ptxsim \(not a GPU\).*the tests ran.*bench --backend cuda.*Steps that failed: 0")

    def test_it_goes_on_after_a_test_fails(self):
        status, text = self.report("none", 8)
        self.assertEqual(status, 1)
        self.assertRegex(text, r"(?s)exit status 8.*bench --backend openmp.*Steps that failed: 1\n  ctest")

    def test_without_a_gpu_it_gives_the_reason_and_no_results(self):
        status, text = self.report("old-driver", 0)
        self.assertEqual(status, 1)
        self.assertIn("driver is too old", text)
        self.assertNotIn("the tests ran", text)
