"""The choices of set-up and of the build, on stand-ins for the tools, the libraries and the source of Kokkos."""

import ctypes
import os
import re
import subprocess

from installed import InstalledTest
from manual import commands_for
from program import ROOT

ARCHITECTURES = """
KOKKOS_ARCH_OPTION(VOLTA70 GPU "NVIDIA Volta generation CC 7.0")
KOKKOS_ARCH_OPTION(AMPERE80 GPU "NVIDIA Ampere generation CC 8.0")
KOKKOS_ARCH_OPTION(AMPERE86 GPU "NVIDIA Ampere generation CC 8.6")
"""
HOPPER = 'kokkos_arch_option(HOPPER90 GPU "NVIDIA Hopper generation CC 9.0")\n'


def version(major, minor, patch):
    return f"set(Kokkos_VERSION_MAJOR {major})\nset(Kokkos_VERSION_MINOR {minor})\nset(Kokkos_VERSION_PATCH {patch})\n"


class ScriptTest(InstalledTest):
    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def shell(self, commands, code=0, **env):
        """Runs them with the scripts' functions at hand, and the test's folder in the place of build/."""
        script = f"""
            set -euo pipefail
            unset KOKKOS_SOURCE
            source common.sh
            build={self.folder} logs={self.folder}
            for file in packages kokkos_source kokkos_build cuda; do source $file.sh; done
            {commands}
        """
        done = subprocess.run(
            ["bash", "-c", script], cwd=ROOT / "scripts/lib", env=os.environ | env, capture_output=True, text=True
        )
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def assert_advises_the_manuals_kokkos(self, said):
        (clone,) = (command for command in commands_for("builds") if command.startswith("git clone"))
        self.assertRegex(clone, r"--branch \d+\.\d+\.\d+ ")
        self.assertRegex(said, rf"{re.escape(clone)}\n +KOKKOS_SOURCE=~/kokkos \S+/scripts/setup")


class Cuda(ScriptTest):
    def setUp(self):
        super().setUp()
        self.write("kokkos/source/cmake/kokkos_arch.cmake", ARCHITECTURES)
        self.write("kokkos/source/CMakeLists.txt", version(4, 1, 0))
        self.write("kokkos/origin", "system")

    def plan(self, gpu, then='echo "$cuda_architecture"', wish="auto ''", cuda=12, oldest=70):
        listed = " ".join(str(capability) for capability in (70, 75, 80, 86, 89, 90) if capability >= oldest)
        return self.shell(f"""
            nvcc() {{ [[ $1 == --version ]] && echo 'release {cuda}.0,' || printf 'compute_%s\\n' {listed}; }}
            nvidia-smi() {{ echo '{gpu}'; }}
            plan_cuda {wish}
            {then}
        """)

    def architecture(self, gpu, **options):
        return self.plan(gpu, **options).stdout.strip()

    def note(self):
        return (self.folder / "backends/cuda-not-built.txt").read_text()

    def test_the_architecture_follows_the_gpu(self):
        for gpu, architecture in (("7.0", "VOLTA70"), ("8.0", "AMPERE80"), ("8.9", "AMPERE86"), ("", "")):
            self.assertEqual(self.architecture(gpu), architecture)
        self.assertIn("no GPU was found", self.note())

    def test_a_named_architecture_stays_until_another_is_named(self):
        self.write("kokkos/source/cmake/kokkos_arch.cmake", ARCHITECTURES + HOPPER)
        for wish, gpu, architecture in (
            ("yes 90", "", "HOPPER90"),
            ("auto ''", "7.0", "HOPPER90"),
            ("yes ''", "7.0", "HOPPER90"),
            ("auto ''", "", "HOPPER90"),
            ("yes 86", "7.0", "AMPERE86"),
            ("no ''", "7.0", ""),
            ("auto ''", "", ""),
        ):
            self.assertEqual(self.architecture(gpu, wish=wish), architecture, (wish, gpu))

    def test_a_guessed_architecture_gives_way_to_a_gpu(self):
        self.assertEqual(self.architecture("", wish="yes ''"), "AMPERE80")
        self.assertEqual(self.architecture("7.0"), "VOLTA70")
        self.assertEqual(self.architecture(""), "VOLTA70")

    def test_a_gpu_newer_than_kokkos_gets_ptx_and_the_commands_for_a_release_that_knows_it(self):
        done = self.plan("9.0")
        self.assertEqual(done.stdout, "AMPERE86\n")
        self.assertRegex(done.stderr, r"(?s)PTX for sm_90.*newer than Kokkos 4.1.0.*setup --cuda=90\n")
        self.assert_advises_the_manuals_kokkos(done.stderr)
        self.assertEqual(self.plan("8.9").stderr, "")

    def test_a_gpu_older_than_nvcc_is_told_before_the_build(self):
        self.assertEqual(self.architecture("7.0", cuda=13, oldest=75), "")
        self.assertIn("sm_70 is too old for CUDA 13 with Kokkos 4.1.0, which start at sm_80", self.note())

    def test_a_failed_cuda_build_is_explained_and_not_fatal(self):
        said = self.plan("8.0", "cmake() { false; }; build_cuda").stderr
        self.assertIn("The CPU back ends work", said)
        self.assertNotIn("git clone", said)
        self.assertIn("did not compile with CUDA 12", self.note())
        self.assert_advises_the_manuals_kokkos(self.plan("8.0", "cmake() { false; }; build_cuda", cuda=13).stderr)
        refusal = "cmake() { echo '#error -- unsupported GNU version!'; false; }; build_cuda"
        self.assertIn("g++ is too new for this nvcc", self.plan("8.0", refusal).stderr)

    def test_a_package_takes_the_modules_of_set_up_only_if_they_are_for_its_architecture(self):
        # Each build leaves modules that hold the name of its tree.
        stand_in = """cmake() {
            [[ $1 == --build ]] || { echo "$*" >>"$build/configured"; return; }
            mkdir -p "$2" "${2%-tree}"
            case ${2##*/} in
              cuda) echo "Kokkos_DIR:PATH=$kokkos_dir/cuda/lib" >"$2/CMakeCache.txt"; to=$build/backends ;;
              cuda-package) to=$2/backends ;;
              *) return 0 ;;
            esac
            mkdir -p "$to"; echo "${2##*/}" | tee "$to"/cuda-{double,single}.so
        }"""
        self.plan("8.6", f"{stand_in}; build_cuda")
        for capability, tree in ((86, "cuda"), (80, "cuda-package")):
            package = f"cuda_folder=$build/package; prepare_cuda {capability}; build_cuda_for_package"
            self.plan("8.6", f"{stand_in}; {package}")
            self.assertEqual((self.folder / "package/cuda-single.so").read_text().strip(), tree)
            self.assertEqual((self.folder / "backends/cuda-single.so").read_text().strip(), "cuda")
        built = re.findall(r"-DKokkos_ARCH_(\w+)=ON", (self.folder / "configured").read_text())
        self.assertEqual(built, ["AMPERE86", "AMPERE80"])


