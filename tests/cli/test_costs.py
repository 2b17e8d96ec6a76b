"""What a step costs besides time: launches, allocations, copies and memory."""

import os
import subprocess
from collections import Counter

from gpu import IS_BUILT, simulator
from program import BUILD, PROGRAM, ProgramTest, overrides

TOOL = {"KOKKOS_PROFILE_LIBRARY": str(BUILD / "tests/libcount_events.so")}
BACKENDS = ("openmp", "cuda") if IS_BUILT else ("openmp",)
# The bytes of a GPU's five rates and its count of tiles.
RATE_RECORD = 48


class Costs(ProgramTest):
    def cost_of_a_step(self, case, settings, backend, options=("--no-fuse",)):
        wrapper, steps = (simulator("--no-races"), (2, 3)) if backend == "cuda" else ([], (5, 25))

        def count(steps):
            # On fewer cells every step has statistics.
            words = overrides("mesh.cells=[130,127]", "output={formats=[]}", *settings, f"time.steps={steps}")
            done = self.call("run", case, "--backend", backend, *words, *options, env=TOOL, wrapper=wrapper)
            totals = Counter()
            for line in done.stderr.splitlines():
                # Kokkos may carry out a copy as a launch of its own.
                if line.startswith("event ") and "Kokkos::" not in line:
                    _, kind, size = line.split()[:3]
                    totals.update({kind: 1, kind + " bytes": int(size)})
            return totals

        few, many = map(count, steps)
        self.assertGreater(min(few["launch"], few["allocation"], few["copy"]), 0, "the tool saw nothing")
        return Counter({key: (many[key] - few[key]) / (steps[1] - steps[0]) for key in many})

    def test_a_stage_is_two_launches_or_one_on_a_gpu_and_the_host_gets_at_most_a_wave_speed(self):
        dirichlet = "boundary={default={type='dirichlet', value=0.5}}"
        periodic = "boundary={default={type='periodic'}}"
        for backend in BACKENDS:
            for boundary in (dirichlet, periodic):
                for equation, scheme, stages, copied in (
                    ("type='advection', velocity=[1,-2]", "upwind", 1, 0),
                    ("type='advection', velocity=[1,-2], diffusivity=0.01, source=1", "central", 3, 0),
                    ("type='diffusion', diffusivity=1", "upwind", 1, 0),
                    ("type='burgers'", "upwind", 1, 0),
                    ("type='burgers', source=1", "upwind", 1, 16),
                    ("type='burgers', diffusivity=0.01, source=1", "muscl", 2, 16),
                ):
                    with self.subTest(equation=equation, boundary=boundary, backend=backend):
                        settings = [f"equation={{{equation}}}", f"scheme={{convection='{scheme}'}}", boundary]
                        cost = self.cost_of_a_step("burgers-2d", [*settings, "time.integrator=auto"], backend)
                        self.assertEqual(cost["launch"], stages * (1 if backend == "cuda" else 2))
                        self.assertEqual(cost["allocation"], 0)
                        self.assertEqual(cost["copy bytes"], RATE_RECORD if copied and backend == "cuda" else copied)

    def test_steps_that_are_known_ahead_share_a_launch(self):
        inflow = "boundary={default={type='dirichlet', value='sin(t)'}}"
        for case, settings, most_launches in (
            ("burgers-2d", ["mesh.cells=[600,500]"], 0.5),
            ("burgers-2d", ["mesh.cells=[600,500]", "equation.source=1", "time={dt=1e-5}"], 0.5),
            ("reversing-swirl", ["mesh.cells=[600,500]"], 0.5),
            # Each side's value takes two launches a stage.
            ("rotating-cone", ["mesh.cells=[600,500]", "scheme.convection=upwind", inflow], 8.5),
        ):
            with self.subTest(case=case, settings=settings):
                cost = self.cost_of_a_step(case, settings, "openmp", options=())
                self.assertLess(cost["launch"], most_launches)
                self.assertEqual(cost["allocation"], 0)

    def test_formulas_of_time_allocate_nothing_and_copy_no_field(self):
        for backend in BACKENDS:
            cost = self.cost_of_a_step("reversing-swirl", ["equation.source=-q*t"], backend)
            self.assertEqual(cost["allocation"], 0)
            self.assertLessEqual(cost["copy bytes"], 64)

    def test_a_step_on_triangles_allocates_nothing_and_copies_no_field(self):
        for backend in BACKENDS:
            cost = self.cost_of_a_step(
                "reversing-swirl", ["mesh.elements=triangles", "equation.diffusivity=q^2/100"], backend
            )
            self.assertEqual(cost["allocation"], 0)
            self.assertLessEqual(cost["copy bytes"], 64)

    def test_a_step_of_a_system_allocates_nothing_and_copies_only_rates(self):
        for backend in BACKENDS:
            for case in ("four-quadrants", "vector-burgers-front"):
                for elements in ("boxes", "triangles"):
                    cost = self.cost_of_a_step(case, [f"mesh.elements={elements}"], backend)
                    self.assertEqual(cost["allocation"], 0)
                    self.assertLessEqual(cost["copy bytes"], 64)

    def test_euler_takes_at_most_20_bytes_a_cell(self):
        settings = overrides("mesh.cells=[6000,6000]", "equation.velocity=[1,1]", "scheme.convection=upwind")
        settings += overrides("time.steps=2", "output.formats=[]")
        with subprocess.Popen([PROGRAM, "run", "sine-wave", "--quiet", *settings], cwd=self.folder) as run:
            _, status, usage = os.wait4(run.pid, 0)
        self.assertEqual(status, 0)
        print(f"{usage.ru_maxrss * 1024 / 6000**2:.1f} bytes a cell")
        self.assertLessEqual(usage.ru_maxrss * 1024, 20 * 6000**2)

    def test_a_report_on_4096_squared_cells_of_noise_stays_under_10_mb(self):
        settings = ["mesh.cells=[4096,4096]", "equation.velocity=[1,1]", "scheme.convection=upwind", "exact.q=0"]
        settings += ["initial.q=sin(1e9*x*y)", "scheme.quadrature=midpoint", "time={dt=1e-8, steps=20}"]
        self.call("run", "sine-wave", "--out", "o", *overrides(*settings, "output={every=1e-8, formats=['report']}"))
        self.assertGreater((self.folder / "o/report.html").read_text().count("<image"), 5)
        self.assertLess((self.folder / "o/report.html").stat().st_size, 10_000_000)
