"""Times fluxmarch and each peer turn and turn about, checks that their answers agree, and prints the ratios."""

import argparse
import importlib
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from contest import Contest, Disagreement
from ours import Fluxmarch


@dataclass
class Problem:
    peer: str
    # The function of against_<peer>.py that sets it up, and its first arguments.
    call: list[str]
    threads: list[int]


PROBLEMS = {
    "upwind": Problem("devito", ["upwind"], [1, 2]),
    "diffusion": Problem("devito", ["diffusion"], [1, 2]),
    "godunov": Problem("clawpack", ["godunov"], [1]),
    "muscl-advection": Problem("clawpack", ["second_order", "advection", "auto"], [1]),
    "muscl-burgers": Problem("clawpack", ["second_order", "burgers", "auto"], [1]),
    "gas": Problem("clawpack", ["second_order", "gas", "auto"], [1]),
    "hancock-advection": Problem("clawpack", ["second_order", "advection", "hancock"], [1]),
    "hancock-burgers": Problem("clawpack", ["second_order", "burgers", "hancock"], [1]),
    "hancock-gas": Problem("clawpack", ["second_order", "gas", "hancock"], [1]),
    "shallow-water": Problem("clawpack", ["shallow_water"], [1]),
    "accuracy": Problem("clawpack", ["accuracy"], [1]),
    "triangles": Problem("openfoam", ["triangles"], [1]),
}


def hold(contest: Contest, turns: int) -> str:
    agreement = contest.check(contest.ours.answer(), contest.theirs.answer())
    pairs = [(contest.ours.time(), contest.theirs.time()) for _ in range(turns)]
    ratios = [theirs / ours for ours, theirs in pairs]
    ours, theirs = (statistics.median(seconds) for seconds in zip(*pairs, strict=True))
    return (
        f"{statistics.median(ratios):.3g} times as fast ({min(ratios):.3g} to {max(ratios):.3g})\n"
        f"    fluxmarch {ours:.3g} s: {contest.ours.settings}\n"
        f"    the peer  {theirs:.3g} s: {contest.theirs.settings}\n"
        f"    {agreement}"
    )


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("bench/peers/run", description=__doc__)
    parser.add_argument("names", metavar="NAME", nargs="*", help=f"any of {', '.join(PROBLEMS)} (default: all)")
    parser.add_argument("--turns", type=int, default=5, help="timed runs of each side (default: 5)")
    parser.add_argument("--program", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--missing", action="append", default=[], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(PROBLEMS):
        parser.error(f"there is no problem {unknown.pop()}. Take any of {', '.join(PROBLEMS)}")
    if options.turns < 1:
        parser.error("--turns must be 1 or more")
    return options


def main() -> int:
    options = parse_options()
    missing = dict(entry.split("=", 1) for entry in options.missing)
    status = 0
    for name in options.names or PROBLEMS:
        problem = PROBLEMS[name]
        for threads in problem.threads:
            print(f"{name} against {problem.peer}, {threads} thread{'s' * (threads > 1)}: ", end="", flush=True)
            if problem.peer in missing:
                print(f"not measured, since {missing[problem.peer]}")
                continue
            try:
                set_up = getattr(importlib.import_module(f"against_{problem.peer}"), problem.call[0])
                with tempfile.TemporaryDirectory() as folder:
                    ours = Fluxmarch(options.program, Path(folder), threads)
                    print(hold(set_up(*problem.call[1:], ours), options.turns), flush=True)
            except Disagreement as error:
                print(f"the answers disagree: {error}")
                status = 4
            # A peer may fail in any way, and the others should still run.
            except Exception as error:
                print(f"not measured, since it failed: {error!r}")
                status = status or 1
    return status


if __name__ == "__main__":
    sys.exit(main())
