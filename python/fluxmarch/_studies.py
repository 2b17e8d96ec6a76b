"""The commands that run a case many times. Each takes the arguments of `run`, and those of its own."""

import html
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Unpack

from . import _core, _worker
from ._core import Error
from ._request import Case, Options, Settings, path_of, request_for
from ._result import entry_of
from ._values import checked_text, count_of, list_of, setting_of

Findings = tuple[str, str, list[tuple[str, str]]]


class Study(Mapping[str, Any]):
    """What the command prints with --json. It prints as the command does, and a notebook shows its plots too."""

    def __init__(self, findings: Findings) -> None:
        document, self._text, self._plots = findings
        self._document: dict[str, Any] = json.loads(document)

    def __getitem__(self, key: str) -> Any:
        return entry_of(self._document, key, "key")

    def __iter__(self) -> Iterator[str]:
        return iter(self._document)

    def __len__(self) -> int:
        return len(self._document)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return "".join(svg for _, svg in self._plots) + f"<pre>{html.escape(self._text)}</pre>"


def study(
    case: Case, overrides: Settings | None, options: Options, work: Callable[[_core.Request, _core.Watch], Findings]
) -> Study:
    request, watch = request_for(case, overrides, options), _core.Watch()
    return Study(_worker.call(lambda: work(request, watch), watch, options.get("quiet", False)))


def names_of(schemes: Iterable[str]) -> list[str]:
    return [checked_text(name, "a scheme") for name in list_of(schemes, "schemes")]


def stability(
    case: Case,
    overrides: Settings | None = None,
    *,
    schemes: Iterable[str] = (),
    all: bool = False,
    map: bool = False,
    **options: Unpack[Options],
) -> Study:
    """Predicts the limit on the step, then measures it."""
    names = names_of(schemes)
    return study(
        case, overrides, options, lambda request, watch: _core.stability(request, bool(all), bool(map), names, watch)
    )


def converge(
    case: Case,
    overrides: Settings | None = None,
    *,
    levels: int = 4,
    meshes: Iterable[str | os.PathLike[str]] = (),
    schemes: Iterable[str] = (),
    **options: Unpack[Options],
) -> Study:
    """Refines the mesh, or takes each of `meshes`, and gives errors and orders."""
    count, names = count_of(levels, "levels", 2, 30), names_of(schemes)
    files = [checked_text(str(path_of(mesh, "a mesh")), "a mesh") for mesh in list_of(meshes, "meshes")]
    return study(case, overrides, options, lambda request, watch: _core.converge(request, count, files, names, watch))


def compare(
    case: Case, overrides: Settings | None = None, *, sizes: Iterable[int] = (), **options: Unpack[Options]
) -> Study:
    """Runs on every back end that works here, beside the reference solver."""
    counts = [count_of(size, "a size", 1, 2**31 - 1) for size in list_of(sizes, "sizes")]
    return study(case, overrides, options, lambda request, watch: _core.compare(request, counts, watch))


def sweep(
    case: Case, vary: Mapping[str, Iterable[Any]], overrides: Settings | None = None, **options: Unpack[Options]
) -> Study:
    """Runs every combination of the values in `vary`. A run that diverges is a row like any other."""
    if not isinstance(vary, Mapping):
        raise Error(f'vary is {vary!a:.80}. Give a dict, such as {{"time.cfl": [0.5, 1.1]}}')
    varied = [
        (checked_text(key, "a key"), [setting_of(value, key) for value in list_of(vary[key], key)]) for key in vary
    ]
    return study(case, overrides, options, lambda request, watch: _core.sweep(request, varied, watch))
