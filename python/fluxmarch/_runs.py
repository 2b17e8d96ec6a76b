"""A whole run, and one that goes on bit by bit."""

import numbers
import weakref
from collections.abc import Callable, Iterator
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _worker
from ._core import Error
from ._geometry import Geometry, OnCells
from ._request import Case, Options, Settings, request_for
from ._result import Result, result_of
from ._values import Numbers, checked_text, count_of, float_of, numbers_of


def run(case: Case, overrides: Settings | None = None, **options: Unpack[Options]) -> Result:
    """Solves a case: a shipped name, a path or a dict. Overrides have dotted keys, such as {"mesh.cells": 512}.

    The options are backend, precision, threads, device, out and quiet. Nothing is written unless `out` is given.
    """
    request, watch = request_for(case, overrides, options), _core.Watch()
    return result_of(_worker.call(lambda: _core.run(request, watch), watch, options.get("quiet", False)))


class Simulation(OnCells):
    """A run that goes only as far as it is asked to, even beyond its case's end. It takes the arguments of `run`."""

    def __init__(self, case: Case, overrides: Settings | None = None, **options: Unpack[Options]) -> None:
        request = request_for(case, overrides, options)
        self._worker = _worker.current
        self._watch = _core.Watch()
        self._is_quiet = options.get("quiet", False)
        self._run = self._call(lambda: _core.OpenRun(request, self._watch))
        weakref.finalize(self, self._worker.jobs.put, self._run.close)
        cells = self._run.cells()
        self._geometry = Geometry(cells)
        self._fields = list(cells.fields)

    def _call(self, work: Callable[[], _worker.Answer]) -> _worker.Answer:
        if self._worker is not _worker.current:
            raise Error("this simulation belongs to the process that this one was forked from. Make a new one")
        return _worker.call(work, self._watch, self._is_quiet)

    @property
    def time(self) -> float:
        return self._call(self._run.time)

    @property
    def steps(self) -> int:
        return self._call(self._run.steps)

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __getitem__(self, field: str) -> Numbers:
        """A copy. It cannot be written to, since that would not change the simulation."""
        name = checked_text(field, "the field asked for")
        values = self._call(lambda: self._run.field(name)).reshape(self._geometry.shape)
        values.flags.writeable = False
        return values

    def __setitem__(self, field: str, values: ArrayLike) -> None:
        """Takes a value for each cell, or one for all."""
        name = checked_text(field, "the field asked for")
        array = numbers_of(values, f"the array for {name}")
        whole = np.full(self._geometry.shape, array) if array.ndim == 0 else array
        self._call(lambda: self._run.replace_field(name, whole))

    def advance(self, to: float | None = None, *, steps: int | None = None) -> None:
        """Goes on to a time, or by some steps. The steps are those of a whole run that has a frame at each stop."""
        if steps is not None and to is None:
            count = count_of(steps, "steps", 0, 2**62)
            self._call(lambda: self._run.advance_by(count, self._watch))
        elif steps is None and isinstance(to, numbers.Real):
            time = float_of(to, "the time")
            self._call(lambda: self._run.advance_to(time, self._watch))
        else:
            raise Error("advance takes a time or a number of steps. Write advance(to=0.5), or advance(steps=10)")

    def result(self) -> Result:
        """A copy of the present state, with its summary and history."""
        return result_of(self._call(self._run.state))

    def __repr__(self) -> str:
        return f"<Simulation on {self._geometry.shape} cells>"
