"""Which GPUs the real CUDA module takes, and each reason to pass one over, on the simulator."""

import re

from gpu import needs_cuda, simulator
from program import ProgramTest, overrides

CASE = ["sine-wave", *overrides("time.steps=3")]


@needs_cuda
class Fallback(ProgramTest):
    def check_falls_back(self, machine, reason, *options, env=None):
        how = {"wrapper": simulator(*machine) if machine else [], "env": env}
        summary = self.json("run", *CASE, *options, **how)
        self.assertEqual((summary["status"], summary["backend"]), ("done", "openmp"))
        self.assertIn(reason, summary["fallback_reason"])
        self.assertIn(reason, self.call("run", *CASE, *options, **how).stdout)
        self.assertIn(reason, self.call("run", *CASE, "--backend", "cuda", *options, **how, code=2).stderr)
        self.assertIn(reason, self.json("compare", *CASE, *options, **how)["skipped"][0]["reason"])

    def built_capability(self):
        info = self.call("info", wrapper=simulator("--capability", "35")).stdout
        return int(re.search(r"build is for sm_(\d+)", info)[1])

    def test_a_machine_without_a_usable_gpu_runs_on_the_cpu(self):
        later = self.built_capability() + 10
        for machine, reason in (
            (["--defect", "no-driver"], "no NVIDIA driver"),
            (["--defect", "old-driver"], "supports CUDA 10.2"),
            (["--devices", "0"], "finds no device"),
            (["--capability", "35"], "ptxsim (not a GPU) has the architecture sm_35"),
            (["--capability", str(later), "--defect", "no-jit"], f"cannot compile it for this GPU's sm_{later}"),
        ):
            for precision in ("double", "single"):
                self.check_falls_back(machine, reason, "--precision", precision)
            self.assertIn(reason, self.call("info", wrapper=simulator(*machine)).stdout)

    def test_a_gpu_that_is_full_or_busy_or_not_there_is_passed_over(self):
        large = overrides("mesh.cells=1000000")
        self.check_falls_back(["--memory", "8"], "of device memory, and ptxsim (not a GPU) has", *large)
        self.check_falls_back(["--defect", "busy"], "the GPU cannot be used")
        self.check_falls_back(["--devices", "3"], "there is no device 3", "--device", "3")

    def test_with_every_gpu_hidden_the_real_runtime_gives_a_reason(self):
        self.check_falls_back([], "NVIDIA driver", env={"CUDA_VISIBLE_DEVICES": "-1"})

    def test_a_build_runs_on_every_later_gpu(self):
        # The mesh is sorted by Thrust, which picks its code by the GPU, and Burgers' equation takes a reduction.
        case = ["burgers-mixed", *overrides("time.steps=2", "equation.source=1")]
        built = self.built_capability()
        for capability in (built + 1, built + 10, built + 50):
            summary = self.json("run", *case, "--verify", wrapper=simulator("--capability", str(capability)))
            self.assertEqual((summary["backend"], summary["warnings"]), ("cuda", []))
