"""What a scheduler starts, and the cores and the memory that it gives."""

import os
import re
import subprocess

from launcher import RanksTest, needs_mpi
from program import PROGRAM, overrides

# From the manuals of sbatch and srun.
BATCH_SCRIPT = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "3", "SLURM_PROCID": "0", "SLURM_LOCALID": "0"}


def srun(tasks):
    step = {**BATCH_SCRIPT, "SLURM_NTASKS": str(tasks), "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": str(tasks)}
    return [{**step, "SLURM_PROCID": str(task), "SLURM_LOCALID": str(task)} for task in range(tasks)]


class Schedulers(RanksTest):
    def only_error_of_tasks(self, tasks, *words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        runs = [subprocess.Popen([PROGRAM, *words], cwd=self.folder, env=os.environ | task, **pipes) for task in tasks]
        text = "".join(run.communicate()[0] for run in runs)
        self.assertEqual([run.returncode for run in runs], [2] * len(tasks), text)
        self.assertEqual(self.files(), [])
        self.assertRegex(text, r"\Aerror: .*\n\Z")
        return text

    def test_plain_srun_gives_one_error(self):
        error = self.only_error_of_tasks(srun(3), "run", "sine-wave")
        self.assertRegex(error, "srun started 3 tasks.*(--mpi=|has no MPI)")
        self.assertIn("one rank only", self.only_error_of_tasks(srun(2)[:1], "compare", "sine-wave"))

    def test_the_launcher_of_another_mpi_gives_one_error(self):
        # As MPICH 5's launcher, one that only speaks its protocol, and Open MPI 4's set them.
        launchers = [("PMI_SIZE", ["PMI_RANK"], {"MPI_LOCALNRANKS": "2"}), ("PMI_SIZE", ["PMI_RANK"], {})]
        if "Open MPI" not in self.json("info")["mpi"]:
            launchers = [("OMPI_COMM_WORLD_SIZE", ["OMPI_COMM_WORLD_RANK", "PMIX_RANK"], {"PMIX_NAMESPACE": "1"})]
        for size, ranks, more in launchers:
            tasks = [{size: "2", **dict.fromkeys(ranks, str(task)), **more} for task in (0, 1)]
            error = self.only_error_of_tasks(tasks, "run", "sine-wave")
            self.assertRegex(error, rf"started 2 tasks \({size}\).*(mpiexec of that MPI|has no MPI)")

    def test_one_task_of_a_larger_job_runs(self):
        for env in (
            BATCH_SCRIPT,
            srun(1)[0],
            {**srun(3)[0], "SLURM_PTY_PORT": "40000"},
            {**srun(3)[0], "PMI_SIZE": "1", "PMI_RANK": "0"},
        ):
            self.assertEqual(self.json("run", "sine-wave", env=env)["ranks"], 1)
        self.assertIn("openmp", self.call("info", env=srun(3)[2]).stdout)

    def test_threads_follow_the_affinity_mask_unless_they_are_named(self):
        def threads(*options, **env):
            unset = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
            words = ["taskset", "-c", str(min(os.sched_getaffinity(0))), PROGRAM, "info", *options]
            done = subprocess.run(words, env=unset | env, capture_output=True, text=True, check=True)
            return int(re.search(r"openmp +available +(\d+) thread", done.stdout)[1])

        self.assertEqual([threads(), threads("--threads", "3"), threads(OMP_NUM_THREADS="5")], [1, 3, 5])

    @needs_mpi
    def test_ranks_share_the_cores_of_their_mask(self):
        mask = ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))]
        words = ["sine-wave", "--backend", "openmp", "--set", "time={steps=1}"]
        for setting, threads in ((["-u", "OMP_NUM_THREADS"], 1), (["OMP_NUM_THREADS=3"], 3)):
            self.assertEqual(self.summary(2, *words, wrapper=["env", *setting, *mask])["threads"], threads)

    @needs_mpi
    def test_each_rank_has_the_whole_of_ulimit(self):
        def launch(cells, limit, code):
            settings = overrides(f"mesh.cells={cells}", "time={steps=1}", "output={formats=[]}")
            wrapper = ["sh", "-c", f'ulimit -v {int(limit) // 1024}; exec "$0" "$@"']
            words = ["run", "sine-wave", "--backend", "serial", *settings]
            return self.launch(4, *words, wrapper=wrapper, code=code)

        error = self.only_error(launch(1e9, 2e9, 2))
        self.assertIn("under its ulimit", error)
        needed, free = (float(size) * 1000 ** "_kMG".index(unit) for size, unit in re.findall(r"([\d.]+) (.)B", error))
        # With 400 MB free to each, the ranks need 130 MB each and 520 MB together.
        launch(int(1e9 * 130e6 / needed), 2e9 - free + 400e6, 0)
