"""What a contest is: two solvers on one problem, and how closely their answers must agree."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# Its last index runs along x.
Field = NDArray[np.float64]


@dataclass
class Entrant:
    settings: str
    # Marches once, and gives the seconds of the march alone.
    time: Callable[[], float]
    answer: Callable[[], Field]


@dataclass
class Contest:
    ours: Entrant
    theirs: Entrant
    # Says how far apart the answers are, and raises Disagreement if that is too far.
    check: Callable[[Field, Field], str]


class Disagreement(Exception):
    pass


def within(tolerance: float, measure: str, value: float) -> str:
    if not value <= tolerance:
        raise Disagreement(f"{measure} is {value:.2g}, and may be {tolerance:g}")
    return f"{measure} is {value:.2g}"


def agree(tolerance: float, initial: Field) -> Callable[[Field, Field], str]:
    """Two solvers that had hardly moved the field would agree too, so the gap is taken over that change."""
    return lambda ours, theirs: within(
        tolerance, "their gap over the field's change", distance(ours, theirs) / distance(ours, initial)
    )


def as_accurate(tolerance: float, exact: Field) -> Callable[[Field, Field], str]:
    return lambda ours, theirs: within(
        tolerance, "our L1 error over the peer's", distance(ours, exact) / distance(theirs, exact)
    )


def fastest(entrants: Iterable[Entrant]) -> Entrant:
    return min(entrants, key=lambda entrant: min(entrant.time(), entrant.time()))


def distance(one: Field, other: Field) -> float:
    return float(np.mean(np.abs(one - other)))


def centres(cells: int) -> Field:
    return (np.arange(cells, dtype=np.float64) + 0.5) / cells


def cell_means(function: Callable[[Field, Field], Field], cells: int) -> Field:
    """On the unit square, by Gauss's rule of two points each way."""
    nodes = [centres(cells) + side / math.sqrt(12) / cells for side in (-1, 1)]
    means: Field = np.mean([function(*np.meshgrid(x, y)) for x in nodes for y in nodes], axis=0)
    return means


def sine_averages(cells: int) -> Field:
    """Of sin(2 pi x) sin(2 pi y)."""
    along = np.sin(2 * math.pi * centres(cells)) * np.sinc(1 / cells)
    return np.outer(along, along)


def sine_error(field: Field) -> float:
    return distance(field, sine_averages(len(field)))


def coarsest_within(error: float, entrant_on: Callable[[int], Entrant]) -> Entrant:
    """The entrant on the fewest cells that carries the sine wave round whole periods with at most this L1 error."""

    cells = 48
    # No scheme here has an order above 5, so the search comes from below.
    while (ratio := sine_error(entrant_on(cells).answer()) / error) > 1:
        cells = math.ceil(cells * ratio ** (1 / 5))
    return entrant_on(cells)
