"""Each reason for which a GPU cannot be used, against the real CUDA module and a mock of its runtime."""

import re
import unittest

from program import BUILD, ProgramTest

MOCK = BUILD / "tests/libmock_cuda.so"


def gpu(fault, capability=""):
    return {"LD_PRELOAD": str(MOCK), "MOCK_GPU": fault, "MOCK_CAPABILITY": capability}


class Fallback(ProgramTest):
    @classmethod
    def setUpClass(cls):
        if not (MOCK.exists() and (BUILD / "backends/cuda-double.so").exists()):
            raise unittest.SkipTest("the CUDA back end is not built")

    def check_falls_back(self, env, reason, *options):
        summary = self.json("run", "sine-wave", *options, env=env)
        self.assertEqual((summary["status"], summary["backend"]), ("done", "openmp"))
        self.assertIn(reason, summary["fallback_reason"])
        self.assertIn(reason, self.call("run", "sine-wave", *options, env=env).stdout)
        self.assertIn(reason, self.call("run", "sine-wave", "--backend", "cuda", *options, env=env, code=2).stderr)
        self.assertIn(reason, self.json("compare", "sine-wave", *options, env=env)["skipped"][0]["reason"])

    def built_capability(self):
        return re.search(r"build is for sm_(\d+)", self.call("info", env=gpu("other-architecture")).stdout)[1]

    def test_a_machine_without_a_usable_gpu_runs_on_the_cpu(self):
        for fault, reason in (
            ("no-driver", "no NVIDIA driver"),
            ("old-driver", "supports CUDA 10.2"),
            ("no-device", "finds no device"),
            ("other-architecture", "Mock GPU has the architecture sm_35"),
        ):
            for precision in ("double", "single"):
                self.check_falls_back(gpu(fault), reason, "--precision", precision)
            self.assertIn(reason, self.call("info", env=gpu(fault)).stdout)

    def test_a_gpu_that_is_full_or_busy_or_not_there_is_passed_over(self):
        capability = self.built_capability()
        self.check_falls_back(gpu("full", capability), "of device memory, and Mock GPU has 1 kB free")
        self.check_falls_back(gpu("busy", capability), "the GPU cannot be used")
        self.check_falls_back(gpu("full", capability), "there is no device 3", "--device", "3")

    def test_with_every_gpu_hidden_the_real_runtime_gives_a_reason(self):
        self.check_falls_back({"CUDA_VISIBLE_DEVICES": "-1"}, "NVIDIA driver")
