"""What the tests of an installed tree and of the packages share."""

import math
import os
import subprocess
import sys

from manual import commands_for
from program import ROOT, ProgramTest

# Covers the checkout with an empty folder, for one command.
HIDDEN = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]


class InstalledTest(ProgramTest):
    def output(self, *words, **options):
        done = subprocess.run(words, capture_output=True, text=True, check=False, **{"cwd": self.folder, **options})
        self.assertEqual(done.returncode, 0, done.stdout[-3000:] + done.stderr[-3000:])
        return done.stdout

    def follow_the_manual(self, runner, *before, **options):
        return self.output(*before, "bash", "-ec", "\n".join(commands_for(runner)), **options)

    def assert_runs_a_shipped_case(self, program):
        (self.folder / "empty").mkdir()
        self.assertEqual(self.output(*HIDDEN, "ls", ROOT), "")
        self.output(*HIDDEN, self.folder / program, "run", "cone-triangles", "--verify", cwd=self.folder / "empty")
        self.assertIn("empty/out/cone-triangles/report.html", self.files())

    def new_python_environment(self):
        """Gives the variables that make it the active one."""
        self.output(sys.executable, "-m", "venv", "env")
        return os.environ | {"PATH": f"{self.folder}/env/bin:{os.environ['PATH']}"}

    def assert_python_gives_what_the_program_writes(self, *wrapper):
        script = "import fluxmarch as fm; print(*fm.run('sod')['rho'].tolist())"
        said = self.output(*wrapper, self.folder / "env/bin/python", "-c", script)
        self.output(*wrapper, self.folder / "env/bin/fluxmarch", "run", "sod", "--verify")
        self.assertEqual(list(map(float, said.split())), self.columns("out/sod/final.csv")["rho"])

    def assert_is_the_wave(self, text):
        """Of the example: a sine that has moved by a quarter, as well as eight cells carry it."""
        rows = [tuple(map(float, line.split())) for line in text.splitlines()]
        self.assertEqual([x for x, _ in rows], [(cell + 0.5) / 8 for cell in range(8)])
        for x, q in rows:
            self.assertAlmostEqual(q, math.sin(2 * math.pi * (x - 0.25)), delta=0.2)
