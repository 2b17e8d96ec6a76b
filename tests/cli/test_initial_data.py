"""Starting from a CSV file."""

from program import ProgramTest, overrides

START = overrides("initial.file=first/final.csv")


class InitialData(ProgramTest):
    def test_final_csv_of_the_first_state_gives_the_same_run_on_each_solver(self):
        for case, *settings in (
            ("burgers-2d", "mesh.cells=[131,9]"),
            ("gaussian-3d", "mesh.cells=[5,6,7]", "equation.density=1 + x*x"),
            ("four-quadrants", "mesh.cells=[11,12]"),
            ("cone-triangles", "scheme.limiter=venkatakrishnan"),
            ("rotating-cone", "mesh.cells=[9,8]", "mesh.control_volumes=median-dual"),
        ):
            words = ["run", case, *overrides(*settings, "time.steps=5", "output.formats=csv")]
            self.call(*words, "--set", "time.steps=0", "--out", "first")
            self.call(*words, "--out", "formulas")
            expected = self.columns("formulas/final.csv")
            for backend in ("auto", "reference"):
                self.call(*words, *START, "--backend", backend, "--out", "data")
                for name, values in self.columns("data/final.csv").items():
                    gap = max(abs(a - b) for a, b in zip(values, expected[name], strict=True))
                    self.assertLessEqual(gap, 1e-12 * max(map(abs, values)), (case, backend, name))

    def test_two_legs_at_cfl_1_move_the_rows_by_as_many_cells_as_steps(self):
        (self.folder / "q.csv").write_text("q\n1\n2\n4\n8\n16\n")
        words = ["run", "sine-wave", *overrides("mesh.cells=5", "scheme={convection='upwind'}", "time={steps=1,cfl=1}")]
        self.call(*words, "--set", "initial.file=q.csv", "--out", "first")
        self.call(*words, *START, "--out", "second", "--verify")
        self.call("run", "second/case.toml", "--out", "again", "--precision", "single")
        for folder in ("second", "again"):
            self.assertEqual([round(q, 5) for q in self.columns(f"{folder}/final.csv")["q"]], [8, 16, 1, 2, 4])

    def test_what_does_not_fit_is_refused(self):
        sod = ["sod", "--set", "mesh.cells=4"]
        self.call("run", *sod, "--out", "first")
        table = (self.folder / "first/final.csv").read_text()
        header, *rows = table.splitlines()
        (self.folder / "sorted.csv").write_text("\n".join([header, *reversed(rows)]))
        (self.folder / "vacuum.csv").write_text("rho,u,p\n1,0,1\n1,0,0\n1,0,1\n1,0,1\n")
        (self.folder / "huge.csv").write_text("rho,u,p\n" + "1,0,1e39\n" * 4)
        for words, cause in (
            (["run", *sod, "--set", "initial.file=huge.csv", "--precision", "single"], "beyond single precision"),
            (["run", "sod", *START, "--set", "mesh.cells=1500"], "has 4 rows of numbers, and the mesh has 1,500 cells"),
            (["run", "sod", *START, "--set", "mesh.cells=3"], "has 4 rows of numbers, and the mesh has 3 cells"),
            (["run", "sine-wave", *START], "no header names a column q"),
            (["run", *sod, "--set", "initial.file=sorted.csv"], "sorted.csv:2: this row has x = 0.875"),
            (["run", *sod, "--set", "initial.file=vacuum.csv"], "vacuum.csv:3: p is not positive"),
            (["run", *sod, *START, "--set", "mesh.upper=1.2"], "final.csv:5: this row has x = 0.875"),
            (["run", *sod, "--set", "initial.file=lost.csv"], "there is no file lost.csv"),
            (["run", *sod, *START, "--set", "initial.u=1"], "file and u are both given"),
            (["run", *sod, *START, "--out", "first"], "would replace first/final.csv"),
            (["converge", *sod, *START], "fits only this one"),
            (["compare", *sod, *START, "--sizes", "8"], "fits only this one"),
        ):
            self.assertIn(cause, self.call(*words, code=2).stderr)
        self.assertEqual((self.folder / "first/final.csv").read_text(), table)

    def test_a_table_of_several_megabytes_keeps_its_rows_and_its_line_numbers(self):
        rows = [f"{cell / 8},{'remark ' * 9}" for cell in range(40_000)]
        words = ["run", "sine-wave", *overrides("mesh.cells=40000", "time={steps=0}", "initial.file=q.csv")]
        (self.folder / "q.csv").write_text("\r\n".join(["q,note", *rows]), encoding="utf-16")
        self.call(*words)
        self.assertEqual(self.columns("out/sine-wave/final.csv")["q"], [cell / 8 for cell in range(40_000)])
        (self.folder / "q.csv").write_text("\r\n".join(["q,note", *rows[:-1], "lost,"]))
        self.assertIn("q.csv:40001: q is", self.call(*words, code=2).stderr)

    def test_a_quoted_cell_may_hold_line_breaks(self):
        words = ["run", "sine-wave", *overrides("mesh.cells=3", "time={steps=0}", "initial.file=q.csv")]
        for text in (
            'q,note\n1,"two\nlines"\n2,"a ""b"",\n\n# c\n9,d"\n4,e\n',
            'note;q\n"see\nq\n7";1\n"\n";2\n"he said \u201cno\u201d\nthen; left";4',
            '"A title\nof two lines"\n"Remarks\n(free)","q\n[K]"\na,1\n"b\nc",2\nd,"4\n"\n',
            'q note\n1 "a b\nc"\n2 d\n4 e\n',
            # Stray marks join no lines.
            'q,note\n1,"about\n2,5" pipe\n4,"open\n',
        ):
            for ending in ("\n", "\r\n"):
                with self.subTest(text=text, ending=ending):
                    (self.folder / "q.csv").write_text(text, newline=ending)
                    self.call(*words)
                    self.assertEqual(self.columns("out/sine-wave/final.csv")["q"], [1, 2, 4])
                    (self.folder / "q.csv").write_text(text.replace("4", "lost"), newline=ending)
                    line = text[: text.index("4")].count("\n") + 1
                    self.assertIn(f"q.csv:{line}: q is", self.call(*words, code=2).stderr)

    def test_a_quoted_cell_may_span_the_pieces_that_are_read(self):
        notes = ["9,remark\n" * (300_000 if cell == 500 else 200) for cell in range(2000)]
        text = "q,note\n" + "".join(f'{cell},"{note}"\n' for cell, note in enumerate(notes))
        words = ["run", "sine-wave", *overrides("mesh.cells=2000", "time={steps=0}", "initial.file=q.csv")]
        (self.folder / "q.csv").write_text(text)
        self.call(*words)
        self.assertEqual(self.columns("out/sine-wave/final.csv")["q"], list(range(2000)))
        (self.folder / "q.csv").write_text(text.replace("\n1999,", "\nlost,"))
        line = text.count("\n") - 200
        self.assertIn(f"q.csv:{line}: q is", self.call(*words, code=2).stderr)

    def test_a_table_may_come_through_a_pipe(self):
        settings = overrides("mesh.cells=3", "time={steps=0}", "initial.file=/dev/stdin")
        done = self.call("run", "sine-wave", *settings, "--out", "piped", "--verify", input="q\n1\n2\n4\n")
        self.assertEqual(done.stderr, "")
        self.assertEqual(list(self.columns("piped/final.csv")["q"]), [1, 2, 4])

    def test_a_file_without_line_ends_is_refused(self):
        refusal = self.call("run", "sine-wave", "--set", "initial.file=/dev/zero", code=2).stderr
        self.assertRegex(refusal, "^error: .* 17 MB or more, and the limit is 16 MB")

    def test_a_stability_study_keeps_the_mesh(self):
        words = ["sine-wave", *overrides("mesh.cells=512", "scheme={convection='upwind'}")]
        self.call("run", *words, "--out", "first")
        study = self.json("stability", *words, *START)
        self.assertEqual(study["cells"], 512)
        self.assertAlmostEqual(study["measured_cfl"], 1, delta=0.01)
