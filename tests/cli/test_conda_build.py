"""The manual's way without root, in an environment made from environment.yml. scripts/test-builds runs this."""

import json
import os
import pwd
import re
import subprocess
from pathlib import Path

from clones import CloneTest
from manual import commands_for

TOOL = Path(os.environ.get("CONDA_TOOL", "micromamba"))


class CondaBuild(CloneTest):
    def setUp(self):
        super().setUp()
        self.clone_the_last_commit("conda")
        self.prefix = self.folder / "conda/envs/fluxmarch"
        # As on a cluster: sudo refuses, and dpkg knows of no package. The stand-in notes that it was asked.
        (self.folder / "bin").mkdir(exist_ok=True)
        for name, text in (("sudo", 'touch "$HOME/asked-for-root"; exit 1'), ("dpkg-query", "exit 1")):
            (self.folder / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
            (self.folder / "bin" / name).chmod(0o755)
        (self.folder / "asked-for-root").unlink(missing_ok=True)
        own = r"(CONDA|MAMBA|XDG|CMAKE_PREFIX|FLUXMARCH|PYTHON).*|CC|CXX"
        self.env = {name: value for name, value in os.environ.items() if not re.fullmatch(own, name)} | {
            "HOME": str(self.folder),
            "PATH": f"{self.folder}/bin:/usr/bin:/bin",
            "MAMBA_ROOT_PREFIX": str(self.folder / "conda"),
            "CONDA_ENVS_PATH": str(self.prefix.parent),
            "CONDA_PKGS_DIRS": str(self.folder / "conda/pkgs"),
            "CONDA_ALWAYS_YES": "true",
            "MAMBA_ALWAYS_YES": "true",
        }
        self.user = {}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            self.user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            self.output("chown", "-hR", f"{nobody.pw_uid}:{nobody.pw_gid}", self.folder)

    def as_a_user(self, *commands):
        """The manual says conda, which stands for whichever of its kin is installed."""
        hook = f"'{TOOL}' shell.bash hook" if TOOL.name == "conda" else f"'{TOOL}' shell hook --shell bash"
        alias = "" if TOOL.name == "conda" else f'conda() {{ {TOOL.name} "$@"; }}'
        script = "\n".join(["exec 2>&1", f'hook=$({hook}); eval "$hook"', alias, *commands])
        print(commands[-1], flush=True)
        done = subprocess.run(
            ["bash", "-ec", script], cwd=self.clone, env=self.env, stdout=subprocess.PIPE, text=True, **self.user
        )
        self.assertEqual(done.returncode, 0, done.stdout[-20000:])
        return done.stdout

    def assert_takes_all_from_the_environment(self):
        cache = (self.clone / "build/CMakeCache.txt").read_text()
        for entry in (
            *("CMAKE_COMMAND", "CMAKE_CXX_COMPILER", "FLUXMARCH_THRUST", "FLUXMARCH_PYTHON", "MPIEXEC_EXECUTABLE"),
            *(f"{library}_DIR" for library in ("fmt", "Eigen3", "CLI11", "tomlplusplus", "nlohmann_json", "doctest")),
        ):
            self.assertIn(str(self.prefix), re.search(rf"(?m)^{entry}:\w+=(.*)", cache)[1], entry)
        linked = self.output("ldd", self.clone / "build/fluxmarch", self.clone / "build/backends/cpu-double.so")
        for library in ("fmt", "hdf5", "mpi", "metis", "png16", "gomp", r"stdc\+\+"):
            self.assertIn(str(self.prefix), re.search(rf"lib{library}\.so.* => (.*)", linked)[1], library)

    def test_quickstart_and_the_tests_pass(self):
        create, activate = commands_for("conda")
        if not self.prefix.exists():
            self.as_a_user(create)
        self.assertNotEqual(self.as_a_user("id -u").strip(), "0")
        for record in sorted(self.prefix.glob("conda-meta/*.json")):
            if re.match(r"(gxx|cmake|fmt|eigen|cccl|hdf5|mpich|vtk-base)-\d", record.name):
                print(" ", record.stem)

        self.as_a_user(activate, "scripts/quickstart")
        self.assertTrue((self.clone / "out/rotating-cone/report.html").exists())
        self.assertIn("MPICH", json.loads(self.output(self.clone / "build/fluxmarch", "info", "--json"))["mpi"])
        said = self.as_a_user(activate, "scripts/test")
        print(re.search(r"100% tests passed.*", said)[0])
        self.assertRegex(said, r"ranks: cpu on 3 \.* +Passed")
        self.assert_takes_all_from_the_environment()
        self.assertFalse((self.folder / "asked-for-root").exists())
