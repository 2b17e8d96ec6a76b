"""What the long builds of scripts/test-builds share: a clone of the last commit, in a folder that may be kept."""

import os
import shutil
from pathlib import Path

from installed import InstalledTest
from program import ROOT


class CloneTest(InstalledTest):
    def clone_the_last_commit(self, name):
        """Of a kept clone only the files that have changed are touched, so its build goes on where it was."""
        if kept := os.environ.get("FLUXMARCH_KEEP_BUILDS"):
            self.folder = Path(kept).resolve() / name
        self.clone = self.folder / "fluxmarch"
        self.clone.mkdir(parents=True, exist_ok=True)
        # The folder may have been handed to another user.
        for folder in (self.clone, self.clone / ".git"):
            if folder.exists():
                shutil.chown(folder, os.geteuid())
        self.output("git", "init", cwd=self.clone)
        self.output("git", "fetch", ROOT, "HEAD", cwd=self.clone)
        self.output("git", "update-index", "-q", "--refresh", cwd=self.clone)
        self.output("git", "checkout", "--force", "FETCH_HEAD", cwd=self.clone)
