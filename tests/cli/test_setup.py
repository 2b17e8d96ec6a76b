"""The set-up script's choices about CUDA, on a stand-in for the tools and for the source of Kokkos."""

import subprocess

from program import ROOT, ProgramTest

ARCHITECTURES = """
KOKKOS_ARCH_OPTION(VOLTA70 GPU "NVIDIA Volta generation CC 7.0")
KOKKOS_ARCH_OPTION(AMPERE80 GPU "NVIDIA Ampere generation CC 8.0")
KOKKOS_ARCH_OPTION(AMPERE86 GPU "NVIDIA Ampere generation CC 8.6")
"""


class Setup(ProgramTest):
    def plan(self, gpu, then='echo "$cuda_architecture"'):
        source = self.folder / "kokkos/source"
        (source / "cmake").mkdir(parents=True, exist_ok=True)
        (source / "cmake/kokkos_arch.cmake").write_text(ARCHITECTURES)
        (source / "CMakeLists.txt").write_text("set(Kokkos_VERSION_MAJOR 4)\nset(Kokkos_VERSION_MINOR 1)\n")
        (source.parent / "origin").write_text("system")
        script = f"""
            set -euo pipefail
            unset KOKKOS_SOURCE
            source common.sh
            build={self.folder} logs={self.folder}
            source kokkos_source.sh; source kokkos_build.sh; source cuda.sh
            nvcc() {{ echo 'release 12.4,'; }}
            nvidia-smi() {{ echo '{gpu}'; }}
            plan_cuda auto ''
            {then}
        """
        return subprocess.run(
            ["bash", "-c", script], cwd=ROOT / "scripts/lib", capture_output=True, text=True, check=True
        )

    def note(self):
        return (self.folder / "backends/cuda-not-built.txt").read_text()

    def test_the_architecture_follows_the_gpu(self):
        for gpu, architecture in (("7.0", "VOLTA70"), ("8.0", "AMPERE80"), ("8.9", "AMPERE86"), ("", "")):
            self.assertEqual(self.plan(gpu).stdout.strip(), architecture)
        self.assertIn("no GPU was found", self.note())

    def test_a_gpu_newer_than_kokkos_gets_the_commands_for_a_current_one(self):
        self.assertRegex(self.plan("9.0").stderr, r"(?s)newer than Kokkos 4.1.*git clone.*KOKKOS_SOURCE=")
        self.assertIn("sm_90", self.note())

    def test_a_failed_cuda_build_is_explained_and_not_fatal(self):
        self.assertIn("The CPU back ends work", self.plan("8.0", "cmake() { false; }; build_cuda").stderr)
        self.assertIn("did not compile with CUDA 12", self.note())
