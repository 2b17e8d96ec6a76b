"""The manual's commands and cases run, its code is the project's, and its reference pages lack nothing."""

import json
import os
import re
import subprocess
import tomllib

from manual import PAGES, blocks, commands_for
from program import BUILD, ROOT, ProgramTest, overrides

SQUARE = "NDIME=2\nNELEM=1\n9 0 1 2 3\nNPOIN=4\n0 0\n1 0\n1 0.5\n0 0.5\nNMARK=2\n" + "".join(
    f"MARKER_TAG={name}\nMARKER_ELEMS=1\n3 {line}\n" for name, line in (("left", "3 0"), ("right", "1 2"))
)
REST_OF_A_CASE = {
    "mesh": "mesh.file=square.su2",
    "equation": "equation={type='diffusion', diffusivity=1}",
    "time": "time.steps=2",
}


class Docs(ProgramTest):
    def test_every_command_runs(self):
        for name, target in (("build", BUILD), *((name, ROOT / name) for name in ("bench", "configs", "example"))):
            (self.folder / name).symlink_to(target)
        mpi = {
            f"OMPI_{name}": "1"
            for name in ("ALLOW_RUN_AS_ROOT", "ALLOW_RUN_AS_ROOT_CONFIRM", "MCA_rmaps_base_oversubscribe")
        }
        env = {
            **os.environ,
            **mpi,
            "HOME": str(self.folder),
            "PATH": f"{BUILD}:{os.environ['PATH']}",
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        commands = commands_for("docs")
        self.assertGreater(len(commands), 40)
        has_mpi = self.json("info")["mpi"] != ""
        for command in commands:
            if re.search("mpirun|ranks", command) and not has_mpi:
                continue
            if "build/python" in command and not (BUILD / "python/fluxmarch").exists():
                continue
            # A benchmark shows that it works in one turn of one case.
            words = re.sub(r"(bench/(scaling|ranks)\.py)$", r"\1 --turns 1 --only triangles", command)
            words = re.sub(r"(bench/data\.py)$", r"\1 --turns 1 --only series", words)
            words = re.sub(r"(bench/python_calls\.py)$", r"\1 --turns 1", words)
            words = re.sub(r"^(fluxmarch bench)", r"\1 --set time.steps=2", words)
            with self.subTest(command):
                done = subprocess.run(
                    ["bash", "-ec", words], cwd=self.folder, env=env, capture_output=True, check=False
                )
                self.assertEqual(done.returncode, 3 if "# exit 3" in command else 0, done.stderr[-2000:])

    def test_ci_runs_the_checks_that_the_manual_names(self):
        scripts = (ROOT / ".ci/run").read_text() + (ROOT / "scripts/test-packages").read_text()
        for command in set(commands_for("checks")) - {".ci/run", "scripts/test-builds", "scripts/test-packages"}:
            self.assertRegex(scripts, rf"(?m)^ *(\S+/python3 )?{command}( --.*| \"\$@\")?$")

    def test_every_case_runs_without_a_warning(self):
        (self.folder / "square.su2").write_text(SQUARE)
        (self.folder / "measured.csv").write_text("q\n1\n")
        cases = [block for text in PAGES.values() for block in blocks(text, "toml")]
        self.assertGreater(len(cases), 3)
        for case in cases:
            (self.folder / "case.toml").write_text(case)
            rest = [setting for table, setting in REST_OF_A_CASE.items() if table not in tomllib.loads(case)]
            rest += [] if "boundary.default" in case else ["boundary.default.type=symmetry"]
            self.assertEqual(self.json("run", "case.toml", *overrides(*rest))["warnings"], [], case)

    def test_every_piece_of_code_stands_in_the_source(self):
        files = [
            path
            for folder in ("kernels", "host", "example", "tests/new_law")
            for path in (ROOT / folder).rglob("*")
            if path.is_file()
        ]
        source = "".join("".join(path.read_text().split()) for path in files)
        for text in PAGES.values():
            for line in "".join(blocks(text, "cpp") + blocks(text, "cmake")).splitlines():
                self.assertTrue("".join(line.split()) in source, line)

    def test_every_link_leads_somewhere(self):
        for page, text in PAGES.items():
            for file, anchor in re.findall(r'(?:\]\(|src=")([\w./-]*)#?([\w-]*)[)"]', text):
                target = (page.parent / file).resolve() if file else page
                self.assertTrue(target.exists(), (page, file))
                headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
                self.assertIn(
                    anchor, ["", *(re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings)], page
                )
            self.assertTrue(page.name == "README.md" or f"{page.name})" in PAGES[ROOT / "README.md"], page)

    def offered(self, case, *settings):
        """The names that the case checker lists when it refuses one."""
        message = self.call("run", case, *overrides(*settings), code=2).stderr
        return re.split(", | or ", re.search(r"unknown (?:key|value).* Use (.*)", message)[1])

    def test_every_key_and_value_is_in_the_reference_page(self):
        page = PAGES[ROOT / "docs/case-file.md"]
        gas = ["mesh={cells=[2,2,2]}", "initial={rho=1, p=1}", "exact={}", "boundary={default={type='outflow'}}"]
        known = {"title", "constants.NAME"}
        for table in set(self.offered("sod", "zzz=1")) - {"title", "constants"}:
            is_named = table in ("boundary", "data", "region", "source")
            table_in_case = f"{table}.default" if is_named else table
            for case, *settings in [("sine-wave",)] + [("sod", *gas), ("dam-break",)] * (table != "steady"):
                keys = self.offered(case, *settings, f"{table_in_case}.zzz=1")
                known |= {f"{table}{'.NAME' * is_named}.{key}" for key in keys}
        known |= {f"output.lines.NAME.{key}" for key in self.offered("sod", "output.lines.a.zzz=1")}
        known.remove("output.lines")
        listed = re.findall(r"`([\w.]+)`", " ".join(re.findall(r"^\|(.*?)\|", page.split("## ")[1], re.MULTILINE)))
        self.assertCountEqual(listed, known)
        choices = ["mesh.elements", "mesh.control_volumes", "equation.type", "time.integrator", "steady.method"]
        choices += ["output.formats", "output.extras", "boundary.default.type"]
        choices += [key for key in known if key.startswith("scheme.") and key != "scheme.blend"]
        of_systems = [(case, key) for case in ("sod", "dam-break") for key in ("scheme.riemann", "boundary.xmin.type")]
        for case, key in of_systems + [("sine-wave", key) for key in choices]:
            for value in self.offered(case, f"{key}=zzz"):
                self.assertTrue(f"`{value}`" in page or json.dumps(value) in page, (key, value))

    def test_every_command_and_option_is_in_the_reference_page(self):
        page = PAGES[ROOT / "docs/commands.md"]
        self.assertGreater(len(self.commands()), 7)
        for command in self.commands():
            for name in (command, *self.options_of(command)):
                self.assertTrue(re.search(f"`{name}[ `]", page), name)
