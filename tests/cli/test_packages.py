"""The packages, each with the checkout out of reach. scripts/test-packages runs this."""

import ctypes
import json
import os
import platform
import re
import unittest

from installed import InstalledTest
from program import BUILD, ROOT


def has_driver():
    try:
        ctypes.CDLL("libcuda.so.1")
    except OSError:
        return False
    return True


class Packages(InstalledTest):
    def bring_the_packages(self):
        (self.folder / "build").symlink_to(BUILD)

    def unpack_tarball(self):
        self.bring_the_packages()
        self.follow_the_manual("tarball")
        (unpacked,) = self.folder.glob("fluxmarch-*")
        unpacked.rename(self.folder / "any place")
        return "any place/bin/fluxmarch"

    def test_the_deb(self):
        (deb,) = BUILD.glob("package/*.deb")
        self.bring_the_packages()
        # A test leaves the machine as it is, so apt only says what it would do.
        sudo = {"BASH_FUNC_sudo%%": '() { "$@" --simulate --reinstall; }'}
        self.assertIn("Inst fluxmarch", self.follow_the_manual("deb", env={**os.environ, **sudo}))
        depends = self.output("dpkg-deb", "--field", deb, "Depends")
        self.assertIn("libhdf5", depends)
        self.assertNotRegex(depends, "cuda|nvidia")
        self.output("dpkg-deb", "--extract", deb, "root")
        self.assert_runs_a_shipped_case("root/usr/bin/fluxmarch")

    def test_the_tarball(self):
        self.assert_runs_a_shipped_case(self.unpack_tarball())

    def cuda_of(self, *command):
        backends = json.loads(self.output(*command, "info", "--json"))["backends"]
        return next(backend for backend in backends if backend["name"] == "cuda")

    def unpack_deb_with_cuda(self):
        if not (BUILD / "backends/cuda-double.so").exists():
            self.skipTest("scripts/setup has built no CUDA back end, so a package need have none")
        self.output("dpkg-deb", "--extract", next(BUILD.glob("package/*.deb")), "root")
        return self.folder / "root/usr/bin/fluxmarch"

    def test_a_machine_without_cuda_runs_on_the_cpu_and_is_told_what_is_missing(self):
        program = self.unpack_deb_with_cuda()
        # The module is made to ask for a runtime that no machine has.
        for module in self.folder.rglob("cuda-*.so"):
            module.write_bytes(re.sub(rb"libcudart\.so\.\d\d", b"libcudart.so.99", module.read_bytes()))
        cuda = self.cuda_of(program)
        self.assertTrue(cuda["built"])
        self.assertIn("the runtime of CUDA 99", cuda["reason"])
        self.assertEqual("no NVIDIA driver" in cuda["reason"], not has_driver())
        summary = json.loads(self.output(program, "run", "sod", "--verify", "--json"))
        self.assertEqual((summary["backend"], summary["fallback_reason"]), ("openmp", cuda["reason"]))
        # Any library of the driver's name stands for one.
        self.output("c++", "-shared", "-x", "c++", "/dev/null", "-o", "libcuda.so.1")
        with_driver = self.cuda_of("env", f"LD_LIBRARY_PATH={self.folder}", program)
        self.assertRegex(with_driver["reason"], "^the runtime of CUDA 99.* was not found; .*libcudart.so.99")
        summary = json.loads(self.output("env", f"LD_LIBRARY_PATH={self.folder}", program, "run", "sod", "--json"))
        self.assertEqual(summary["warnings"], [f"running on the CPU, since {with_driver['reason']}"])

    def test_the_cuda_modules_run_on_a_later_gpu(self):
        program = self.unpack_deb_with_cuda()
        if not (BUILD / "tests/ptxsim/libptxsim.so").exists():
            self.skipTest("the simulator is not built")
        simulated = [ROOT / "tests/ptxsim/run", "--strict", "--capability", "120", program]
        for precision in ("double", "single"):
            options = ["--set", "time.steps=3", "--verify", "--backend", "cuda", "--precision", precision, "--json"]
            self.assertEqual(json.loads(self.output(*simulated, "run", "sod", *options))["backend"], "cuda")

    @unittest.skipUnless(platform.machine() == "x86_64", "only x86-64 has several builds of the kernels")
    def test_an_emulated_older_processor_gets_kernels_that_it_can_run(self):
        program = self.unpack_tarball()
        for processor, details in (("qemu64", "1 thread"), ("SandyBridge", "1 thread"), ("Haswell", "1 thread, avx2")):
            emulated = ["qemu-x86_64", "-cpu", processor, program]
            backends = json.loads(self.output(*emulated, "info", "--json"))["backends"]
            self.assertIn(("serial", details), [(entry["name"], entry["details"]) for entry in backends])
            for case in ("sod", "viscous-burgers", "cone-triangles"):
                for precision in ("double", "single"):
                    self.output(*emulated, "run", case, "--set", "time.steps=3", "--verify", "--precision", precision)
