"""Starts the program on several ranks, with the launcher of the MPI that it was built with."""

import contextlib
import functools
import json
import os
import re
import subprocess
from pathlib import Path

from checkpoints import CheckpointTest
from program import BUILD, PROGRAM

# Open MPI 4 and 5 need these to let root start more ranks than there are cores. MPICH ignores them.
LAUNCHER_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}
# A rank's number, for a shell that the launcher starts.
RANK = "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"


def mpiexec():
    return re.search(r"^MPIEXEC_EXECUTABLE:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[1]


def launcher(ranks):
    """The words that go before the program. `env` becomes the launcher, so the process is the launcher's."""
    return ["env", *(f"{name}={value}" for name, value in LAUNCHER_SETTINGS.items()), mpiexec(), "-n", str(ranks)]


def process_tree(process):
    """A process's id, and those of all below it."""
    children = ""
    for path in Path(f"/proc/{process}/task").glob("*/children"):
        # A thread may end while it is listed.
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            children += path.read_text()
    return [process, *(below for child in children.split() for below in process_tree(int(child)))]


def rank_processes(process):
    """The ids of the ranks below a launcher's process. MPICH puts a proxy between."""
    return [
        below for below in process_tree(process) if os.path.realpath(f"/proc/{below}/exe") == str(PROGRAM.resolve())
    ]


def needs_mpi(test):
    @functools.wraps(test)
    def skip_without_mpi(self):
        if not self.json("info")["mpi"]:
            self.skipTest("this build has no MPI")
        test(self)

    return skip_without_mpi


class RanksTest(CheckpointTest):
    def launch(self, ranks, *words, code=0, wrapper=()):
        command = [*launcher(ranks), *wrapper, PROGRAM, *words]
        done = subprocess.run(
            command, cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300, check=False
        )
        self.assertEqual(done.returncode, code, done.stderr[-2000:])
        return done

    def summary(self, ranks, *words, **options):
        return json.loads(self.launch(ranks, "run", *words, "--json", **options).stdout)

    def only_error(self, done):
        errors = re.findall(r"^error: .*", done.stderr, re.MULTILINE)
        self.assertEqual(len(errors), 1, done.stderr)
        return errors[0]
