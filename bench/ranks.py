#!/usr/bin/env python3
"""Holds two ranks of one thread against one rank with two threads, turn and turn about: speed, and peak memory."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from scaling import PROGRAM, Run, case, setting, threads, turns_and_choice

# Open MPI must be told to run as root, and MPICH would refuse that as an option.
LAUNCHER = ["env", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "mpirun", "-n", "2"]
# Runs the command that follows a path, and adds its peak memory to that file. MPICH hands it an open descriptor.
WEIGHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[2:], check=True, close_fds=False); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=open(sys.argv[1], 'a'))"
)
DIRICHLET = setting("boundary.default={type='dirichlet', value=0}")
RUNS = {
    "upwind 8192^2": case("upwind", [8192] * 2, 256),
    "upwind 8192^2, dirichlet": case("upwind", [8192] * 2, 256) + DIRICHLET,
    "upwind 8192^2, unfused": [*case("upwind", [8192] * 2, 32), "--no-fuse"],
    "burgers 8192^2": case("burgers", [8192] * 2, 128),
    "muscl-burgers 8192^2": case("muscl-burgers", [8192] * 2, 32),
    "diffusion 512^3": case("diffusion-3d", [512] * 3, 64),
    "upwind 512^3": case("upwind-3d", [512] * 3, 64),
    "gas 2048^2": [*case("four-quadrants", [2048] * 2, 0), *setting("time={steps=16}")],
    "2 million triangles": case("upwind-triangles", [1000] * 2, 256),
}


def speed_and_peak(launcher: Run, run: Run) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        peaks = Path(folder) / "peaks"
        words = [*launcher, sys.executable, "-c", WEIGHER, str(peaks), str(PROGRAM), "run", *run]
        done = subprocess.run([*words, "--json", "--backend=openmp", "--out", folder], check=True, capture_output=True)
        return json.loads(done.stdout)["cell_updates_per_second"], max(map(int, peaks.read_text().split()))


def main() -> None:
    turns, only = turns_and_choice(__doc__)
    for name, run in RUNS.items():
        if only in name:
            pairs = [(speed_and_peak(LAUNCHER, run + threads(1)), speed_and_peak([], run + threads(2))) for _ in turns]
            speeds = [ranks[0] / alone[0] for ranks, alone in pairs]
            memory = max(ranks[1] / alone[1] for ranks, alone in pairs)
            spread = f"({min(speeds):.2f} to {max(speeds):.2f})"
            print(f"{name:26} speed {statistics.median(speeds):.2f} {spread}, memory {memory:.2f}", flush=True)


if __name__ == "__main__":
    main()
