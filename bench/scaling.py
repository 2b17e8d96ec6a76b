#!/usr/bin/env python3
"""Times pairs of runs that should cost about the same, or differ by a known factor, turn and turn about."""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
PROGRAM = BENCH.parent / "build/fluxmarch"

CUSTOM_BURGERS = "equation={type='custom', flux_x='q^2/2', flux_y='q^2/2'}"

Run = list[str]


def setting(*assignments: str) -> Run:
    return [word for assignment in assignments for word in ("--set", assignment)]


def case(name: str, cells: list[int], steps: int) -> Run:
    path = BENCH / f"cases/{name}.toml"
    return [
        str(path) if path.exists() else name,
        *setting(f"mesh.cells={cells}", f"time.steps={steps}", "output={formats=[]}"),
    ]


def threads(count: int) -> Run:
    return ["--threads", str(count)]


def species(count: int, steps: int) -> Run:
    names = [f"s{number}" for number in range(count)]
    initial = ", ".join(f"{name}='sin(2*pi*x)'" for name in names)
    return case("upwind", [2048] * 2, steps) + setting(f"equation.fields={names}", f"initial={{{initial}}}")


def two_threads_against_one() -> dict[str, tuple[Run, Run]]:
    runs = {
        "upwind 8192^2": case("upwind", [8192] * 2, 64),
        "diffusion 384^3": case("diffusion-3d", [384] * 3, 64),
        "muscl-burgers 4096^2": case("muscl-burgers", [4096] * 2, 32),
        "2 million triangles": case("upwind-triangles", [1000] * 2, 256),
    }
    for name, updates in (("upwind", 10**9), ("muscl-burgers", 10**8)):
        runs |= {f"{name} {n}^2": case(name, [n] * 2, updates // n**2) for n in (32, 128, 182, 364)}
    return {f"2 threads over 1: {name}": (run + threads(2), run + threads(1)) for name, run in runs.items()}


def like_against_like() -> dict[str, tuple[Run, Run]]:
    sine = case("upwind", [4096] * 2, 256)
    swirl = case("reversing-swirl", [1024] * 2, 128)
    gas = case("four-quadrants", [1024] * 2, 16)
    burgers = case("muscl-burgers", [1024] * 2, 64)
    return {
        "a pulse over a sine wave": (sine + setting("initial.q=exp(-4000*((x - 0.5)^2 + (y - 0.5)^2))"), sine),
        "the swirl over a steady flow": (
            swirl,
            swirl + setting("equation.stream_function=sin(pi*x)^2*sin(pi*y)^2/period"),
        ),
        "upwind 12950^2 over 4096^2": (case("upwind", [12950] * 2, 32), sine),
        "diffusion 552^3 over 256^3": (case("diffusion-3d", [552] * 3, 32), case("diffusion-3d", [256] * 3, 128)),
        "dirichlet over periodic, 4096^2": (sine + setting("boundary.default={type='dirichlet', value=0}"), sine),
        "fused over unfused, 4096^2": (sine, [*sine, "--no-fuse"]),
        "gas fused over unfused, 1024^2": (gas, [*gas, "--no-fuse"]),
        "custom over built-in Burgers": (burgers + setting(CUSTOM_BURGERS), burgers),
        "eight species over one": (species(8, 64), species(1, 512)),
    }


def long_steps() -> tuple[Run, Run]:
    """Advection with diffusion at a cell Peclet number of 0.02, with rkl2 and with the automatic choice."""
    wave = "exp(-8*pi^2*G*t)*sin(2*pi*(x - t))*sin(2*pi*(y - t))"
    run = case("upwind", [512] * 2, 1) + setting(
        "constants.G=1/512/0.02",
        "equation={type='advection', velocity=[1, 1], diffusivity='G'}",
        "scheme={}",
        "time={end=0.02}",
        f"constants.wave={wave}",
        "initial.q=wave",
        "exact.q=wave",
    )
    return run + setting("time.integrator=rkl2"), run


def summary_of(run: Run, folder: str, program: Path = PROGRAM) -> Any:
    words = [str(program), "run", *run, "--json", "--backend", "openmp", "--out", folder]
    return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)


def march(run: Run, folder: str, program: Path = PROGRAM) -> float:
    return float(summary_of(run, folder, program)["cell_updates_per_second"])


def whole_seconds(run: Run, folder: str) -> float:
    start = time.perf_counter()
    march(run, folder)
    return time.perf_counter() - start


def show(name: str, values: list[float]) -> None:
    print(f"{name:48} {statistics.median(values):6.3f}  ({min(values):.3f} to {max(values):.3f})", flush=True)


def turns_and_choice(description: str) -> tuple[range, str]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--turns", type=int, default=5, help="timed runs of each side (default: 5)")
    parser.add_argument("--only", default="", help="a part of the names to run")
    options = parser.parse_args()
    return range(max(options.turns, 1)), options.only


def main() -> None:
    turns, only = turns_and_choice(__doc__)
    pairs = two_threads_against_one()
    for count in (1, 2):
        pairs |= {
            f"{name}, on {count}": (one + threads(count), other + threads(count))
            for name, (one, other) in like_against_like().items()
        }
    with tempfile.TemporaryDirectory() as folder:
        for name, (one, other) in pairs.items():
            if only in name:
                show(name, [march(one, folder) / march(other, folder) for _ in turns])
        for side in ("{type='periodic'}", "{type='dirichlet', value='wave'}") if only in "rkl2" else ():
            runs = [run + setting(f"boundary={{default={side}}}") for run in long_steps()]
            results = [[summary_of(run, folder) for run in runs] for _ in turns]
            show(f"rkl2 over auto, {side}", [b["seconds"]["march"] / a["seconds"]["march"] for a, b in results])
            show(
                "  its L1 error over that of auto",
                [a["fields"]["q"]["l1"] / b["fields"]["q"]["l1"] for a, b in results],
            )
        small = ["sine-wave", *setting("mesh.cells=100")]
        show("seconds for a whole run of 100 cells", [whole_seconds(small, folder) for _ in turns])


if __name__ == "__main__":
    main()
