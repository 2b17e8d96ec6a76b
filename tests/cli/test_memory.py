"""What long and large runs hold in memory."""

import re
import resource

from data_files import write_pvd, write_vti
from program import ProgramTest, overrides


class Memory(ProgramTest):
    def test_probes_over_many_frames_stay_on_the_disk(self):
        # Upwind at cfl 1 moves the field by one cell a step, and each step is a frame.
        cells, frames = 1024, 10_000
        probed = [probe * 37 % 997 for probe in range(1000)]
        (self.folder / "q.csv").write_text("q\n" + "".join(f"{cell}\n" for cell in range(cells)))
        case = (f"mesh={{cells={cells}, upper={cells}}}", "scheme={convection='upwind'}", "initial.file=q.csv")
        words = ["run", "sine-wave", "--out", "o", *overrides(*case, "exact={}", "output={every=1, formats='report'}")]
        probes = ["--set", f"output.probes={[cell + 0.5 for cell in probed]}"]
        without = self.peak_bytes(*words, "--set", f"time={{end={frames}, dt=1}}")
        for end, options in ((frames - 100, []), (frames, ["--restart"])):
            peak = self.peak_bytes(*words, *probes, "--set", f"time={{end={end}, dt=1}}", *options)
            self.assertLess(peak - without, 8 * len(probed) * frames / 4)
        with (self.folder / "o/history.csv").open() as file:
            next(file)
            for step, row in enumerate(file):
                if step % 33 == 0 or step == frames:
                    self.assertEqual(row.rstrip().split(",")[6:], [str((cell - step) % cells) for cell in probed])
        self.assertEqual(step, frames)
        self.assertEqual([name for name in self.files() if "spool" in name], [])

    def test_a_series_of_fields_is_not_held_whole(self):
        write_vti(self.folder / "a.vti", 500, lambda x, y: x * y)
        peaks = []
        for count in (3, 60):
            write_pvd(self.folder / "all.pvd", {snapshot / (count - 1): "a.vti" for snapshot in range(count)})
            settings = overrides(
                "data.d.file=all.pvd", "equation.source=d", "exact={}", "time.end=1", "mesh.cells=[8,8]"
            )
            peaks.append(
                self.peak_bytes("run", "burgers-2d", *settings, *overrides("mesh.lower=[0,0]", "mesh.upper=[1,1]"))
            )
        self.assertLess(peaks[1] - peaks[0], 4 * 8 * 500**2)

    def test_the_slider_keeps_fewer_frames_where_memory_is_short(self):
        def cap():
            resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

        # All 51 frames, and their copy in the checkpoint, would take 334 MB.
        settings = overrides(
            "mesh.cells=[640,640]", "time={steps=50, dt=1e-5}", "output={every=1e-5, formats='report'}"
        )
        self.call("run", "rotating-cone", "--out", "o", "--threads", "1", *settings, preexec_fn=cap)
        self.assertRegex((self.folder / "o/report.html").read_text(), r"The slider plays \d+ of the 51 frames")

    def test_a_run_that_is_refused_needs_over_a_sixth_of_the_estimate(self):
        base = self.peak_bytes("run", "sine-wave", "--threads", "1")

        def cap():
            resource.setrlimit(resource.RLIMIT_DATA, (40 << 20, 40 << 20))

        self.call("run", "sine-wave", "--threads", "1", preexec_fn=cap)
        for case, *settings in (
            ("four-quadrants", "mesh.cells=[700,700]"),
            ("rotating-cone", "mesh.cells=[900,900]"),
            ("gaussian-3d", "mesh.cells=[130,130,130]"),
            ("sod", "mesh.cells=500000"),
        ):
            words = [
                "run",
                case,
                "--threads",
                "1",
                *overrides(*settings, "time={steps=2}", "output={formats='report'}"),
            ]
            refusal = self.call(*words, code=2, preexec_fn=cap).stderr
            estimate = 1e6 * float(re.search(r"need ([\d.]+) MB", refusal)[1])
            self.assertLess(estimate, 3 * (self.peak_bytes(*words) - base), case)
