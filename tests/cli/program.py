"""Runs the program as a user would, in a folder of its own."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FLUXMARCH_BUILD", ROOT / "build"))
PROGRAM = BUILD / "fluxmarch"
FAULTS = ROOT / "tests/faults"
# A child starts with its parent's peak, so a small process stands between.
MEASURE = (
    sys.executable,
    "-c",
    "import os,sys; _, code, use = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0);"
    "print('peak', use.ru_maxrss); sys.exit(code != 0)",
)


def is_record(path):
    """The hidden list of the files that a command wrote."""
    return re.fullmatch(r"\.fluxmarch-[a-z]+", path.name) is not None


def overrides(*settings):
    return [word for setting in settings for word in ("--set", setting)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *words, code=0, env=None, wrapper=(), **options):
        done = subprocess.run(
            [*wrapper, PROGRAM, *words],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, code, done.stderr[-2000:])
        return done

    def json(self, *words, **options):
        return json.loads(self.call(*words, "--json", **options).stdout)

    def commands(self):
        return re.findall(r"^  ([a-z]+)  ", self.call("--help").stdout, re.MULTILINE)

    def options_of(self, command):
        return re.findall(r"^  (?:-h,)?(--[\w-]+)", self.call(command, "--help").stdout, re.MULTILINE)

    def columns(self, path):
        with (self.folder / path).open() as file:
            rows = list(csv.DictReader(file))
        return {name: [float(row[name]) for row in rows] for name in rows[0]}

    def files(self):
        paths = [path for path in self.folder.rglob("*") if path.is_file() and not is_record(path)]
        return sorted(str(path.relative_to(self.folder)) for path in paths)

    def peak_bytes(self, *words):
        """The most memory that a command holds."""
        done = subprocess.run([*MEASURE, PROGRAM, *words], cwd=self.folder, capture_output=True, text=True, check=True)
        return 1024 * int(done.stdout.split()[-1])
