"""A pulse that stays far from the sides, so that Devito needs no boundary code and both solve the same problem."""

import functools
import time
from collections.abc import Callable
from typing import Any

import devito  # type: ignore[import]
import numpy as np
from contest import Contest, Entrant, Field, agree, centres, fastest
from ours import Fluxmarch

STEPS = 128
SHARPNESS = 150

devito.configuration["log-level"] = "ERROR"
devito.configuration["language"] = "openmp"

# What one step adds to a cell.
Change = Callable[[Any], Any]


def neighbour(u: Any, axis: int, offset: int) -> Any:
    dimension = u.grid.dimensions[-1 - axis]
    return u.subs(dimension, dimension + offset * dimension.spacing)


def entrant(initial: Field, change: Change, threads: int, options: dict[str, bool]) -> Entrant:
    u = devito.TimeFunction(name="u", grid=devito.Grid(shape=initial.shape, dtype=np.float64), space_order=1)
    operator = devito.Operator(devito.Eq(u.forward, u + change(u)), opt=("advanced", options))
    arguments = {"time_M": STEPS - 1, "nthreads": threads}
    u.data[0] = initial
    operator.apply(autotune=("aggressive", "preemptive"), **arguments)
    for tuning in operator._state.get("autotuning", []):
        arguments = tuning.get("tuned", {}) | arguments

    def march() -> float:
        u.data[0] = initial
        start = time.perf_counter()
        operator.apply(**arguments)
        return time.perf_counter() - start

    def answer() -> Field:
        march()
        return np.array(u.data[STEPS % 2])

    return Entrant(", ".join(f"{name} {value}" for name, value in (options | arguments).items()), march, answer)


def contest(ours: Fluxmarch, cells: list[int], case: str, change: Change) -> Contest:
    initial: Field = functools.reduce(np.multiply.outer, [np.exp(-SHARPNESS * (centres(n) - 0.5) ** 2) for n in cells])
    pulse = " * ".join(f"exp(-{SHARPNESS}*({axis} - 0.5)^2)" for axis in "xyz"[: len(cells)])
    case += f"""
        time.steps = {STEPS}
        initial.q = "{pulse}"
        scheme.quadrature = "midpoint"
        boundary.default.type = "periodic"
    """
    theirs = fastest(entrant(initial, change, ours.threads, {"blockinner": blocks}) for blocks in (False, True))
    return Contest(ours.on_box("euler", case, cells), theirs, agree(1e-7, initial))


def upwind(ours: Fluxmarch) -> Contest:
    case = """
        equation = {type = "advection", velocity = [1, 0.5]}
        scheme.convection = "upwind"
        time.cfl = 0.9
    """
    return contest(ours, [4096] * 2, case, lambda u: 0.6 * (neighbour(u, 0, -1) - u) + 0.3 * (neighbour(u, 1, -1) - u))


def diffusion(ours: Fluxmarch) -> Contest:
    case = """
        equation = {type = "diffusion", diffusivity = 1}
        time.cfl = 0.9
    """

    def change(u: Any) -> Any:
        return 0.15 * (sum(neighbour(u, axis, offset) for axis in range(3) for offset in (-1, 1)) - 6 * u)

    return contest(ours, [256] * 3, case, change)
