"""A law in C++ is one header and one row. This adds them, and compiles again only what includes the table."""

import json
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import BUILD, ROOT, ProgramTest, overrides

LAW = ROOT / "tests/new_law"
TABLE = "kernels/numerics/equations/equations.hpp"
HEADER = "kernels/numerics/equations/isothermal_gas.hpp"
TARGETS = ("fluxmarch", "backends/cpu-double.so")


def ninja_tool(*words):
    return subprocess.run(["ninja", "-t", *words], cwd=BUILD, capture_output=True, text=True, check=True).stdout


def add_the_law(tree):
    (tree / HEADER).parent.mkdir(parents=True)
    shutil.copy(LAW / "isothermal_gas.hpp", tree / HEADER)
    table = (ROOT / TABLE).read_text().replace("#include", f'#include "{HEADER}"\n#include', 1)
    (tree / TABLE).write_text(table.replace("= Table<", "= Table<IsothermalGasEquation, "))


def rebuild(target, tree):
    """The files of `tree` hide those of the project. New objects come first, and so stand in for the archive's."""
    *earlier, link = ninja_tool("commands", target).splitlines()
    link = shlex.split(link.removeprefix(": && ").removesuffix(" && :"))
    for command in earlier:
        found = re.search(r" -o (\S+\.o) -c ", command)
        is_linked = found and (found[1] in link or (target == "fluxmarch" and found[1].startswith("host/")))
        if is_linked and TABLE in ninja_tool("deps", found[1]):
            new = str(tree / found[1].replace("/", "_"))
            compiler, *words = shlex.split(re.sub(r"-Winvalid-pch|-MD -MT \S+ -MF \S+", "", command))
            words[words.index("-o") + 1] = new
            subprocess.run([compiler, f"-I{tree}", *words, "-O0"], cwd=BUILD, check=True)
            link = [link[0], new, *(word for word in link[1:] if word != found[1])]
    link[link.index("-o") + 1] = str(tree / target)
    (tree / target).parent.mkdir(exist_ok=True)
    subprocess.run([word for word in link if "--dependency-file" not in word], cwd=BUILD, check=True)


@unittest.skipUnless((BUILD / "build.ninja").exists(), "the build is not Ninja's")
class NewLaw(ProgramTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.tree = Path(folder.name)
        add_the_law(cls.tree)
        for target in TARGETS:
            rebuild(target, cls.tree)

    def solve(self, *words, code=0):
        command = [self.tree / "fluxmarch", "run", LAW / "piston.toml", "--json", "--out", "o", *words]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=300, check=False)
        self.assertEqual(done.returncode, code, done.stderr)
        return json.loads(done.stdout) if code == 0 else done.stderr

    def assert_has_the_shock(self, summary, tolerance):
        self.assertEqual(summary["warnings"], [])
        table = self.columns("o/final.csv")
        cells = list(zip(table["x"], table["volume"], table["rho"], strict=True))
        behind = [rho for x, _, rho in cells if 0.65 < x < 0.85]
        self.assertAlmostEqual(sum(behind) / len(behind), 4, delta=4 * tolerance)
        shocked = sum(volume for _, volume, rho in cells if rho > 2.5) / sum(table["volume"])
        self.assertAlmostEqual(shocked, 0.5, delta=tolerance)

    def test_its_shock_has_the_exact_strength_and_speed_with_each_flux(self):
        for riemann in ("rusanov", "hll"):
            summary = self.solve("--verify", *overrides(f"scheme.riemann={riemann}"))
            self.assert_has_the_shock(summary, 0.01)
            self.assertEqual(list(summary["conserved"]), ["mass", "momentum_x"])
        self.assertIn("rho", (self.folder / "o/report.html").read_text())

    def test_it_runs_in_two_dimensions_on_both_kinds_of_mesh(self):
        for elements in ("boxes", "triangles"):
            settings = [f"mesh={{cells=[50,2], upper=[1,0.04], elements='{elements}'}}", "exact.v=0"]
            self.assert_has_the_shock(self.solve("--verify", *overrides(*settings)), 0.03)

    def test_the_reader_checks_its_parameter_and_its_signs(self):
        self.assertIn("must be above 0", self.solve(*overrides("equation.sound_speed=-1"), code=2))
        self.assertIn("initial.rho", self.solve(*overrides("initial.rho=x - 0.5"), code=2))

    def test_a_missing_member_is_named(self):
        broken = self.folder / HEADER
        broken.parent.mkdir(parents=True)
        broken.write_text((self.tree / HEADER).read_text().replace("wave_speeds(", "speeds("))
        includes = [f"-I{folder}" for folder in (self.folder, self.tree, ROOT)]
        source = '#include "kernels/numerics/equations/with_law.hpp"\nusing namespace fluxmarch;\n'
        source += "auto law = make_law<IsothermalGas<double, 1>>({});"
        command = ["c++", "-std=c++17", "-fsyntax-only", *includes, "-x", "c++", "-"]
        done = subprocess.run(command, input=source, capture_output=True, text=True, check=False)
        self.assertIn("a system needs wave_speeds(state, normal, auxiliary)", done.stderr)
