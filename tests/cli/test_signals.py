"""Signals that stop a run or ask for a checkpoint, as people and schedulers send them."""

import os
import shutil
import signal
import subprocess
import time

from launcher import RanksTest, launcher, needs_mpi, process_tree, rank_processes
from program import PROGRAM, overrides

ENDLESS = ["sine-wave", *overrides("time.end=1e5", "output.every=1")]
# Longer than the time in which a second SIGTERM counts as a copy of the first.
PAUSE = 0.3


class Signals(RanksTest):
    def start_endless(self, ranks=1):
        shutil.rmtree(self.folder / "o", ignore_errors=True)
        run = self.start(*ENDLESS, "--out", "o", launcher=launcher(ranks) if ranks > 1 else ())
        self.wait_for(f"o/frames/frame_000001.{'pvti' if ranks > 1 else 'vti'}", run)
        return run

    def hold_before_the_end(self):
        """The run then waits for a reader, after its checkpoint."""
        os.mkfifo(self.folder / "o/final.csv.part")

    def release(self):
        reader = subprocess.Popen(["cat", self.folder / "o/final.csv.part"], stdout=subprocess.DEVNULL)
        self.addCleanup(reader.wait)
        self.addCleanup(reader.kill)

    def assert_restart_is_as_undisturbed(self, ranks):
        end = ["--set", f"time.end={int(self.stored('o/checkpoint.h5', 'clock/time')[0]) + 2}"]
        self.summary(ranks, *ENDLESS, *end, "--out", "o", "--restart")
        self.summary(ranks, *ENDLESS, *end, "--out", "alone")
        self.assert_same_results("alone", "o")

    def signal_in_set_up(self, number, command, case, *words):
        """The program is waiting for the text of its case when the signal comes."""
        text = self.call("cases", case).stdout
        path = self.folder / "case.toml"
        path.unlink(missing_ok=True)
        os.mkfifo(path)
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([PROGRAM, command, "case.toml", *words], cwd=self.folder, **pipes) as run:
            with path.open("w") as pipe:
                run.send_signal(number)
                pipe.write(text)
            messages = run.communicate()[1]
        self.assertEqual(run.returncode, 0, messages)
        return messages

    def test_a_second_signal_kills(self):
        for number, pause in ((signal.SIGINT, 0), (signal.SIGTERM, PAUSE)):
            run = self.start_endless()
            self.hold_before_the_end()
            run.send_signal(number)
            self.wait_for("o/checkpoint.h5", run)
            time.sleep(pause)
            run.send_signal(number)
            self.assertEqual(run.wait(60), -number)

    def test_a_checkpoint_asked_for_in_set_up_changes_no_result(self):
        for number, case, *settings in (
            (signal.SIGUSR1, "burgers-2d", "mesh.cells=[131,157]"),
            (signal.SIGUSR2, "cone-triangles", "time.end=0.1"),
        ):
            words = overrides(*settings, "output.formats=['csv', 'vtk']")
            self.assertEqual(self.signal_in_set_up(number, "run", case, *words, "--out", case), "")
            steps = self.json("run", case, *words, "--out", "alone")["steps"]
            self.assertNotIn("alone/checkpoint-previous.h5", self.files())
            self.assertLess(self.stored(f"{case}/checkpoint-previous.h5", "clock/steps")[0], min(steps, 33))
            for folder in ("alone", case):
                (self.folder / folder / "case.toml").unlink()
            self.assert_same_results("alone", case)

    def test_what_has_no_checkpoints_says_so_and_goes_on(self):
        for words in (["converge", "sine-wave", "--levels", "2"], ["run", "five-cells"]):
            self.assertIn("a signal asked for a checkpoint", self.signal_in_set_up(signal.SIGUSR1, *words))

    def test_a_steady_march_writes_one_too(self):
        run = self.start("square-plate", "--out", "o", *overrides("steady.method=march", "mesh.cells=[700,700]"))
        self.wait_until_catching(run)
        run.send_signal(signal.SIGUSR2)
        self.wait_for("o/checkpoint.h5", run)
        self.assertIsNone(run.poll())
        run.kill()

    def test_a_run_goes_on_after_each_checkpoint_whatever_its_case_asks_for(self):
        settings = overrides("time.end=1e5", "output={formats=[], checkpoint_every=1e5}")
        run = self.start("sine-wave", *settings, "--out", "o")
        self.wait_for("o/checkpoint.h5", run)
        for number in (signal.SIGUSR1, signal.SIGUSR2):
            (self.folder / "o/checkpoint-previous.h5").unlink(missing_ok=True)
            run.send_signal(number)
            self.wait_for("o/checkpoint-previous.h5", run)
            self.wait_for("o/checkpoint.h5", run)
        run.terminate()
        self.assertEqual(run.wait(), 143)

    @needs_mpi
    def test_ranks_write_a_checkpoint_whoever_is_asked(self):
        run = self.start(*ENDLESS, "--out", "o", launcher=launcher(2))
        while len(ranks := rank_processes(run.pid)) < 2:
            self.assertIsNone(run.poll())
        for rank in ranks:
            self.wait_until_catching(run, signal.SIGUSR1, rank)
        # The first signals come while MPI starts. Two that come apart may bring two checkpoints.
        for number, processes in (
            (signal.SIGUSR1, ranks),
            (signal.SIGUSR2, ranks[1:]),
            (signal.SIGUSR1, [run.pid]),
            (signal.SIGUSR1, [run.pid, *ranks]),
        ):
            for process in processes:
                os.kill(process, number)
            self.wait_for("o/checkpoint.h5", run)
            (self.folder / "o/checkpoint.h5").unlink()
        os.kill(ranks[0], signal.SIGTERM)
        self.assertEqual(run.wait(), 143)
        self.assert_restart_is_as_undisturbed(2)

    @needs_mpi
    def test_sigterm_to_the_launcher_and_all_ranks_leaves_a_checkpoint(self):
        run = self.start_endless(2)
        for process in reversed(process_tree(run.pid)):
            os.kill(process, signal.SIGTERM)
        run.wait()
        self.assert_restart_is_as_undisturbed(2)

    @needs_mpi
    def test_a_rank_outlives_the_launchers_late_copy_of_a_signal_and_no_more(self):
        for is_sent_again in (False, True):
            run = self.start_endless(2)
            self.hold_before_the_end()
            ranks = rank_processes(run.pid)
            for rank in ranks:
                os.kill(rank, signal.SIGTERM)
            self.wait_for("o/checkpoint.h5", run)
            time.sleep(PAUSE)
            subprocess.run(["sh", "-c", 'kill -TERM "$@"', "relay", *map(str, ranks)], check=True)
            if is_sent_again:
                time.sleep(PAUSE)
                os.kill(ranks[0], signal.SIGTERM)
            else:
                self.release()
            run.wait(60)
            self.assertEqual("o/summary.json" in self.files(), not is_sent_again)
