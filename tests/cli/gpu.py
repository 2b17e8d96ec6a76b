"""Runs the CUDA back end: on a GPU if there is one, and else on the simulator."""

import functools
import json
import subprocess
import unittest

from program import BUILD, PROGRAM, ROOT

SIMULATOR = ROOT / "tests/ptxsim/run"
IS_BUILT = (BUILD / "backends/cuda-double.so").exists()

needs_cuda = unittest.skipUnless(IS_BUILT, "the CUDA back end is not built")


def simulator(*options):
    """The words that go before a program. A race or an uninitialised read is an error."""
    return [SIMULATOR, "--strict", "--order", "shuffle", *options]


@functools.cache
def has_gpu():
    info = json.loads(subprocess.run([PROGRAM, "info", "--json"], capture_output=True, check=True).stdout)
    return any(backend["name"] == "cuda" and backend["available"] for backend in info["backends"])


def gpu_or_simulator(*options):
    return [] if has_gpu() else simulator(*options)
