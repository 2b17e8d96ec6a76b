"""scripts/check_layers.py finds each kind of forbidden include, and none in this repository."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check_layers.py"
SOUND_TREE = {
    "include/fluxmarch/api.hpp": "<vector>",
    "host/cli/a.hpp": '"host/march/a.hpp"',
    "host/march/a.hpp": '"host/case/a.hpp"',
    "host/case/a.hpp": '"kernels/numerics/riemann/a.hpp"',
    "host/case/b.hpp": '"kernels/model/a.hpp"',
    "kernels/backend.cpp": '"kernels/cartesian/a.hpp"',
    "kernels/cartesian/a.hpp": '"kernels/portable/a.hpp"',
    "kernels/portable/a.hpp": "<Kokkos_Core.hpp>",
    "kernels/model/a.hpp": '"kernels/numerics/maths/a.hpp"',
    "kernels/numerics/riemann/a.hpp": '"kernels/numerics/maths/a.hpp"',
    "kernels/numerics/maths/a.hpp": "<cmath>",
}


def check(*arguments):
    return subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True, timeout=60)


def check_tree(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, header in files.items():
            path = Path(folder, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"#pragma once\n#include {header}\n")
        return check(folder)


class Layers(unittest.TestCase):
    def assert_refused(self, file, header, message):
        with self.subTest(file=file, header=header):
            result = check_tree(SOUND_TREE | {file: header})
            self.assertEqual(result.returncode, 1)
            self.assertIn(f"{file}:2: includes ", result.stderr)
            self.assertIn(message, result.stderr)

    def test_the_repository_passes(self):
        result = check()
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_sound_tree_passes(self):
        result = check_tree(SOUND_TREE)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_a_tree_without_sources_does_not_pass(self):
        result = check_tree({})
        self.assertEqual(result.returncode, 2)
        self.assertIn("has no sources", result.stderr)

    def test_cycles_of_folders(self):
        for file, header, link in (
            ("host/case/x.cpp", '"host/march/a.hpp"', "host/case -> host/march"),
            ("host/case/x.cpp", '"host/cli/a.hpp"', "host/case -> host/cli"),
            ("host/case/x.cpp", '"../cli/a.hpp"', "host/case -> host/cli"),
            ("kernels/portable/x.hpp", '"kernels/cartesian/a.hpp"', "kernels/portable -> kernels/cartesian"),
            ("kernels/numerics/maths/x.hpp", '"kernels/model/a.hpp"', "kernels/numerics -> kernels/model"),
            ("kernels/numerics/maths/x.hpp", '"kernels/numerics/riemann/a.hpp"', "maths -> kernels/numerics/riemann"),
        ):
            self.assert_refused(file, header, link)

    def test_the_driver_sees_only_the_model_and_the_numerics(self):
        for file in ("host/cli/x.cpp", "include/fluxmarch/x.hpp"):
            for header in ('"kernels/cartesian/a.hpp"', "<kernels/portable/a.hpp>", '"../../kernels/backend.cpp"'):
                self.assert_refused(file, header, "only kernels/model and kernels/numerics")
        self.assert_refused("kernels/model/x.hpp", '"kernels/portable/a.hpp"', "no other part of kernels/")

    def test_plain_code_includes_no_device_library(self):
        for folder in ("host/cli", "include/fluxmarch", "kernels/model", "kernels/numerics/maths"):
            for header in ("<Kokkos_Core.hpp>", "<thrust/sort.h>", "<cuda_runtime.h>"):
                self.assert_refused(f"{folder}/x.hpp", header, "no Kokkos, Thrust or CUDA")

    def test_the_kernels_include_nothing_of_the_driver(self):
        self.assert_refused("kernels/cartesian/x.cpp", '"host/case/a.hpp"', "nothing of host/")
