#!/usr/bin/env python3
"""Runs clang-tidy on every source file, or on those named, with the flags of the build in build/."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATABASE = ROOT / "build/tidy"


def write_database() -> list[str]:
    """Keeps one command for each of our own files, without what only g++ can read."""
    commands: dict[str, dict[str, str]] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        command = re.sub(r"-Winvalid-pch -include \S+|-Werror", "", entry["command"])
        source = Path(entry["file"])
        parts = re.findall(r'#include "(.*)"', source.read_text()) if source.parent.name == "Unity" else [str(source)]
        for part in parts:
            if not Path(part).is_relative_to(ROOT / "build"):
                commands.setdefault(part, {**entry, "file": part, "command": command.replace(str(source), part)})
    DATABASE.mkdir(exist_ok=True)
    (DATABASE / "compile_commands.json").write_text(json.dumps(list(commands.values())))
    return list(commands)


def is_tidy(file: str) -> bool:
    done = subprocess.run(["clang-tidy", "--quiet", "-p", DATABASE, file], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    files = write_database()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(is_tidy, sys.argv[1:] or files))) else 1


if __name__ == "__main__":
    sys.exit(main())
