"""Runs fluxmarch as a user would."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from contest import Entrant, Field

SINE = """
initial.q = "sin(2*pi*x) * sin(2*pi*y)"
boundary.default.type = "periodic"
"""


@dataclass
class Fluxmarch:
    program: Path
    folder: Path
    threads: int

    def run(self, case: str, formats: list[str]) -> float:
        path = self.folder / "case.toml"
        path.write_text(f"{case}\noutput.formats = {json.dumps(formats)}\n")
        options = ["--json", "--backend", "openmp", "--threads", str(self.threads), "--out", str(self.folder / "out")]
        summary = subprocess.run([self.program, "run", path, *options], check=True, stdout=subprocess.PIPE).stdout
        return float(json.loads(summary)["seconds"]["march"])

    def on_box(self, settings: str, case: str, cells: list[int]) -> Entrant:
        case += f"\nmesh.cells = {cells}"

        def answer() -> Field:
            self.run(case, ["vtk"])
            frame = max((self.folder / "out/frames").iterdir()).read_bytes()
            start = frame.index(b"_", frame.index(b"<AppendedData")) + len(b"_") + 8
            return np.frombuffer(frame, np.float64, int(np.prod(cells)), start).reshape(cells[::-1])

        return Entrant(settings, lambda: self.run(case, []), answer)

    def on_mesh(self, settings: str, case: str) -> Entrant:
        def answer() -> Field:
            self.run(case, ["csv"])
            return np.loadtxt(self.folder / "out/final.csv", delimiter=",", skiprows=1, usecols=4)

        return Entrant(settings, lambda: self.run(case, []), answer)
