"""The packages, and a build from a git URL, each with the checkout out of reach. scripts/test-packages runs this."""

import json
import os
import platform
import shutil
import unittest

from installed import InstalledTest
from manual import commands_for
from program import BUILD, ROOT

# Covers the checkout with an empty folder, for one command.
HIDDEN = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]


class Packages(InstalledTest):
    def follow_the_manual(self, runner, *before, **options):
        return self.output(*before, "bash", "-ec", "\n".join(commands_for(runner)), **options)

    def bring_the_packages(self):
        (self.folder / "build").symlink_to(BUILD)

    def assert_runs_a_shipped_case(self, program):
        (self.folder / "empty").mkdir()
        self.assertEqual(self.output(*HIDDEN, "ls", ROOT), "")
        self.output(*HIDDEN, self.folder / program, "run", "cone-triangles", "--verify", cwd=self.folder / "empty")
        self.assertIn("empty/out/cone-triangles/report.html", self.files())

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
        self.output("git", "clone", ROOT, ".")
        if (BUILD / "kokkos/cpu").exists():
            shutil.copytree(BUILD / "kokkos/cpu", self.folder / "build/kokkos/cpu")
        said = self.follow_the_manual("fetch content", *HIDDEN)
        self.assert_is_the_wave("\n".join(said.splitlines()[-8:]))
        self.assert_runs_a_shipped_case("fetched/_deps/fluxmarch-build/fluxmarch")
