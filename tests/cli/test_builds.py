"""Each way to build that the manual gives, in a clone of the last commit. scripts/test-builds runs this."""

import json
import os
import re
import shutil

from installed import InstalledTest
from manual import commands_for, without_comment
from program import BUILD, ROOT


class Builds(InstalledTest):
    def setUp(self):
        super().setUp()
        self.clone = self.folder / "fluxmarch"
        self.output("git", "clone", ROOT, self.clone)
        self.not_run = {without_comment(command) for command in commands_for("builds")}
        self.env = {**os.environ, "HOME": str(self.folder)}
        self.env.pop("KOKKOS_SOURCE", None)

    def follow(self, pattern, change=lambda command: command):
        """Runs the one command of the manual that matches."""
        (command,) = (command for command in self.not_run if re.fullmatch(pattern, command))
        self.not_run.remove(command)
        print(command, flush=True)
        return self.output("bash", "-ec", f"exec 2>&1; {change(command)}", cwd=self.clone, env=self.env)

    def info(self):
        return json.loads(self.output(self.clone / "build/fluxmarch", "info", "--json"))

    def cuda(self):
        return next(backend for backend in self.info()["backends"] if backend["name"] == "cuda")

    def assert_verifies(self):
        self.output(self.clone / "build/fluxmarch", "run", "burgers-shock", "--verify")

    def serve_kokkos_from_this_machine(self):
        """Makes git take the source that scripts/setup unpacked, in place of the release in the manual."""
        (release,) = re.findall(r"--branch (\S+)", " ".join(self.not_run))
        served = self.folder / "served"
        shutil.copytree(BUILD / "kokkos/source", served)
        self.output("git", "init", f"--initial-branch={release}", cwd=served)
        self.output("git", "add", "--all", "--force", cwd=served)
        self.output("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Kokkos", cwd=served)
        rule = f'[url "file://{served}"]\ninsteadOf = https://github.com/kokkos/kokkos.git\n'
        (self.folder / ".gitconfig").write_text(rule)

    def build_from_a_clone_of_kokkos(self):
        self.serve_kokkos_from_this_machine()
        self.follow("git clone .*")
        self.follow("KOKKOS_SOURCE=.*")
        self.assertIn(str(self.folder / "kokkos"), (self.clone / "build/kokkos/origin").read_text())
        self.assertTrue(self.cuda()["built"], self.cuda())
        self.assert_verifies()

    def build_against_an_installed_kokkos_for_cuda(self):
        installed = shutil.copytree(self.clone / "build/kokkos/cuda", self.folder / "kokkos-cuda")
        shutil.rmtree(self.clone / "build/cuda")
        for module in self.clone.glob("build/backends/cuda-*.so"):
            module.unlink()
        self.assertFalse(self.cuda()["built"])
        self.follow("cmake --preset cuda .*", lambda command: command.replace("/opt/kokkos-cuda", str(installed)))
        self.follow("cmake --build --preset cuda")
        self.assertTrue(self.cuda()["built"], self.cuda())

    def name_a_gpu(self):
        said = self.follow("scripts/setup --cuda=90")
        if self.info()["kokkos"].startswith("3."):
            self.assertIn("sm_90 is newer than Kokkos 3", said)
            self.assertIn("Building the CUDA back end for AMPERE86", said)
        else:
            self.assertIn("Building the CUDA back end for HOPPER90", said)
        self.assertTrue(self.cuda()["built"], self.cuda())

    def build_with_and_without_mpi(self):
        self.follow("scripts/setup --no-mpi")
        self.assertEqual(self.info()["mpi"], "")
        self.assert_verifies()
        self.follow("scripts/setup")
        self.assertIn("MPI", self.info()["mpi"])

    def build_by_hand_and_start(self):
        (self.clone / "build/fluxmarch").unlink()
        self.follow("cmake --preset default .*")
        self.assert_verifies()
        self.follow("scripts/quickstart")
        self.assertTrue((self.clone / "out/rotating-cone/report.html").exists())

    def run_the_developers_tools_briefly(self):
        self.output(self.clone / "scripts/setup", "--tests")
        said = self.follow("ctest .* -L cuda")
        self.assertRegex(said, r"100% tests passed, 0 tests failed out of \d\d")
        self.assertGreater(len(re.findall(r"cuda: .* Passed", said)), 10)
        self.assertRegex(self.follow("ctest .* -L long"), r"100% tests passed, 0 tests failed out of \d")
        self.assertEqual(self.follow("scripts/fuzz", lambda command: f"{command} 2").count(": Done "), 8)
        contests = self.follow("bench/peers/run", lambda command: f"{command} --turns 1 upwind godunov triangles")
        self.assertEqual(contests.count("times as fast"), 4, contests)
        rows = self.follow("bench/release.py", lambda command: f"{command} --turns 1 --only reaction")
        self.assertIn("| `reaction` |", rows)
        gains = self.follow("bench/local_steps.py", lambda command: f"{command} --turns 1 --only even")
        self.assertIn("shallow water", gains)

    def test_each_way_in_turn(self):
        """They share one clone, since the first build takes most of the time."""
        self.build_from_a_clone_of_kokkos()
        self.build_against_an_installed_kokkos_for_cuda()
        self.name_a_gpu()
        self.build_with_and_without_mpi()
        self.build_by_hand_and_start()
        self.run_the_developers_tools_briefly()
        self.assertEqual(self.not_run, set())
