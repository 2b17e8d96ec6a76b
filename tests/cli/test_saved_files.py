"""Cases, meshes and tables as people save or type them give the result of clean ones, or a message with the cause."""

import codecs
import os
import re
import subprocess
from pathlib import Path

from program import ProgramTest, overrides

CASE = """title = "Café"
[constants]
speed = -0.5
[mesh]
cells = [100, 2]
[equation]
type = "advection"
velocity = ["speed", -0.25]
diffusivity = 0.001
[scheme]
convection = "power-law"
[time]
end = 0.5  # Ça suffit
max_steps = 1000
[initial]
q = "sin(2*pi*x) - 0.5*y"
[boundary.xmin]
type = "dirichlet"
value = -1.5
[boundary.default]
type = "outflow"
"""
GMSH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 7 "côté_left"
$EndPhysicalNames
$Nodes
4
1 -0.5 0 0
2 0.5 0 0
3 0.5 0.75 0
100 -0.5 0.75 0
$EndNodes
$Elements
3
1 1 2 7 1 100 1
2 2 2 1 1 1 2 3
3 2 2 1 1 1 3 100
$EndElements
"""
SU2 = """% Café
NDIME= 2
NELEM= 2
5 0 1 2
5 0 2 3
NPOIN= 4
-0.5 0
0.5 0
0.5 0.75
-0.5 0.75 100
NMARK= 1
MARKER_TAG= "côté_left"
MARKER_ELEMS= 1
3 3 0
"""
MESH_CASE = """mesh.file = "{}"
equation = {{type = "diffusion", diffusivity = 1}}
time.steps = 2
initial.q = "x + y"
boundary."côté_left" = {{type = "dirichlet", value = 3}}
boundary.default.type = "symmetry"
"""
TABLE = "x,q,note\n0.125,0.5,café\n0.375,-1.25,\n0.625,100,\n0.875,1.125,\n"
TABLE_CASE = "mesh.cells = 4\nequation.type = 'burgers'\ntime.end = 0\nboundary.default.type = 'periodic'\n"

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "legacy code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "tabs and trailing spaces": lambda text: "\t" + text.replace(" ", "\t").replace("\n", " \t \n\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").replace("\n", "\xa0\n"),
    "empty rows": lambda text: "\n \n" + text.replace("\n", "\n\n"),
    "capitals": lambda text: re.sub("[a-z]", lambda letter: letter[0].upper(), text),
    "100.0": lambda text: re.sub(r"\b100\b", "100.0", text),
    "quoted 100": lambda text: re.sub(r"\b100\b", '"100"', text),
    ".5": lambda text: text.replace("0.5", ".5"),
    "curly quotes": lambda text: re.sub(r'"(.*?)"', "\u201c\\1\u201d", re.sub(r"\b100\b", '"100"', text)),
    "Unicode minus": lambda text: text.replace("-", "\u2212"),
}


def with_decimal_commas(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text)


class SavedFiles(ProgramTest):
    def save(self, name, content):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def result(self, *words, **options):
        summary = self.json("run", *words, "--out", "o", "--set", "output.formats=csv", **options)
        return summary["warnings"], (self.folder / "o/final.csv").read_text()

    def assert_like_clean(self, name, clean, words, **forms):
        self.save(name, clean)
        expected = self.result(*words)
        for form, change in {**SAVED, **forms}.items():
            with self.subTest(file=name, form=form):
                self.assertNotEqual(change(clean), clean)
                self.save(name, change(clean))
                self.assertEqual(self.result(*words), expected)

    def assert_refused(self, name, words, *causes):
        for content, cause in causes:
            with self.subTest(cause):
                self.save(name, content)
                self.assertRegex(self.call("run", *words, code=2).stderr, cause)

    def test_a_case(self):
        self.assert_like_clean(
            "case.toml",
            CASE,
            ["case.toml"],
            underscore=lambda text: text.replace("power-law", "power_law"),
            spaced_name=lambda text: text.replace("power-law", "Power Law ").replace("max_steps", "max-steps"),
            mixed_case=lambda text: text.replace('"speed"', '"Speed"').replace("[mesh]", "[Mesh]"),
            one_curly_quote=lambda text: text.replace('advection"', "advection\u201d"),
            single_curly_quotes=lambda text: text.replace('"outflow"', "\u2018outflow\u2019"),
            decimal_comma=lambda text: re.sub(r"= (-?\d)\.", r"= \1,", text),
            quoted_decimal_comma=lambda text: text.replace("-0.25", '"-0,25"'),
            semicolon_lists=lambda text: text.replace(", ", "; ").replace("-0.25", "-0,25"),
            semicolon_ends=lambda text: "; a note\n" + text.replace("1000", "1000;"),
            other_code_page=lambda text: text.replace("Café", "Тест").replace("Ç", "Я").encode("cp1251"),
        )

    def test_a_title_keeps_its_letters_and_signs(self):
        title = "Café \u201cau lait\u201d \u2013 0,5; #1"
        for encoding in ("cp1252", "utf-16"):
            self.save("case.toml", CASE.replace("Café", title).replace("0.5", ".5").encode(encoding))
            self.assertIn(title, self.call("run", "case.toml").stdout)

    def test_options_are_read_like_a_case(self):
        clean = ["sine-wave", "--set", "mesh.lower=[-0.5]", "--set", "time.end=0.5", "--backend", "serial"]
        typed = ["Sine_Wave", "--set", "Mesh.Lower=[\u2212.5]", "--set", "TIME.END=0,5", "--backend", "Serial"]
        self.assertEqual(self.result(*typed), self.result(*clean))
        self.save("case.toml", CASE)
        capitals = self.result("case.toml", "--set", "boundary.XMIN.value=2")
        self.assertEqual(capitals, self.result("case.toml", "--set", "boundary.xmin.value=2"))

    def test_an_ambiguous_case_is_refused_with_the_cause(self):
        self.assert_refused(
            "case.toml",
            ["case.toml"],
            (CASE.replace("1000", "1,000"), r"toml:14: 1,000 may have a decimal comma .* Write 1\.0000 or 1000"),
            (CASE.replace("1000", '"1,000"'), "toml:14: time.max_steps: 1,000 may have a decimal comma"),
            (CASE.replace("-0.25", "-0,25"), "toml:8: .*decimal comma"),
            (CASE.replace("0.5*y", "0,5*y"), "toml:16: .*Write decimals as 0.5"),
            (CASE.replace("100, 2", "1,024"), "toml:5: 1,024 has a decimal comma or a separator of thousands"),
            (CASE.replace("0.5*y", "0\u00b75"), "no meaning in a formula"),
            (CASE.replace("cells = [100, 2]", r'file = "my\new"'), "backslash"),
            (CASE.replace("0.5*y", "T"), 'unknown name "T". Did you mean "t"'),
            (CASE.replace("-0.5", "1\nSPEED = 2").replace('"speed"', '"Speed"'), 'unknown name "Speed"'),
            (CASE.replace("max_steps", "End"), "toml:14: time.end: this key stands twice"),
            (CASE.replace("default", "XMin"), "same faces as boundary.xmin"),
            (CASE.replace("1000", "1000; cfl = 1"), "toml:14: .*semicolon"),
            ("My first case\n" + CASE, "toml:1: .*put # before a title"),
            (CASE.replace("cells = [100, 2]", r'file = "my\meshes"'), "toml:5: .*backslash"),
        )

    def test_valid_toml_that_may_be_a_slip_gets_a_warning(self):
        self.save("sub/q.csv", TABLE)
        self.save("q.csv", TABLE)
        for text, settings, cause in (
            (CASE.replace("0.5*y", "max(0,5, y)"), [], "0,5 is read as two arguments of max"),
            (CASE.replace("100,", "10.000,"), [], "10.000 is read as 10"),
            (CASE.replace("100,", '"10.000",').replace("0.5", ".5"), [], "10.000 is read as 10"),
            (CASE, ["--set", "constants.Speed=1"], 'Did you mean "speed"'),
            (TABLE_CASE, ["--set", "initial.file=q.csv"], "this is sub/q.csv, beside the case"),
        ):
            (warning,), _ = self.result(self.save("sub/case.toml", text), *settings)
            self.assertIn(cause, warning)
        self.assertEqual(self.result(self.save("case.toml", CASE.replace("0.5*y", "if(y>0,1,max(0,5*y))")))[0], [])

    def test_a_restart_takes_another_spelling_and_a_folder_in_a_legacy_code_page(self):
        folder = os.fsdecode(b"d\xe9")
        self.save(f"{folder}/q.csv", TABLE)
        case = self.save(f"{folder}/case.toml", TABLE_CASE + "initial.file = 'q.csv'")
        self.result(case)
        typed = overrides("equation.type=Burgers", "scheme.convection=MUSCL", "boundary.default.type=Periodic")
        self.assertEqual(self.result(case, *typed, "--restart", "--set", "time.end=0.01")[0], [])

    def test_su2_loses_no_line(self):
        words = [self.save("case.toml", MESH_CASE.format("a.su2").replace('"côté_left"', "CÔTÉ_left"))]
        self.save("a.su2", "% not $MeshFormat\n" + SU2.replace('left"', 'left" % the inlet'))
        self.assertEqual(self.result(*words)[0], [])
        self.assert_refused(
            "a.su2",
            words,
            (SU2.replace("NELEM= 2", "NELEM= 1"), "su2:5: this line is one more than the count"),
            (SU2 + "3 0 1\n", "su2:15: this line is one more than the count"),
            (SU2.replace("TAG=", "TAG"), "su2:12: MARKER_TAG lacks its equals sign"),
        )

    def test_a_mesh(self):
        for name, clean in (("a.msh", GMSH), ("a.su2", SU2)):
            self.assert_like_clean(
                name,
                clean,
                [self.save("case.toml", MESH_CASE.format(name))],
                small_letters=str.lower,
                hyphen=lambda text: text.replace("_left", "-left"),
                decimal_comma=with_decimal_commas,
                title=lambda text: "A square, by Zoë\n" + text,
            )
            self.assert_refused(
                name,
                ["case.toml"],
                (clean.replace("0.5 0.75", "0.5;0.75"), r"a\....:\d+: .*not with commas or semicolons"),
                (clean.replace("0.75", "1,750"), "1,750 may have a decimal comma"),
            )

    def test_a_table(self):
        words = [self.save("case.toml", TABLE_CASE + "initial.file = 'q.csv'")]
        self.assert_like_clean(
            "q.csv",
            TABLE,
            words,
            semicolons=lambda text: text.replace(",", ";"),
            decimal_comma=lambda text: with_decimal_commas(text.replace(",", ";")),
            quoted_decimal_comma=lambda text: re.sub(r"(-?\d)\.(\d+)", r'"\1,\2"', text),
            one_column=lambda _: "q\n0,5\n-1,25\n100\n1,125\n",
            tab_separated=lambda text: text.replace(",", "\t"),
            numpy=lambda _: "# q x\n5e-1 0.125\n-1.25e0  0.375\n+1E2 0.625\n1.125 0.875\n",
            title=lambda text: "Values of q\nq, as measured,\n\n" + text,
            comment_below=lambda text: text.replace("note\n", "note\n# q, in kelvin\n"),
            title_and_spaces=lambda _: "Initial data, q\nx [m] q\n.1 5.0D-1\n.4 -1.25\n.6 100\n.9 1.125\n",
            labelled_comment=lambda _: "# columns: q\n0.5,\n-1.25,\n100,\n1.125,\n",
            units=lambda text: text.replace("x,q", "x (m),q [K]").replace("café", '5" pipe'),
            excel_hint=lambda text: "sep=;\n" + text.replace(",", ";"),
            empty_cells=lambda text: text.replace("\n", ",,\n,,,\n"),
            index_column=lambda text: re.sub(r"\n(?=.)", "\n7,", "," + text),
            quoted_separator=lambda text: text.replace("café", '"a, b"'),
        )
        self.assertEqual(self.columns("o/final.csv")["q"], [0.5, -1.25, 100, 1.125])
        self.assert_refused(
            "q.csv",
            words,
            (with_decimal_commas(TABLE), "q.csv:2: .*decimal comma splits"),
            ("q\n1,500\n1\n2\n3\n", "q.csv:2: 1,500 may have a decimal comma"),
            ("q;n\n1.500\n0,5\n2\n3\n", "q.csv:2: 1.500 may have a decimal point"),
            ("q;n\n1.5\n0,5\n2\n3\n", "q.csv:3: 0,5 has a decimal comma, but 1.5 on line 2"),
            (TABLE.replace("100", '"1,000.5"'), "q.csv:4: .*separators of thousands"),
            (TABLE.replace("100", ""), "q.csv:4: this row has no value of q"),
            (TABLE.replace("100", "nan"), "q.csv:4: .*finite number"),
            (TABLE.replace("note", "q"), "several columns are called q"),
            ("n q err\n1 1 0.1\n2 0.1\n", "q.csv:3: this row has 2 values, and the header names 3"),
            ("n\t\tq\terr\n1\t1\t0.1\n", "q.csv:2: this row has 3 values, and the header names 4"),
            ("q\n1\n#N/A\n3\n4\n", 'q.csv:3: q is "#N/A"'),
            ("1\n2\n3\n4\n", "no header names a column q"),
            (b"PK\x03\x04\x14\x00\x06\x00", "workbook"),
        )

    def test_paths_with_spaces_and_accents(self):
        self.save("mes données/le carré.msh", GMSH)
        self.save("mes données/à zéro.csv", "q\n1\n2\n")
        case = MESH_CASE.format("le carré.msh").replace('q = "x + y"', r"file = '..\mes données\à zéro.csv'")
        first = self.json("run", self.save("mes données/essai été.toml", case))
        again = self.json("run", "out/essai été/case.toml", "--out", "résultats 2")
        self.assertEqual(again["fields"], first["fields"])
        self.assertIn("résultats 2/final.csv", self.files())

    def test_a_path_that_only_looks_right_is_refused_with_the_cause(self):
        for stored, typed, cause in (
            ("Data/q.csv", "data/q.csv", 'Did you mean "Data".*letter case'),
            ("in/Q.CSV", r"in\q.csv", 'Did you mean "Q.CSV".*letter case'),
            ("ze\u0301ro.csv", "z\u00e9ro.csv", "accents"),
            ("\u00e9t\u00e9/q.csv", "e\u0301te\u0301/q.csv", "accents"),
            ("\u4e00.csv", "\u4e8c.csv", "relative to the case file"),
        ):
            self.save(stored, TABLE)
            self.assert_refused("case.toml", ["case.toml"], (TABLE_CASE + f"initial.file = '{typed}'", cause))

    def test_no_locale_changes_a_number(self):
        if not Path("/usr/share/i18n/locales/de_DE").exists():
            self.skipTest("the source of this system's locales is not installed")
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de_DE.UTF-8"], check=True)
        german = {"LOCPATH": str(self.folder), "LC_ALL": "de_DE.UTF-8"}
        shown = subprocess.check_output(["locale", "decimal_point"], env={**os.environ, **german})
        self.assertEqual(shown, b",\n")
        # glibc never frees its copy of LOCPATH.
        german["LSAN_OPTIONS"] = "suppressions=" + self.save("leaks.txt", "leak:__argz_add_sep\n")
        self.save("a.msh", GMSH)
        self.save("q.csv", TABLE)
        for text in (CASE, MESH_CASE.format("a.msh"), TABLE_CASE + "initial.file = 'q.csv'"):
            self.assertEqual(self.result(self.save("case.toml", text), env=german), self.result("case.toml"))
