"""The notebooks run, and so does the Python of the manual."""

import os
import subprocess
import sys

import nbformat
from manual import PAGES, blocks
from nbclient import NotebookClient
from program import ROOT, ProgramTest


class Notebooks(ProgramTest):
    def outputs_of(self, notebook):
        NotebookClient(notebook, timeout=300, resources={"metadata": {"path": self.folder}}).execute()
        return [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def test_each_notebook_runs_and_draws(self):
        paths = sorted(ROOT.glob("docs/notebooks/*.ipynb"))
        self.assertEqual(len(paths), 3)
        for path in paths:
            with self.subTest(path.name):
                outputs = self.outputs_of(nbformat.read(path, 4))
                self.assertTrue(any("image/png" in output.get("data", {}) for output in outputs))

    def test_a_long_run_shows_a_bar_in_jupyter(self):
        # The bar is gone by the end, so the cell looks at what is sent, and stops the run at the first.
        cell = """
import fluxmarch as fm
def stop(data, **_):
    raise InterruptedError(data)
publisher = get_ipython().display_pub
usual, publisher.publish = publisher.publish, stop
try:
    fm.run("sod", {"mesh.cells": 20000, "time.end": 100, "output": {}})
except InterruptedError as shown:
    print(shown)
publisher.publish = usual
"""
        (said,) = self.outputs_of(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]))
        self.assertIn("<progress", said["text"])

    def test_the_python_of_each_page_runs(self):
        scripts = {page.name: "".join(blocks(text, "python")) for page, text in PAGES.items() if blocks(text, "python")}
        self.assertLessEqual({"README.md", "python.md"}, set(scripts))
        for page, script in scripts.items():
            (self.folder / "pulse.toml").write_text(blocks(PAGES[ROOT / "README.md"], "toml")[0])
            words = [sys.executable, "-W", "error::UserWarning", "-c", script]
            done = subprocess.run(
                words,
                cwd=self.folder,
                env=os.environ | {"MPLBACKEND": "agg"},
                capture_output=True,
                text=True,
                check=False,
            )
            self.assertEqual(done.returncode, 0, page + done.stderr)
