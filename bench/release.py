#!/usr/bin/env python3
"""Times the cases in bench/cases/more against the first release, turn and turn about, and two threads against one.

The first run builds that release in build/first-release, which takes some minutes.
"""

import statistics
import subprocess
import tempfile
from pathlib import Path

from scaling import BENCH, PROGRAM, Run, march, threads, turns_and_choice

FIRST_RELEASE = "5b32766"
# The release has no such flux.
NEWER_CASES = {"burgers-hll": "burgers-rusanov"}


def built_release() -> Path:
    folder = BENCH.parent / "build/first-release"
    program = folder / "build/fluxmarch"
    if not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(
            ["git", "archive", FIRST_RELEASE], cwd=BENCH.parent, check=True, stdout=subprocess.PIPE
        )
        subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
        subprocess.run([folder / "scripts/setup", "--no-cuda"], check=True)
    return program


def rate(program: Path, run: Run) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return march(run, folder, program)


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def spread(ratios: list[float]) -> str:
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def main() -> None:
    turns, only = turns_and_choice(__doc__)
    release = built_release()
    print("| Benchmark | The release, M updates/s | Now | Ratio | Two threads over one |\n|---|---|---|---|---|")
    for path in sorted((BENCH / "cases/more").glob("*.toml")):
        # The release has no hancock, whose gain lies in fewer steps.
        if only not in path.stem or path.stem.startswith("hancock"):
            continue
        earlier = path.with_stem(NEWER_CASES.get(path.stem, path.stem))
        runs = [(release, earlier, 1), (PROGRAM, path, 1), (PROGRAM, path, 2)]
        rates = [[rate(program, [str(case), *threads(count)]) for program, case, count in runs] for _ in turns]
        before, now, _ = (statistics.median(column) / 1e6 for column in zip(*rates, strict=True))
        gains, of_threads = ([turn[side + 1] / turn[side] for turn in rates] for side in (0, 1))
        print(
            f"| `{path.stem}` | {rounded(before)} | {rounded(now)} | {spread(gains)} | {spread(of_threads)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