class Kokkos(ScriptTest):
    def test_the_version_is_read_from_where_each_release_has_it(self):
        self.write("kokkos/source/CMakeLists.txt", version(4, 7, 3))
        self.assertEqual(self.shell("kokkos_source_version").stdout, "4.7.3\n")
        self.write("kokkos/source/CMakeLists.txt", "include(cmake/kokkos_version.cmake)\n")
        self.write("kokkos/source/cmake/kokkos_version.cmake", version(5, 2, 99))
        self.assertEqual(self.shell("kokkos_source_version").stdout, "5.2.99\n")

    def test_a_system_without_its_source_gets_the_commands_for_a_release(self):
        for lack in ("has_apt", "download_system_source"):
            said = self.shell(f"{lack}() {{ false; }}; get_kokkos_source", code=1).stderr
            self.assert_advises_the_manuals_kokkos(said)

    def test_another_compiler_starts_the_build_afresh(self):
        built = [self.write(name, "") for name in ("CMakeCache.txt", "kokkos/cpu/options")]
        self.shell("follow_the_compiler; follow_the_compiler")
        self.assertTrue(all(path.exists() for path in built))
        self.write("module/c++", "#!/bin/sh\necho 99.1.0\n").chmod(0o755)
        self.assertIn("module/c++ 99.1.0", self.shell("PATH=$build/module:$PATH follow_the_compiler").stderr)
        self.assertFalse(any(path.exists() for path in built))


