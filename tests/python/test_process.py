"""The package as a guest in a process: signals, threads, forks, memory, and the end."""

import json
import os
import pty
import signal
import subprocess
import sys
import textwrap

from program import BUILD, ROOT, ProgramTest

START = """
import fluxmarch as fm, numpy as np, os, signal, sys, threading, time
ENDLESS = {"mesh.cells": 20000, "time.end": 1000, "output": {}}
"""


class Process(ProgramTest):
    def python(self, script, *wrapper, **options):
        words = [*wrapper, sys.executable, "-c", START + textwrap.dedent(script)]
        done = subprocess.run(
            words, cwd=self.folder, capture_output=True, text=True, timeout=200, check=False, **options
        )
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_a_terminal_shows_a_bar_and_ctrl_c_stops_the_run_but_not_the_session(self):
        script = """
            signal.signal(signal.SIGINT, signal.default_int_handler)
            simulation = fm.Simulation("sod", ENDLESS)
            try:
                simulation.advance(to=1000)
            except KeyboardInterrupt:
                before = simulation.steps
                simulation.advance(steps=2)
                print(before > 0, simulation.steps - before, fm.run("sod").summary["status"])
        """
        screen, terminal = pty.openpty()
        words = [sys.executable, "-c", START + textwrap.dedent(script)]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal, text=True) as child:
            os.close(terminal)
            shown = b""
            while b"s left" not in shown:
                shown += os.read(screen, 1000)
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.stdout.read(), "True 2 done\n")
        os.close(screen)
        self.assertRegex(shown, rb"openmp \[ +\] +0%")

    def test_other_threads_go_on_during_a_run_and_may_make_their_own(self):
        said = self.python("""
            from concurrent.futures import ThreadPoolExecutor
            alone = fm.run("sod")["p"]
            with ThreadPoolExecutor(4) as pool:
                print(all((result["p"] == alone).all() for result in pool.map(fm.run, ["sod"] * 8)))
            threading.Thread(target=fm.run, args=("sod", ENDLESS), kwargs={"out": "o"}, daemon=True).start()
            while not os.path.exists("o/case.toml"):
                time.sleep(0.01)
        """)
        self.assertEqual(said, "True\n")
        # The end of the interpreter stops the run in good order.
        self.assertEqual(json.loads((self.folder / "o/summary.json").read_text())["status"], "interrupted")

    def test_a_process_that_is_forked_after_a_run_can_run(self):
        said = self.python("""
            import multiprocessing
            large = {"mesh.cells": [400, 400], "time.steps": 3}
            kept = fm.Simulation("sod")
            alone = [fm.run("burgers-2d", large, threads=2), fm.run("cone-triangles", {"time.steps": 3})]
            with multiprocessing.get_context("fork").Pool(2) as pool:
                forked = pool.starmap(fm.run, [("burgers-2d", large), ("cone-triangles", {"time.steps": 3})])
            print(all((one["q"] == other["q"]).all() for one, other in zip(alone, forked)))
        """)
        self.assertEqual(said, "True\n")

    def test_a_thousand_runs_do_not_grow_the_memory(self):
        said = self.python("""
            def resident_after(runs):
                for _ in range(runs):
                    settings = {"mesh.cells": 100, "time.steps": 5, "initial.q": np.ones(100)}
                    fm.run("sine-wave", settings).x
                    fm.Simulation("sine-wave", settings).advance(steps=2)
                return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            warm = resident_after(200)
            print(resident_after(1000) - warm)
        """)
        # One field of each run would be 800 kB.
        self.assertLess(int(said), 400_000)

    def test_a_simulation_runs_on_cuda(self):
        if not (BUILD / "tests/ptxsim/libptxsim.so").exists() or not (BUILD / "backends/cuda-double.so").exists():
            self.skipTest("the CUDA back end or the simulator is not built")
        script = """
            def ending(backend):
                simulation = fm.Simulation("sod", {"mesh.cells": 40}, backend=backend)
                simulation.advance(steps=3)
                simulation["p"] = 2 * simulation["p"]
                simulation.advance(to=0.05)
                assert simulation.result().summary["backend"] == backend
                return simulation["rho"]
            print(abs(ending("cuda") - ending("reference")).max())
        """
        env = {name: value for name, value in os.environ.items() if name != "CUDA_VISIBLE_DEVICES"}
        self.assertLess(float(self.python(script, ROOT / "tests/ptxsim/run", env=env)), 1e-12)

    def test_the_package_brings_the_command(self):
        done = subprocess.run(
            [sys.executable, "-m", "fluxmarch", "run", "zzz"], capture_output=True, text=True, check=False
        )
        self.assertEqual((done.returncode, done.stderr), (2, self.call("run", "zzz", code=2).stderr))
