"""Standard output and standard error: what reaches them, and what happens when nobody reads them."""

import json
import os
import subprocess

from program import FAULTS, PROGRAM, ProgramTest, overrides

CONTROLS = "a\x1b]0;b\x07\r\x08\t\x7f\x9b2J\nerror: é"
SHOWN = r"a\u001b]0;b\u0007\u000d\u0008\u0009\u007f\u009b2J\u000aerror: é"
WITH_WARNING = ["run", "sine-wave", "--tolerance", "1"]


class Terminal(ProgramTest):
    def shown(self, *words, code=0):
        done = subprocess.run([PROGRAM, *words], cwd=self.folder, capture_output=True, check=False)
        text = (done.stdout + done.stderr).decode()
        self.assertEqual(done.returncode, code, text)
        self.assertNotRegex(text, r"[\x00-\x09\x0b-\x1f\x7f-\x9f]|\nerror: é")
        return text

    def test_titles_and_paths_are_escaped_in_every_command(self):
        title = overrides(f"title={json.dumps(CONTROLS)}", "mesh.cells=16", "scheme.convection=upwind")
        for command in ("run", "compare", "converge", "stability"):
            text = self.shown(command, "sine-wave", *title, "--out", CONTROLS)
            self.assertTrue(text.startswith(SHOWN + "\n"))
            self.assertIn(SHOWN + "/report.html", text)
        self.assertIn(r"d\x9b/report.html", self.shown("run", "sine-wave", "--out", b"d\x9b"))

    def test_errors_and_warnings_are_escaped(self):
        (self.folder / "bad.toml").write_text(f"title = {CONTROLS}")
        self.assertIn(r"\u001b", self.shown("run", "bad.toml", code=2))
        key = f"mesh={{{json.dumps(CONTROLS)} = 1}}"
        self.assertIn("unknown key", self.shown("run", "sine-wave", "--set", key, code=2))
        for words in (
            [CONTROLS],
            ["run", CONTROLS + ".toml"],
            ["run", "sine-wave", "--" + CONTROLS],
            ["run", "sine-wave", "--backend", CONTROLS],
            ["run", "sine-wave", "--set", f"initial.file={json.dumps(CONTROLS)}"],
            ["mesh", CONTROLS],
            ["cases", CONTROLS],
        ):
            self.assertIn(SHOWN, self.shown(*words, code=2))

    def test_json_keeps_the_names_that_the_terminal_must_not_get(self):
        name = "in\x1b[2J\x7f\x9blet"
        names = f'$PhysicalNames\n1\n1 1 "{name}"\n$EndPhysicalNames\n$Nodes'
        (self.folder / CONTROLS).write_text((FAULTS / "seam.msh").read_text().replace("$Nodes", names))
        self.assertIn(r"in\u001b[2J\u007f\u009blet: 1 face", self.shown("mesh", CONTROLS))
        report, _ = json.JSONDecoder().raw_decode(self.shown("mesh", CONTROLS, "--json"))
        self.assertIn(name, report["boundaries"])
        self.assertTrue(report["warnings"][0].startswith(CONTROLS))

    def test_closed_pipes_and_streams_cost_no_results(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.call(*WITH_WARNING, "--out", "heard")
        for number, options in enumerate(
            (
                {"stderr": writer, "stdout": subprocess.DEVNULL},
                {"stderr": writer, "stdout": writer},
                {"preexec_fn": lambda: os.closerange(0, 3)},
            )
        ):
            for words, code in (
                (WITH_WARNING, 0),
                (["converge", "sine-wave", "--levels", "2", "--json"], 0),
                (["run", "no-such-case"], 2),
            ):
                done = subprocess.run([PROGRAM, *words, "--out", str(number)], cwd=self.folder, check=False, **options)
                self.assertEqual(done.returncode, code)
            self.assertEqual(self.columns(f"{number}/final.csv"), self.columns("heard/final.csv"))
            self.assertIn(f"{number}/converge.csv", self.files())

    def test_a_full_standard_output_is_an_error_once_the_results_are_written(self):
        def fill_output():
            os.dup2(os.open("/dev/full", os.O_WRONLY), 1)

        done = self.call("run", "sine-wave", "--out", "o", code=1, preexec_fn=fill_output)
        self.assertIn("cannot write to standard output", done.stderr)
        self.assertIn("o/summary.json", self.files())
