"""Runs the program as a user would, in a folder of its own."""

import csv
import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FLUXMARCH_BUILD", ROOT / "build"))
PROGRAM = BUILD / "fluxmarch"


def overrides(*settings):
    return [word for setting in settings for word in ("--set", setting)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *words, code=0, env=None, **options):
        done = subprocess.run(
            [PROGRAM, *words],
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
        return sorted(str(path.relative_to(self.folder)) for path in self.folder.rglob("*") if path.is_file())
