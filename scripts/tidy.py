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
NOT_FOR_CLANG = r"-Winvalid-pch -include \S+|-Werror| -fsched\S+| -fno-(?:ipa|unswitch|peel)\S+| -O\d| -o .*"


def commands_of_our_files() -> dict[Path, str]:
    """One command for each file, without the file's name and what only g++ can read."""
    commands: dict[Path, str] = {}
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        source = Path(entry["file"])
        command = re.sub(NOT_FOR_CLANG, "", entry["command"])
        parts = re.findall(r'#include "(.*)"', source.read_text()) if source.parent.name == "Unity" else [source]
        for part in map(Path, parts):
            if not part.is_relative_to(ROOT / "build"):
                commands.setdefault(part, command)
    return commands


def write_database(chosen: set[Path]) -> dict[Path, Path]:
    """Joins the files of a folder into one, since the headers of libraries take most of the time.

    Gives the folder of each joined file.
    """
    groups: dict[tuple[Path, str], list[Path]] = {}
    for file, command in commands_of_our_files().items():
        if not chosen or file in chosen:
            groups.setdefault((file.parent, " ".join(command.split())), []).append(file)
    DATABASE.mkdir(exist_ok=True)
    entries = []
    folders = {}
    for number, ((folder, command), files) in enumerate(groups.items()):
        joined = DATABASE / f"group{number}.cpp"
        folders[joined] = folder
        joined.write_text("".join(f'#include "{file}"\n' for file in files))
        entries.append({"directory": str(DATABASE), "file": str(joined), "command": f'{command} -c "{joined}"'})
    (DATABASE / "compile_commands.json").write_text(json.dumps(entries))
    return folders


def is_tidy(file: Path, folder: Path) -> bool:
    own_rules = [f"--config-file={rules}" for rules in folder.glob(".clang-tidy")]
    command = ["clang-tidy", "--quiet", *own_rules, "-p", str(DATABASE), str(file)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    folders = write_database({Path(name).resolve() for name in sys.argv[1:]})
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(is_tidy, folders, folders.values()))) else 1


if __name__ == "__main__":
    sys.exit(main())
