"""Marches conservation laws with the finite-volume method, on a GPU or a CPU.

import fluxmarch as fm
result = fm.run("sine-wave", {"mesh.cells": 512})
result["q"], result.x, result.summary
"""

from . import _core
from ._core import Error
from ._result import Result
from ._runs import Simulation, run
from ._stored import open as open
from ._studies import Study, compare, converge, stability, sweep

__version__ = _core.version
# `open` is left out, since `import *` would hide Python's own.
__all__ = ["Error", "Result", "Simulation", "Study", "compare", "converge", "run", "stability", "sweep"]
