"""What the tests of restarts, kills and ranks share."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
from program import PROGRAM, ProgramTest, is_record


class CheckpointTest(ProgramTest):
    def start(self, *words, launcher=(), env=None):
        run = subprocess.Popen(
            [*launcher, PROGRAM, "run", *words],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(run.communicate)
        self.addCleanup(run.terminate)
        return run

    def wait_for(self, name, run):
        deadline = time.monotonic() + 120
        while not (self.folder / name).exists():
            self.assertIsNone(run.poll(), f"the run ended before it wrote {name}")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def wait_until_catching(self, run, number=signal.SIGTERM, process=None):
        """A run takes SIGTERM from its first step on. `process` may be one of its ranks."""
        while run.poll() is None:
            caught = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{process or run.pid}/status").read_text())[1]
            if int(caught, 16) >> (number - 1) & 1:
                return
            time.sleep(0.001)

    def results(self, folder):
        """The bytes of all files that hold no timing."""
        paths = [path for path in (self.folder / folder).rglob("*") if path.is_file() and not is_record(path)]
        timed = (".json", ".html", ".h5")
        return {str(p.relative_to(self.folder / folder)): p.read_bytes() for p in paths if p.suffix not in timed}

    def assert_same_results(self, folder, other):
        expected, found = self.results(folder), self.results(other)
        self.assertIn("final.csv", expected)
        self.assertEqual(sorted(found), sorted(expected))
        self.assertEqual([name for name in expected if found[name] != expected[name]], [])

    def assert_close_fields(self, folder, other):
        expected, found = self.columns(f"{folder}/final.csv"), self.columns(f"{other}/final.csv")
        for name, values in expected.items():
            difference = max(abs(a - b) for a, b in zip(values, found[name], strict=True))
            self.assertLessEqual(difference, 1e-12 * max(map(abs, values)), name)

    def stored(self, path, name):
        with h5py.File(self.folder / path) as file:
            return file[name][()]
