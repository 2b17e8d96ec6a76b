"""A bar for a call that takes a while, in a terminal or in Jupyter."""

import html
import math
import shutil
import sys
import time
from typing import Any


def is_in_jupyter() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")


class ProgressBar:
    def __init__(self) -> None:
        self._first: tuple[float, float] | None = None
        self._is_in_terminal = False
        self._display: Any = None

    def show(self, label: str, share: float) -> None:
        # A study starts again from 0 with each of its runs.
        if self._first is None or share < self._first[1]:
            self._first = (time.monotonic(), share)
        figures = f"{math.floor(100 * share):3d}%"
        if (done := share - self._first[1]) > 0:
            figures += f"  {math.ceil((time.monotonic() - self._first[0]) * (1 - share) / done)} s left"
        if is_in_jupyter():
            self._put_in_cell({"text/html": f'{html.escape(label)} <progress value="{share}"></progress> {figures}'})
        elif sys.stderr is not None and sys.stderr.isatty():
            line = f"{label} [{'=' * int(30 * share):30}] {figures}"
            print(f"\r{line[: shutil.get_terminal_size().columns - 1]}\033[K", end="", file=sys.stderr, flush=True)
            self._is_in_terminal = True

    def clear(self) -> None:
        if self._display is not None:
            self._put_in_cell({"text/plain": ""})
        if self._is_in_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
            self._is_in_terminal = False

    def _put_in_cell(self, content: dict[str, str]) -> None:
        if self._display is None:
            self._display = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
        else:
            self._display.update(content, raw=True)
