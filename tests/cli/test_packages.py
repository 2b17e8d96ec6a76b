"""The packages, and a build from a git URL, each with the checkout out of reach. scripts/test-packages runs this."""

import json
import platform
import shutil
import unittest

from installed import InstalledTest
from program import BUILD, ROOT

# Covers the checkout with an empty folder, for one command.
HIDDEN = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]


class Packages(InstalledTest):
    def assert_runs_a_shipped_case(self, program):
        (self.folder / "empty").mkdir()
        self.assertEqual(self.output(*HIDDEN, "ls", ROOT), "")
        self.output(*HIDDEN, self.folder / program, "run", "cone-triangles", "--verify", cwd=self.folder / "empty")
        self.assertIn("empty/out/cone-triangles/report.html", self.files())

    def unpack_tarball(self):
        (self.folder / "any place").mkdir()
        self.output("tar", "-xf", *BUILD.glob("package/*.tar.gz"), "-C", "any place", "--strip-components=1")
        return "any place/bin/fluxmarch"

    def test_the_deb(self):
        (deb,) = BUILD.glob("package/*.deb")
        self.assertIn("Inst fluxmarch", self.output("apt-get", "install", "--simulate", "--reinstall", deb))
        self.assertIn("libhdf5", self.output("dpkg-deb", "--field", deb, "Depends"))
        self.output("dpkg-deb", "--extract", deb, "root")
        self.assert_runs_a_shipped_case("root/usr/bin/fluxmarch")

    def test_the_tarball(self):
        self.assert_runs_a_shipped_case(self.unpack_tarball())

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

    def test_fetch_content_from_a_git_url(self):
        self.output("git", "clone", "--bare", ROOT, "fluxmarch.git")
        shutil.copytree(ROOT / "example", self.folder / "example")
        if (BUILD / "kokkos/cpu").exists():
            shutil.copytree(BUILD / "kokkos/cpu", self.folder / "kokkos")
        settings = [f"-DFLUXMARCH_URL=file://{self.folder}/fluxmarch.git", f"-DKokkos_ROOT={self.folder}/kokkos"]
        self.output(*HIDDEN, "cmake", "-S", "example", "-B", "fetched", *settings)
        self.output(*HIDDEN, "cmake", "--build", "fetched")
        self.assert_is_the_wave(self.output(*HIDDEN, "fetched/wave"))
        self.assert_runs_a_shipped_case("fetched/_deps/fluxmarch-build/fluxmarch")
