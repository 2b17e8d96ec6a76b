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
    def verify_all(self, precision, check, *options):
        files = sorted(ROOT.glob("configs/*.toml"))
        self.assertEqual(len(files), len(self.json("cases")["cases"]))
        for file in files:
            with self.subTest(case=file.stem):
                case = tomllib.loads(file.read_text())
                words = ["run", file.stem, "--backend", "cuda", "--verify", "--precision", precision, *shrunk(case)]
                summary = self.json(*words, *options, wrapper=gpu_or_simulator())
                self.assertEqual((summary["status"], summary["backend"]), ("done", "cuda"))
                check(case, summary)

    def test_double_precision(self):
        def check(_, summary):
            self.assertEqual(summary["warnings"], [])
            for field in summary.get("conserved", summary["fields"]).values():
                self.assertLess(field["balance_error"], 1e-12)

        self.verify_all("double", check, "--tolerance", "1e-12")

    def test_single_precision(self):
        def check(case, summary):
            is_direct = case.get("steady", {}).get("method") == "direct"
            self.assertEqual(["always double" in warning for warning in summary["warnings"]], [True] * is_direct)
            self.assertEqual(summary["precision"], "double" if is_direct else "single")

        self.verify_all("single", check)
