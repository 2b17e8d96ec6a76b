"""What `cmake --install` leaves, after it has been moved."""

import json
import re
import shutil

from installed import InstalledTest
from program import BUILD, ROOT


class Install(InstalledTest):
    def setUp(self):
        super().setUp()
        self.output("cmake", "--install", BUILD, "--prefix", "first")
        self.prefix = (self.folder / "first").rename(self.folder / "déplacé ici")

    def test_the_program_finds_its_own_back_ends_through_a_link(self):
        (self.folder / "link").symlink_to(self.prefix / "bin/fluxmarch")
        summary = json.loads(self.output("./link", "run", "cone-triangles", "--json", "--backend", "openmp"))
        self.assertEqual(summary["status"], "done")
        shutil.rmtree(next(self.prefix.glob("lib*/**/cpu-double.so")).parent)
        self.assertRegex(self.output("./link", "info"), "openmp +not available .*déplacé ici")

    def test_find_package_builds_the_example_of_twenty_lines(self):
        self.assertLessEqual(len((ROOT / "example/wave.cpp").read_text().splitlines()), 20)
        self.output("cmake", "-S", ROOT / "example", "-B", "wave", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.output("cmake", "--build", "wave")
        self.assert_is_the_wave(self.output("wave/wave"))

    def test_the_library_shows_only_what_its_one_header_declares(self):
        self.assertEqual([path.name for path in self.prefix.rglob("*.hpp")], ["fluxmarch.hpp"])
        symbols = self.output("nm", "-DC", "--defined-only", next(self.prefix.rglob("libfluxmarch.so"))).splitlines()
        self.assertGreater(len(symbols), 10)
        for symbol in symbols:
            self.assertRegex(symbol, r" (typeinfo (name )?for )?fluxmarch::(Solver|Solution|Run|Error)\b")

    def completions(self, line):
        script = """source "$0"; read -ra COMP_WORDS <<<"$1."; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            COMP_WORDS[-1]=${COMP_WORDS[-1]%.}; _fluxmarch; printf '%s\\n' "${COMPREPLY[@]}" """
        file = self.prefix / "share/bash-completion/completions/fluxmarch"
        return self.output("bash", "-c", script, file, f"fluxmarch {line}").strip().splitlines()

    def test_the_man_page_and_the_completion_have_all_that_help_has(self):
        page = self.prefix / "share/man/man1/fluxmarch.1"
        self.assertEqual(self.output("sh", "-c", 'groff -man -ww -z "$0" 2>&1', page), "")
        sections = dict(re.findall(r"\.SS (\w+)(.*?)(?=\.S[SH])", page.read_text().replace("\\-", "-"), re.DOTALL))
        self.assertCountEqual(self.completions(""), [*self.commands(), "--help", "--version"])
        for command in self.commands():
            self.assertCountEqual(self.completions(f"{command} -"), self.options_of(command))
            self.assertCountEqual(
                [*re.findall(r"\\fB(--[\w-]+)", sections[command]), "--help"], self.options_of(command)
            )

    def test_the_completion_knows_values(self):
        (self.folder / "sine of mine.toml").touch()
        for line, expected in (
            ("run sin", ["sine-wave", "sine of mine.toml"]),
            ("cases sin", ["sine-wave"]),
            ("run sod --backend s", ["serial"]),
            ("run sod --precision = d", ["double"]),
            ("run --out ", ["déplacé ici"]),
            ("run --threads ", []),
            ("run sod --set scheme.convection = s", []),
            ('run "sine', ["sine-wave", "sine of mine.toml"]),
            ("bench diffusion-3", ["diffusion-3d", "diffusion-3d-sides"]),
        ):
            self.assertCountEqual(self.completions(line), expected)
