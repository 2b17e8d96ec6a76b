"""Runs that are killed at random moments."""

import json
import random
import signal
import time

from checkpoints import CheckpointTest
from program import overrides

KILLS = 30


class Kills(CheckpointTest):
    def check_survives(self, case, end, *settings):
        words = [case, *overrides(f"time.end={end}", f"output.every={end / 20}", *settings)]
        words += ["--threads", "1", *overrides(f"output.checkpoint_every={end / 400}")]
        alone = self.json("run", *words, "--out", "alone")
        checkpoint = self.folder / "killed/checkpoint.h5"

        def identity():
            try:
                return checkpoint.stat().st_mtime_ns
            except FileNotFoundError:
                return None

        # Each kill falls a random time after a first new checkpoint, or in the set-up before it.
        chance = random.Random(9)
        stretch = (alone["seconds"]["march"] + alone["seconds"]["output"]) / KILLS / 2
        steps = set()
        for kill in range(KILLS):
            before = identity()
            run = self.start(*words, "--out", "killed", *(["--restart"] if kill > 0 else []))
            while kill % 6 != 5 and identity() == before and run.poll() is None:
                time.sleep(0.001)
            time.sleep(chance.uniform(0, stretch))
            run.kill()
            self.assertIn(run.wait(), (-signal.SIGKILL, 0), run.stderr.read())
            if checkpoint.exists():
                steps.add(self.stored(checkpoint, "clock/steps")[0])
        print(f"{case}: killed at {len(steps)} different checkpoints of {alone['steps']} steps")
        self.assertGreater(len(steps), KILLS / 3)
        self.call("run", *words, "--out", "killed", "--restart")
        self.assert_same_results("alone", "killed")
        self.assertEqual(json.loads((self.folder / "killed/summary.json").read_text())["steps"], alone["steps"])

    def test_adaptive_burgers(self):
        self.check_survives("burgers-2d", 6, "mesh.cells=[150,130]", "output.probes=[[0.3,0.4]]", "equation.source=x")

    def test_triangles(self):
        self.check_survives("cone-triangles", 3)

    def test_local_steps(self):
        mesh = "mesh={cells=[40,40], faces_x='s + 0.14*sin(2*pi*s)', mapping=['x', 'y']}"
        flood = [
            "equation={type='shallow-water'}",
            "initial={h='x + y/4 < 0.3'}",
            "boundary={default={type='symmetry'}}",
        ]
        self.check_survives("burgers-2d", 1, mesh, *flood, "exact={}", "time.local_steps=true", "time.integrator=auto")
