"""Starts the program on several ranks, with the launcher of the MPI that it was built with."""

import json
import os
import re
import subprocess
from pathlib import Path

from checkpoints import CheckpointTest
from program import BUILD, PROGRAM

# Each MPI ignores the other's settings. They let root start more ranks than there are cores, and those take turns.
LAUNCHER_SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "MPIR_CVAR_ENABLE_HEAVY_YIELD": "1",
}
# A rank's number, for a shell that the launcher starts.
RANK = "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"


def mpiexec():
    return re.search(r"^MPIEXEC_EXECUTABLE:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[1]


def launcher(ranks):
    """The words that go before the program. `env` becomes the launcher, so the process is the launcher's."""
    return ["env", *(f"{name}={value}" for name, value in LAUNCHER_SETTINGS.items()), mpiexec(), "-n", str(ranks)]


def rank_processes(process):
    """The ids of the ranks below a launcher's process. MPICH puts a proxy between."""
    if os.path.realpath(f"/proc/{process}/exe") == str(PROGRAM.resolve()):
        return [process]
    children = " ".join(path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children"))
    return [rank for child in children.split() for rank in rank_processes(int(child))]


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
