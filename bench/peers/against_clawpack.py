"""sin(2 pi x) sin(2 pi y) on a periodic square, with Clawpack's Fortran kernels."""

import functools
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from clawpack import pyclaw, riemann  # type: ignore[import]
from contest import (
    Contest,
    Entrant,
    Field,
    agree,
    as_accurate,
    cell_means,
    coarsest_within,
    fastest,
    sine_averages,
    sine_error,
    within,
)
from ours import SINE, Fluxmarch

CELLS = 1024
EQUATIONS = {
    "advection": 'equation = {type = "advection", velocity = [1, 0.5]}\n',
    "burgers": 'equation = {type = "burgers"}\n',
}


GAS = """
    equation.type = "gas"
    initial = {rho = "1 + sin(2*pi*x) * sin(2*pi*y) / 5", u = 1, v = 0.5, p = 1}
    boundary.default.type = "periodic"
"""
WATER = """
    equation.type = "shallow-water"
    initial = {h = "1 + sin(2*pi*x) * sin(2*pi*y) / 5", u = 1, v = 0.5}
    boundary.default.type = "periodic"
"""


def conserved(wave: Field, fields: int) -> list[Field]:
    """Of a scalar law, shallow water or a gas."""
    density = 1 + wave / 5
    return [density, density, density / 2, 1 / 0.4 + density * 1.25 / 2][:fields] if fields > 1 else [wave]


def sine(x: Field, y: Field) -> Field:
    wave: Field = np.sin(2 * math.pi * x) * np.sin(2 * math.pi * y)
    return wave


def along_characteristics(x: Field, y: Field, end: float) -> Field:
    """Burgers' law before its shock: q = sine(x - q t, y - q t)."""
    q = sine(x, y)
    for _ in range(40):
        q = sine(x - q * end, y - q * end)
    return q


def entrant(settings: str, make_solver: Callable[[], Any], cells: int, end: float, steps: int) -> Entrant:
    """Steps of one size spare Clawpack its copy of the state. Its answer is its first field."""

    def march() -> tuple[float, Field]:
        solver = make_solver()
        solver.all_bcs = pyclaw.BC.periodic
        solver.dt_variable = False
        solver.dt = solver.dt_initial = end / steps
        solver.max_steps = steps + 1
        domain = pyclaw.Domain([0.0, 0.0], [1.0, 1.0], [cells, cells])
        solution = pyclaw.Solution(solver.num_eqn, domain)
        solution.problem_data.update(u=1.0, v=0.5, efix=True, gamma=1.4, grav=9.81)
        solution.q[:] = conserved(sine_averages(cells).T, solver.num_eqn)
        solver.setup(solution)
        start = time.perf_counter()
        solver.evolve_to_time(solution, end)
        return time.perf_counter() - start, np.array(solution.q[0].T)

    return Entrant(settings, lambda: march()[0], lambda: march()[1])


def classic(law: str, order: int, is_split: bool) -> Any:
    solver = pyclaw.ClawSolver2D(getattr(riemann, f"{law}_2D"))
    solver.order = order
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.dimensional_split = is_split
    solver.transverse_waves = 0 if order == 1 else 2
    solver.cfl_max = 0.5 if order == 1 else 1
    solver.cfl_desired = 0.9 * solver.cfl_max
    return solver


def fastest_classic(law: str, order: int, cells: int, end: float, steps: int) -> Entrant:
    return fastest(
        entrant(f"{steps} steps, {name}", functools.partial(classic, law, order, name == "split"), cells, end, steps)
        for name in ("split", "unsplit")
    )


def godunov(ours: Fluxmarch) -> Contest:
    steps = 128
    dt = 0.45 / CELLS
    case = f'{SINE}{EQUATIONS["burgers"]}scheme.convection = "upwind"\ntime = {{dt = {dt}, steps = {steps}}}'
    theirs = fastest_classic("burgers", 1, CELLS, steps * dt, steps)
    return Contest(ours.on_box(f"{steps} steps", case, [CELLS] * 2), theirs, agree(1e-2, sine_averages(CELLS)))


def second_order(law: str, integrator: str, ours: Fluxmarch) -> Contest:
    """hancock takes Clawpack's own steps, since the error of both falls as the Courant number nears 1."""
    end = 0.05
    cells, fastest_wave = (512, 1 + math.sqrt(1.4 / 0.8)) if law == "gas" else (CELLS, 1)
    steps = math.ceil(end * cells * fastest_wave / 0.98)
    theirs = fastest_classic("euler_4wave" if law == "gas" else law, 2, cells, end, steps)
    case = f"{GAS if law == 'gas' else SINE + EQUATIONS[law]}time.end = {end}\n"
    if integrator == "auto":
        initial = 1 + sine_averages(cells) / 5 if law == "gas" else sine_averages(cells)
        return Contest(ours.on_box("the defaults", case, [cells] * 2), theirs, agree(1e-3, initial))
    exact: dict[str, Callable[[Field, Field], Field]] = {
        "advection": lambda x, y: sine(x - end, y - end / 2),
        "burgers": lambda x, y: along_characteristics(x, y, end),
        "gas": lambda x, y: 1 + sine(x - end, y - end / 2) / 5,
    }
    case += f'time.integrator = "hancock"\ntime.dt = {end / steps}'
    return Contest(
        ours.on_box(f"{steps} steps", case, [cells] * 2), theirs, as_accurate(1.2, cell_means(exact[law], cells))
    )


def shallow_water(ours: Fluxmarch) -> Contest:
    """Both take the same steps, at a Courant number of up to 0.98."""
    end = 0.02
    steps = math.ceil(end * CELLS * (1.1 + math.sqrt(9.81 * 1.2)) / 0.98)
    case = f'{WATER}time = {{end = {end}, dt = {end / steps}, integrator = "hancock"}}'
    theirs = fastest_classic("shallow_roe_with_efix", 2, CELLS, end, steps)
    return Contest(ours.on_box(f"{steps} steps", case, [CELLS] * 2), theirs, agree(1e-3, 1 + sine_averages(CELLS) / 5))


def sharpclaw(cfl: float, cells: int) -> Entrant:
    def make_solver() -> Any:
        solver = pyclaw.SharpClawSolver2D(riemann.advection_2D)
        solver.cfl_max = 2 * cfl
        return solver

    return entrant(f"SSP104, CFL {cfl}, {cells}^2", make_solver, cells, 2, math.ceil(2 * cells / cfl))


def high_order(ours: Fluxmarch, scheme: str, cfl: float, cells: int) -> Entrant:
    case = f'{SINE}{EQUATIONS["advection"]}scheme.convection = "{scheme}"\n'
    case += f'time = {{end = 2, integrator = "rk4", cfl = {cfl}}}'
    return ours.on_box(f"{scheme}, rk4, cfl {cfl}, {cells}^2", case, [cells] * 2)


def accuracy(ours: Fluxmarch) -> Contest:
    """Each side takes the settings and the mesh that bring it to an L1 error of 1e-6 soonest."""
    theirs = fastest(coarsest_within(1e-6, functools.partial(sharpclaw, cfl)) for cfl in (1.0, 1.3, 1.6, 2.0))
    choices = [
        ("central4", 1.0),
        ("central4", 1.2),
        ("central4", 1.6),
        ("central4", 2.0),
        ("weno5", 0.8),
        ("weno5", 1.2),
        ("weno5", 1.6),
    ]
    best = fastest(coarsest_within(1e-6, functools.partial(high_order, ours, *choice)) for choice in choices)
    return Contest(best, theirs, lambda *answers: within(1e-6, "the larger L1 error", max(map(sine_error, answers))))
