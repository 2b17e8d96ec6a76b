"""A build from a git URL, with the checkout out of reach. scripts/test-builds runs this."""

import shutil

from installed import HIDDEN, InstalledTest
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
