#!/usr/bin/env python3
"""Times small calls from Python, and a large run against the same from the command line."""

import tempfile
import time
from collections.abc import Callable

from scaling import setting, show, summary_of, turns_and_choice

import fluxmarch as fm

SMALL = {"mesh.cells": 100, "time.steps": 10}
LARGE = {"mesh.cells": [2048, 2048], "time.steps": 100, "output.formats": []}


def seconds_of(work: Callable[[], object], calls: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def main() -> None:
    turns, _ = turns_and_choice(__doc__)
    simulation = fm.Simulation("sine-wave", {"mesh.cells": 100})
    calls: dict[str, Callable[[], object]] = {
        "ms for a run of 10 steps on 100 cells": lambda: fm.run("sine-wave", SMALL),
        "ms for a whole turn on 100 cells": lambda: fm.run("sine-wave", {"mesh.cells": 100}),
        "ms for an advance of one step": lambda: simulation.advance(steps=1),
    }
    for name, call in calls.items():
        show(name, [1000 * seconds_of(call, 100) for _ in turns])
    words = ["burgers-2d", *setting(*(f"{key}={value}" for key, value in LARGE.items()))]
    with tempfile.TemporaryDirectory() as folder:
        ratios = [
            seconds_of(lambda: summary_of(words, folder)) / seconds_of(lambda: fm.run("burgers-2d", LARGE))
            for _ in turns
        ]
    show("a large run, times as fast as the program", ratios)


if __name__ == "__main__":
    main()