class Libraries(ScriptTest):
    def install(self, absent, unoffered="none", sudo="true", before="", code=0, **env):
        """As a user who is not root, where dpkg lacks those packages, and CMake sees only the test's config files."""
        hidden = f"set(CMAKE_FIND_ROOT_PATH {self.folder})\nset(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)\n"
        record = self.write("sudo", "")
        script = f"""
            id() {{ echo 1000; }}
            dpkg-query() {{ [[ ' {absent} ' == *" ${{*: -1}} "* ]] || echo installed; }}
            apt-cache() {{ [[ ${{2:-}} == {unoffered} ]] || printf ' 500 main Packages\\n Candidate: 1.0\\n'; }}
            apt-get() {{ false; }}
            sudo() {{ echo "$*" >>"$build/sudo"; {sudo}; }}
            {before}
            install_packages build mpi test
        """
        said = self.shell(script, code, CMAKE_TOOLCHAIN_FILE=str(self.write("hidden.cmake", hidden)), **env).stderr
        return said, record.read_text()

    def supply(self, prefix, name, number="1.0"):
        self.write(f"{prefix}/share/{name}/{name}Config.cmake", "")
        self.write(f"{prefix}/share/{name}/{name}ConfigVersion.cmake", f"set(PACKAGE_VERSION {number})")
        return str(self.folder / prefix)

    def test_root_is_asked_only_for_what_no_module_and_no_environment_supplies(self):
        _, asked = self.install(
            "cmake ninja-build libfmt-dev libeigen3-dev libcli11-dev libpng-dev",
            CMAKE_PREFIX_PATH=self.supply("module", "fmt"),
            CONDA_PREFIX=self.supply("conda", "Eigen3", "5.0.1"),
        )
        self.assertRegex(asked, r"apt-get install --yes --no-install-recommends libcli11-dev\n")

    def test_too_old_an_eigen_counts_as_missing(self):
        _, asked = self.install("libeigen3-dev", CMAKE_PREFIX_PATH=self.supply("module", "Eigen3", "3.3.9"))
        self.assertIn("libeigen3-dev", asked)

    def test_a_refusal_of_sudo_gets_the_ways_without_root(self):
        said, asked = self.install("libmetis-dev", sudo="false", before="cmake_finds() { false; }", code=1)
        self.assertEqual(asked, "true\n")
        self.assertRegex(said, r"(?s)conda env create.*--no-mpi.*Have root run: apt-get install libmetis-dev\n")

    def test_root_is_not_asked_for_what_only_some_tests_need(self):
        self.assertEqual(self.install("", before="is_supplied() { [[ $1 != chromium ]]; }"), ("", ""))

    def test_a_package_that_apt_lacks_gets_commands_whose_result_is_then_found(self):
        toml = "libtomlplusplus-dev"
        said, asked = self.install(toml, unoffered=toml, code=1)
        self.assertEqual(asked, "")
        self.assertRegex(said, r"git clone --depth 1 --branch v3\S+ \S+/tomlplusplus.git")
        self.supply(re.search(r"-DCMAKE_INSTALL_PREFIX=(\S+)", said)[1], "tomlplusplus")
        self.assertEqual(self.install(toml, unoffered=toml), ("", ""))

    def test_a_package_that_apt_lacks_does_not_hold_up_the_others(self):
        toml = "libtomlplusplus-dev"
        said, asked = self.install(f"{toml} libfmt-dev", unoffered=toml, before="cmake_finds() { false; }", code=1)
        self.assertRegex(asked, r"--no-install-recommends libfmt-dev\n")
        self.assertIn(f"apt has no {toml}", said)

    def test_a_system_without_apt_is_told_only_what_it_lacks(self):
        said, asked = self.install("", before="has_apt() { false; }; is_supplied() { [[ $1 != gmsh ]]; }")
        self.assertEqual(asked, "")
        self.assertRegex(said, r"(?s)Debian calls: gmsh\n.*conda env create")


class SharedKokkos(ScriptTest):
    def test_each_module_gets_its_own_of_two_libraries_with_one_soname(self):
        self.write("core.cpp", "int flavour() { return FLAVOUR; }")
        self.write("module.cpp", 'int flavour();\nextern "C" int ask() { return flavour(); }')
        project = f"""
            cmake_minimum_required(VERSION 3.21)
            project(modules CXX)
            include({ROOT}/cmake/link_by_path.cmake)
            foreach(flavour 1 2)
                add_library(core${{flavour}} SHARED core.cpp)
                target_compile_definitions(core${{flavour}} PRIVATE FLAVOUR=${{flavour}})
                set_target_properties(core${{flavour}} PROPERTIES
                    OUTPUT_NAME core SOVERSION 4 LIBRARY_OUTPUT_DIRECTORY ${{flavour}})
                foreach(module by_name${{flavour}} by_path${{flavour}})
                    add_library(${{module}} MODULE module.cpp)
                    target_link_libraries(${{module}} PRIVATE core${{flavour}})
                    target_link_options(${{module}} PRIVATE LINKER:--as-needed)
                endforeach()
                link_by_path(by_path${{flavour}} core${{flavour}})
            endforeach()
        """
        self.write("CMakeLists.txt", project)
        self.output("cmake", "-S", ".", "-B", "tree", "-G", "Ninja")
        self.output("cmake", "--build", "tree")
        modules = ("by_path1", "by_path2", "by_name2")
        answers = [ctypes.CDLL(self.folder / f"tree/lib{module}.so").ask() for module in modules]
        # The last shows the fault: linked in the usual way, it gets the library that was loaded first.
        self.assertEqual(answers, [1, 2, 1])
