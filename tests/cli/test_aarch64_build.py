"""A cross build for 64-bit Arm, run under qemu-user. scripts/test-builds unpacks its libraries, and runs this."""

import json

from clones import CloneTest
from program import BUILD

SYSROOT = BUILD / "aarch64-sysroot"
EMULATOR = ("qemu-aarch64", "-L", str(SYSROOT))
TOOLCHAIN = f"""
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_SYSROOT "{SYSROOT}")
set(CMAKE_CROSSCOMPILING_EMULATOR "{";".join(EMULATOR)}")
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
list(APPEND CMAKE_FIND_ROOT_PATH "${{CMAKE_CURRENT_LIST_DIR}}/kokkos")
# HDF5's wrapper of the compiler would name the libraries of this machine.
set(HDF5_C_COMPILER_EXECUTABLE /bin/false CACHE FILEPATH "")
"""
# A box in 1-D and 2-D, a system, diffusion, and triangles.
CASES = ("burgers-shock", "oblique-step", "sod", "viscous-burgers", "cone-triangles")


class Aarch64Build(CloneTest):
    def build(self, source, tree, target, *options):
        toolchain = f"-DCMAKE_TOOLCHAIN_FILE={self.folder}/toolchain.cmake"
        self.output("cmake", "-S", source, "-B", tree, "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release", toolchain, *options)
        self.output("cmake", "--build", tree, "--target", target)

    def test_five_cases_agree_with_the_reference_solver(self):
        self.clone_the_last_commit("aarch64")
        (self.folder / "toolchain.cmake").write_text(TOOLCHAIN)
        source = BUILD / "kokkos/source"
        standard = 20 if (source / "cmake/kokkos_version.cmake").exists() else 17
        kokkos = ("-DKokkos_ENABLE_OPENMP=ON", "-DKokkos_ENABLE_SERIAL=ON", "-DCMAKE_POSITION_INDEPENDENT_CODE=ON")
        prefix = f"-DCMAKE_INSTALL_PREFIX={self.folder}/kokkos"
        self.build(source, "kokkos-tree", "install", prefix, f"-DCMAKE_CXX_STANDARD={standard}", *kokkos)
        self.build(self.clone, "tree", "all", "-DFLUXMARCH_MPI=OFF", "-DFLUXMARCH_WERROR=ON")

        self.assertIn("AArch64", self.output("readelf", "--file-header", "tree/backends/cpu-double.so"))
        for case in CASES:
            for precision in ("double", "single"):
                options = ("--verify", "--backend", "openmp", "--threads", "2", "--precision", precision, "--json")
                summary = json.loads(self.output(*EMULATOR, "tree/fluxmarch", "run", case, *options))
                found = summary["verification"]
                print(f"{case}, {precision}: {found['max_difference']:.1e} of {found['tolerance']:.1e}", flush=True)
                self.assertLessEqual(found["max_difference"], found["tolerance"])
