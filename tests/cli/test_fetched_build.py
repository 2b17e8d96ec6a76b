"""Builds by pip and by FetchContent, with the checkout out of reach. scripts/test-builds runs this."""

import shutil

from installed import HIDDEN, InstalledTest
from manual import commands_for
from program import BUILD, ROOT


class FetchedBuild(InstalledTest):
    def test_fetch_content_from_a_git_url(self):
        self.output("git", "clone", ROOT, ".")
        if (BUILD / "kokkos/cpu").exists():
            shutil.copytree(BUILD / "kokkos/cpu", self.folder / "build/kokkos/cpu")
        # A type without flags compiles several times faster, and speed is not at stake here.
        said = self.follow_the_manual("fetch content", *HIDDEN, "env", "CMAKE_BUILD_TYPE=Plain")
        self.assert_is_the_wave("\n".join(said.splitlines()[-8:]))
        self.assert_runs_a_shipped_case("fetched/_deps/fluxmarch-build/fluxmarch")

    def test_pip_installs_from_a_checkout_with_an_extra(self):
        self.output("git", "clone", ROOT, "repository")
        (command,) = (command for command in commands_for("pip") if "git+" not in command)
        self.output(*HIDDEN, "bash", "-ec", command, cwd=self.folder / "repository", env=self.new_python_environment())
        shutil.rmtree(self.folder / "repository")
        self.assert_python_gives_what_the_program_writes(*HIDDEN)
        self.output("env/bin/python", "-c", "import fluxmarch as fm; fm.run('sod').plot().figure.savefig('sod.pdf')")
        self.assertEqual((self.folder / "sod.pdf").read_bytes()[:4], b"%PDF")

    def test_pip_installs_from_a_git_url(self):
        self.output("git", "clone", ROOT, "repository")
        settings = {"FLUXMARCH_URL": (self.folder / "repository").as_uri(), "SKBUILD_CMAKE_BUILD_TYPE": "Plain"}
        (command,) = (command for command in commands_for("pip") if "git+" in command)
        self.output(*HIDDEN, "bash", "-ec", command, env=self.new_python_environment() | settings)
        self.assert_python_gives_what_the_program_writes(*HIDDEN)
