"""Python's values as the program takes them: TOML, arrays and counts."""

import json
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import Error

Numbers = NDArray[np.float64]
DEEPEST = 16
# From the slowest index of an array to the fastest.
AXES = ("t", "z", "y", "x")


def checked_text(text: object, subject: str) -> str:
    if not isinstance(text, str) or any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in text):
        raise Error(f"{subject} is {text!a:.80}. Give plain text")
    return text


def quoted(text: object, subject: str) -> str:
    """TOML knows all of JSON's escapes, and wants one more."""
    return json.dumps(checked_text(text, subject), ensure_ascii=False).replace("\x7f", "\\u007f")


def float_of(given: numbers.Real, subject: str) -> float:
    try:
        return float(given)
    except OverflowError:
        raise Error(f"{subject} is too large. Give a number under 1e308") from None


def toml_of(value: object, key: str, depth: int = 0) -> str:
    if depth > DEEPEST:
        raise Error(f"{key}: its lists or tables nest over {DEEPEST} deep. Does one hold itself?")
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float_of(value, key))
    if isinstance(value, str | os.PathLike):
        return quoted(os.fspath(value), key)
    if isinstance(value, Mapping):
        entries = (f"{quoted(name, 'a key')} = {toml_of(entry, key, depth + 1)}" for name, entry in value.items())
        return "{" + ", ".join(entries) + "}"
    if hasattr(value, "__array__"):
        return toml_of(np.asarray(value).tolist(), key, depth + 1)
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return "[" + ", ".join(toml_of(entry, key, depth + 1) for entry in value) + "]"
    raise Error(f"{key}: a case cannot hold {value!a:.80}. Give a number, a formula as text, a list or a dict")


def setting_of(value: object, key: str) -> str:
    """As after --set KEY=, where text needs no quotation marks."""
    return checked_text(value, key) if isinstance(value, str) else toml_of(value, key)


def numbers_of(given: Any, subject: str) -> Numbers:
    """A masked value becomes NaN, which the program then refuses by its index."""
    # An array from xarray says which index is which.
    if set(dimensions := getattr(given, "dims", ())) <= set(AXES) and len(dimensions) > 1:
        given = given.transpose(*(axis for axis in AXES if axis in dimensions))
    try:
        array = np.ma.asarray(given)
    except (TypeError, ValueError) as error:
        raise Error(f"{subject}: this is no array of numbers ({error})") from None
    if array.dtype.kind not in "biuf":
        raise Error(f"{subject}: it holds {array.dtype}. Give real numbers")
    return np.array(np.ma.filled(array.astype(np.float64, copy=False), np.nan), order="C", subok=False)


def count_of(given: object, subject: str, least: int, most: int) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or not least <= int(given) <= most:
        raise Error(f"{subject} is {given!a:.80}. Give a whole number from {least} to {most}")
    return int(given)


def list_of(given: Any, subject: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not np.iterable(given):
        raise Error(f"{subject} is {given!a:.80}. Give a list")
    return list(given)
