"""The wheel, in a new environment. scripts/test-packages runs this."""

import json
import re
import shutil
import sysconfig
from pathlib import Path

from installed import HIDDEN, InstalledTest
from program import BUILD, ROOT

# What the manual lets a wheel take from the system.
RUNTIMES = r"(ld-linux[\w-]*|libc|libm|libmvec|libdl|librt|libpthread|libresolv|libutil|libgcc_s|libstdc\+\+|libz)\.so"


class Wheel(InstalledTest):
    def setUp(self):
        super().setUp()
        shutil.copy(next(BUILD.glob("package/*.whl")), self.folder)
        self.follow_the_manual("wheel", env=self.new_python_environment())

    def test_it_runs_with_the_checkout_out_of_reach(self):
        self.assert_python_gives_what_the_program_writes(*HIDDEN)
        backends = json.loads(self.output(*HIDDEN, self.folder / "env/bin/fluxmarch", "info", "--json"))["backends"]
        is_built = {backend["name"]: backend["built"] for backend in backends}
        self.assertEqual(is_built["cuda"], (BUILD / "package/backends/cuda-double.so").exists())

    def test_it_holds_no_part_of_glibc_and_its_cuda_module_runs(self):
        held = [path.name for path in self.folder.glob("env/lib/*/site-packages/fluxmarch.libs/*")]
        self.assertRegex(" ".join(held), "libhdf5")
        self.assertNotRegex(" ".join(held), r"\blib(c|m|mvec|resolv)-")
        if (
            not (BUILD / "package/backends/cuda-double.so").exists()
            or not (BUILD / "tests/ptxsim/libptxsim.so").exists()
        ):
            self.skipTest("the CUDA back end or the simulator is not built")
        script = (
            "import fluxmarch as fm\n"
            "ends = [fm.run('sod', {'time.steps': 3}, backend=name)['rho'] for name in ('cuda', 'reference')]\n"
            "print(abs(ends[0] - ends[1]).max())"
        )
        self.assertLess(
            float(self.output(ROOT / "tests/ptxsim/run", "--strict", "env/bin/python", "-c", script)), 1e-12
        )

    def test_it_runs_where_the_system_has_only_what_python_needs(self):
        system = Path("/usr/lib") / sysconfig.get_config_var("MULTIARCH")
        needed = {path.name for path in system.iterdir() if re.match(RUNTIMES, path.name)}
        for binary in ("env/bin/python", *Path(sysconfig.get_path("stdlib")).glob("lib-dynload/_ctypes.*")):
            needed |= set(re.findall(r"(\S+) => /", self.output("ldd", binary)))
        (self.folder / "bare").mkdir()
        for name in needed:
            shutil.copy(system / name, self.folder / "bare")
        bare = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount --bind bare "$0" && exec "$@"', system]
        listed = self.output(*bare, "env/bin/python", "-c", f"import os; print(*os.listdir('{system}'))")
        self.assertNotRegex(listed, "hdf5|fmt|gomp|png|toml")
        self.assert_python_gives_what_the_program_writes(*HIDDEN, *bare)
