#!/usr/bin/env python3
"""Checks that the folders of host/ and kernels/ form layers, and that each tree includes only what it may."""

import argparse
import posixpath
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SUFFIXES = {".cpp", ".hpp", ".h", ".cu", ".cuh"}
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')
DEVICE_HEADER = re.compile(
    r"(\w+/)?Kokkos\w*\.h|(thrust|cub|cuda|nvtx3|cooperative_groups)/"
    r"|(cuda|cublas|cufft|curand|cusolver|cusparse|cooperative_groups|device_launch_parameters|nvrtc|nvml)\w*\.h"
)
DRIVER = ("host/", "include/")
# The part of kernels/ that is plain C++, and that the driver may include.
DOOR = ("kernels/model/", "kernels/numerics/")
# The subfolders of each of these must have no cycle.
LAYERED = ("host/", "kernels/", "kernels/numerics/")


@dataclass(frozen=True)
class Include:
    """Paths are relative to the root, except that of a library's header."""

    file: str
    line: int
    header: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: includes {self.header}"


def includes_under(root: Path) -> Iterator[Include]:
    for tree in (*DRIVER, "kernels/"):
        for path in sorted(path for path in (root / tree).rglob("*") if path.suffix in SUFFIXES):
            file = path.relative_to(root)
            for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                if match := INCLUDE.match(line):
                    bracket, header = match.groups()
                    is_relative = bracket == '"' and (path.parent / header).is_file()
                    header = (file.parent / header).as_posix() if is_relative else header
                    yield Include(file.as_posix(), number, posixpath.normpath(header))


def broken_rule(include: Include) -> str | None:
    file, header = include.file, include.header
    if file.startswith(DRIVER) and header.startswith("kernels/") and not header.startswith(DOOR):
        return "Of kernels/, the driver may include only kernels/model and kernels/numerics"
    if file.startswith("kernels/") and header.startswith("host/"):
        return "kernels/ may include nothing of host/. Pass the data through kernels/model"
    if file.startswith(DRIVER + DOOR) and DEVICE_HEADER.match(header):
        return "The driver, kernels/model and kernels/numerics may include no Kokkos, Thrust or CUDA"
    if file.startswith(DOOR) and header.startswith("kernels/") and not header.startswith(DOOR):
        return "The driver includes kernels/model and kernels/numerics, so they may include no other part of kernels/"
    return None


def subfolder(path: str, parent: str) -> str | None:
    """The folder right below `parent` that holds the path, if there is one."""
    name, slash, _ = path.removeprefix(parent).partition("/")
    return parent + name if slash and path.startswith(parent) else None


def cycles_below(parent: str, includes: list[Include]) -> Iterator[str]:
    """Describes cycles with one include for each link, until the folders would be layers without them."""
    graph: dict[str, dict[str, Include]] = {}
    for include in includes:
        user, used = subfolder(include.file, parent), subfolder(include.header, parent)
        if user and used and user != used:
            graph.setdefault(user, {}).setdefault(used, include)
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            folders = error.args[1][::-1]
        links = "".join(f"\n    {graph[user].pop(used)}" for user, used in pairwise(folders))
        yield f"cycle of folders: {' -> '.join(folders)}. Move what they share to a lower layer{links}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", nargs="?", type=Path, default=ROOT, help="the tree to check; this one by default")
    root = parser.parse_args().root
    includes = list(includes_under(root))
    if not includes:
        parser.error(f"{root} has no sources under host/, include/ or kernels/")
    faults = [f"{include}. {rule}" for include in includes if (rule := broken_rule(include))]
    faults += [cycle for parent in LAYERED for cycle in cycles_below(parent, includes)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
