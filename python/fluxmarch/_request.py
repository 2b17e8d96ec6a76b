"""From the arguments of a call to what the program is asked."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from . import _core, _worker
from ._core import Error
from ._values import AXES, DEEPEST, Numbers, checked_text, count_of, numbers_of, quoted, setting_of, toml_of

Settings = Mapping[str, Any]
Case = str | os.PathLike[str] | Settings
Arrays = dict[str, tuple[Numbers, dict[str, Numbers]]]


class Options(TypedDict, total=False):
    """As the program's options of these names. Without `out` nothing is written."""

    backend: str
    precision: str
    threads: int | None
    device: int
    out: str | os.PathLike[str] | None
    quiet: bool


def is_array(value: object) -> bool:
    return isinstance(value, list | tuple) or (hasattr(value, "__array__") and np.asarray(value).ndim > 0)


def axes_for(values: Numbers, table: Settings, key: str) -> dict[str, Numbers]:
    """The time and place of each value, from one list for each index or from arrays that broadcast."""
    axes = {axis: numbers_of(table[axis], f"{key}.{axis}") for axis in AXES if axis in table}
    if len(axes) == values.ndim and all(array.ndim == 1 for array in axes.values()):
        axes = dict(zip(axes, np.ix_(*axes.values()), strict=True))
    try:
        return {axis: np.array(np.broadcast_to(array, values.shape), order="C") for axis, array in axes.items()}
    except ValueError:
        shapes = " and ".join(f"{axis} has {np.shape(table[axis])}" for axis in axes)
        raise Error(f"{key}: its values have the shape {values.shape}, and {shapes}. Index them [t, z, y, x]") from None


def without_arrays(value: Any, path: tuple[str, ...], arrays: Arrays) -> Any:
    """Moves the arrays under `initial` and `data` into `arrays`. Under other keys an array is a list."""
    key = ".".join(path)
    match path:
        case ("initial", field) if is_array(value):
            arrays[f"initial_{field}"] = (numbers_of(value, key), {})
            return f"initial_{field}"
        case ("data", name) if is_array(value):
            arrays[name] = (numbers_of(value, key), {})
            return {}
        case ("data", name) if isinstance(value, Mapping) and "values" in value:
            values = numbers_of(value["values"], key)
            arrays[name] = (values, axes_for(values, value, key))
            return {entry: value[entry] for entry in value if entry not in ("values", *AXES)}
        case ("initial",) | ("data",) if isinstance(value, Mapping):
            return {name: without_arrays(value[name], (*path, checked_text(name, "a key")), arrays) for name in value}
    return value


def lines_of(key: str, value: object, depth: int = 0) -> Iterator[str]:
    """One for each value, so that dotted keys and nested tables may be mixed."""
    if isinstance(value, Mapping) and value and depth < DEEPEST:
        for name, entry in value.items():
            yield from lines_of(f"{key}.{quoted(name, 'a key')}", entry, depth + 1)
    else:
        yield f"{key} = {toml_of(value, key.replace(chr(34), ''))}\n"


def plain_settings(settings: object, subject: str, arrays: Arrays) -> dict[str, Any]:
    if not isinstance(settings, Mapping):
        raise Error(f'{subject} are {settings!a:.80}. Give a dict, such as {{"mesh.cells": 512}}')
    return {
        key: without_arrays(settings[key], tuple(checked_text(key, "a key").split(".")), arrays) for key in settings
    }


def path_of(given: object, subject: str) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given) or str(given) == "":
        raise Error(f"{subject} is {given!a:.80}. Give a name or a path")
    return Path(given)


def request_for(case: Case, overrides: Settings | None, options: Options) -> _core.Request:
    if unknown := set(options) - set(Options.__annotations__):
        raise Error(f"unknown argument {min(unknown)}. Use {', '.join(Options.__annotations__)}")
    arrays: Arrays = {}
    changed: Arrays = {}
    changes = plain_settings({} if overrides is None else overrides, "the overrides", changed)
    if isinstance(case, Mapping):
        settings = plain_settings(case, "the settings", arrays)
        request = _core.Request.of_text("".join(line for key in settings for line in lines_of(key, settings[key])))
    else:
        request = _core.Request.of_file(path_of(case, "the case"))
    request.overrides = [f"{key}={setting_of(value, key)}" for key, value in changes.items()]
    for name, (values, axes) in (arrays_that_stay(arrays, changes) | changed).items():
        request.add_array(name, values, axes)
    threads = options.get("threads")
    request.choose_backend(
        _worker.usable_backend(checked_text(options.get("backend", "auto"), "backend")),
        checked_text(options.get("precision", "double"), "precision"),
        0 if threads is None else count_of(threads, "threads", 1, _core.most_threads),
        count_of(options.get("device", 0), "device", 0, 1023),
    )
    if (out := options.get("out")) is not None:
        request.folder = path_of(out, "out").absolute()
    return request


def arrays_that_stay(arrays: Arrays, changes: Settings) -> Arrays:
    """Of a case's own arrays, those that no override replaces."""

    def is_replaced(name: str) -> bool:
        keys = {"data", f"data.{name}", f"data.{name}.file"}
        if name.startswith("initial_"):
            keys = {"initial", "initial.file", name.replace("_", ".", 1)}
        return not keys.isdisjoint(changes)

    return {name: array for name, array in arrays.items() if not is_replaced(name)}
