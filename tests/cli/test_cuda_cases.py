"""Every shipped case on the CUDA back end, against the reference solver."""

import tomllib

from gpu import gpu_or_simulator, has_gpu, needs_cuda
from program import ROOT, ProgramTest, overrides

# Each leaves several blocks of threads, and rows that end within a warp.
MOST_CELLS = {1: [400], 2: [38, 30], 3: [14, 10, 8]}


def shrunk(case):
    """The settings that fit a case to the simulator. A GPU takes all its cells, for as long as the reference allows."""
    settings = [] if "steady" in case else [f"time.steps={100 if has_gpu() else 8}"]
    cells = case["mesh"].get("cells")
    if isinstance(cells, list) and not has_gpu():
        settings.append(f"mesh.cells={[min(pair) for pair in zip(cells, MOST_CELLS[len(cells)], strict=True)]}")
    return overrides(*settings)


@needs_cuda
class ShippedCases(ProgramTest):
    def verify_all(self, *options):
        files = sorted(ROOT.glob("configs/*.toml"))
        self.assertEqual(len(files), len(self.json("cases")["cases"]))
        for file in files:
            with self.subTest(case=file.stem):
                words = ["run", file.stem, "--backend", "cuda", "--verify", *shrunk(tomllib.loads(file.read_text()))]
                summary = self.json(*words, *options, wrapper=gpu_or_simulator())
                self.assertEqual((summary["status"], summary["backend"], summary["warnings"]), ("done", "cuda", []))
                yield summary

    def test_double_precision(self):
        for summary in self.verify_all("--tolerance", "1e-12"):
            self.assertLess(max(field["balance_error"] for field in summary.get("conserved", summary["fields"]).values()), 1e-12)

    def test_single_precision(self):
        for summary in self.verify_all("--precision", "single"):
            self.assertEqual(summary["precision"], "single")
