"""Fields and series from files that other programs wrote."""

import gzip
import itertools
import json
import lzma
import math
from functools import partial

import numpy as np
from data_files import image, save, write_grid_csv, write_pvd, write_vti, write_vtu
from program import ProgramTest, overrides
from vtkmodules import vtkIOXML
from vtkmodules.vtkFiltersCore import vtkAppendFilter

CASE = """
mesh.cells = [23, 19]
equation.type = "diffusion"
scheme.quadrature = "midpoint"
time = {end = 1, dt = 0.25}
initial.q = "d"
exact.q = "sin(2*x + 1)*cos(3*y)"
boundary.default.type = "symmetry"
"""


def wave(x, y):
    return np.sin(2 * x + 1) * np.cos(3 * y)


def plane(x, y):
    return 1 + 2 * x - 3 * y


def vector(x, y):
    return np.column_stack([x, plane(x, y), y])


class DataFiles(ProgramTest):
    def run_case(self, *settings, options=(), **more):
        (self.folder / "case.toml").write_text(CASE)
        return self.call("run", "case.toml", "--out", "o", *options, *overrides(*settings), **more)

    def field(self, *settings, options=()):
        return json.loads(self.run_case(*settings, options=["--json", *options]).stdout)["fields"]["q"]

    def check_planes(self, names, *settings):
        """Each file holds the plane."""
        tables = [f"data.d{n}={{file='{name}', column='d', component=1}}" for n, name in enumerate(names)]
        errors = " + ".join(f"abs(d{n} - 1 - 2*x + 3*y)" for n in range(len(names)))
        self.assertLess(self.field(*tables, f"initial.q={errors}", *settings)["max"], 1e-9)

    def test_a_sampled_formula_comes_back_to_second_order(self):
        writers = {"grid.csv": write_grid_csv, "points.vti": write_vti, "points.vtu": write_vtu}
        writers |= {"cells.vti": partial(write_vti, of_cells=True), "cells.vtu": partial(write_vtu, of_cells=True)}
        for (name, write), mesh in itertools.product(writers.items(), ("boxes", "triangles")):
            errors = []
            for count in (16, 64):
                write(self.folder / name, count, wave)
                errors.append(self.field(f"data.d.file={name}", f"mesh.elements={mesh}")["l1"])
            order = math.log(errors[0] / errors[1], 4)
            print(name, mesh, f"{order:.2f} {errors[1]:.1e}")
            self.assertGreater(order, 1.8, name)
            # Linear interpolation errs by at most h^2/8 times the second derivatives, along a diagonal of 1.7 h.
            self.assertLess(errors[1], 3 * 13 / 8 / 64**2, name)

    def test_its_own_results_come_back_exactly(self):
        for mesh in ("mesh.elements=boxes", "mesh.elements=triangles", "mesh.control_volumes=median-dual"):
            self.call("run", "rotating-cone", "--out", "first", *overrides(mesh, "mesh.cells=[23,19]", "time.steps=9"))
            expected = self.columns("first/final.csv")["q"]
            last = sorted((self.folder / "first/frames").iterdir())[-1]
            for file in ["first/final.csv"] + [last] * ("dual" not in mesh):
                self.field(mesh, "mesh.lower=[-1,-1]", f"data.d={{file='{file}', column='q'}}")
                self.assertEqual(self.columns("o/final.csv")["q"], expected, (mesh, file))

    def test_every_encoding_of_vtk_is_read(self):
        grid = image(20, vector)
        cells = vtkAppendFilter()
        cells.AddInputData(grid)
        cells.SetOutputPointsPrecision(1)
        cells.Update()
        names = []
        kinds = (("ImageData", grid), ("UnstructuredGrid", cells.GetOutput()))
        modes = (("Ascii", 0), ("Binary", 0), ("Appended", 0), ("Appended", 1))
        for (kind, data), (mode, is_encoded), compressor, header, order in itertools.product(
            kinds, modes, ("None", "ZLib", "LZ4", "LZMA"), ("UInt32", "UInt64"), ("Little", "Big")
        ):
            writer = getattr(vtkIOXML, f"vtkXML{kind}Writer")()
            choices = [f"DataModeTo{mode}", f"CompressorTypeTo{compressor}", f"HeaderTypeTo{header}"]
            for choice in (*choices, f"ByteOrderTo{order}Endian"):
                getattr(writer, f"Set{choice}")()
            writer.SetEncodeAppendedData(is_encoded)
            writer.SetBlockSize(4096)
            names.append(f"{len(names)}.{writer.GetDefaultFileExtension()}")
            save(writer, self.folder / names[-1], data)
        self.check_planes(names)

    def test_every_encoding_of_meshio_is_read(self):
        packings = itertools.product((None, "zlib", "lzma"), ("UInt32", "UInt64"))
        forms = [{"binary": False}] + [{"compression": c, "header_type": h} for c, h in packings]
        for number, form in enumerate(forms):
            write_vtu(self.folder / f"{number}.vtu", 40, vector, **form)
        self.check_planes([f"{number}.vtu" for number in range(len(forms))])

    def test_any_input_may_be_packed(self):
        write_vtu(self.folder / "a.vtu", 8, vector)
        (self.folder / "start.csv").write_text("q\n" + "2\n" * 128)
        (self.folder / "a.toml").write_text(CASE.replace("mesh.cells = [23, 19]", "").replace('initial.q = "d"', ""))
        for ending, pack in ((".gz", gzip.compress), (".xz", lzma.compress)):
            for name in ("a.vtu", "start.csv", "a.toml"):
                (self.folder / (name + ending)).write_bytes(pack((self.folder / name).read_bytes()))
            self.check_planes(["a.vtu" + ending])
            words = [
                "run",
                "a.toml" + ending,
                *overrides(f"mesh.file=a.vtu{ending}", f"initial.file=start.csv{ending}"),
            ]
            self.assertAlmostEqual(self.json(*words)["fields"]["q"]["total"], 2, 13)
            self.assertTrue((self.folder / "out/a/final.csv").exists())
            (self.folder / "cut").write_bytes(pack((self.folder / "a.vtu").read_bytes())[:-30])
            self.assertIn("cut short", self.call("mesh", "cut", code=2).stderr)

    def test_a_series_of_fields_is_linear_in_time(self):
        for time in (0, 0.5, 1):
            write_vtu(self.folder / f"{time}.vtu", 5 + int(4 * time), lambda x, y, t=time: plane(x, y) * (t == 0.5))
        write_pvd(self.folder / "all.pvd", {1: "1.vtu", 0: "0.vtu", 0.5: "0.5.vtu", 2: "not-written-yet.vtu"})
        settings = ["data.d.file=all.pvd", "initial.q=0", "equation.source=d", "time={end=1}"]
        settings += ["exact.q=(1 + 2*x - 3*y)/2"]
        for interpolation in ("linear", "step"):
            field = self.field(*settings, f"data.d.interpolation={interpolation}", options=["--verify"])
            self.assertLess(field["linf"], 1e-12)

    def test_a_bad_field_is_refused_with_its_cause(self):
        write_vtu(self.folder / "vector.vtu", 4, vector)
        write_vtu(self.folder / "hole.vtu", 4, lambda x, y: np.where(x + y == 2, np.nan, x))
        (self.folder / "cut.vtu").write_bytes((self.folder / "vector.vtu").read_bytes()[:900])
        for settings, words in (
            (["data.d.file=vector.vtu"], "3 components"),
            (["data.d={file='vector.vtu', column='U'}"], 'no array "U"'),
            (["data.d={file='vector.vtu', component=0}", "mesh.upper=[2,1]"], "x from 0 to 1 .* x from 0 to 2"),
            (["data.d.file=hole.vtu"], "no finite value for point 24"),
            (["data.d.file=cut.vtu"], "cut short"),
        ):
            self.assertRegex(self.run_case(*settings, code=2).stderr, words)

    def test_a_restart_notices_that_a_file_has_changed(self):
        gauge = self.folder / "gauge.csv"
        settings = ["data.d.file=gauge.csv", "initial.q=0", "equation.source=d", "equation.diffusivity=1e-4"]
        for rows, code, words in (
            ("0,1\n1,1\n2,1\n", 0, r"\A\Z"),
            ("0,1\n1,1\n2,3\n", 0, "gauge.csv have changed after t = 1"),
            ("0,2\n1,1\n2,1\n", 2, "gauge.csv have changed"),
        ):
            gauge.write_text("t,d\n0,1\n1,1\n2,1\n")
            self.run_case(*settings)
            gauge.write_text("t;d\n" + rows.replace(",", ";"))
            self.assertRegex(self.run_case(*settings, "time.end=2", options=["--restart"], code=code).stderr, words)

    def test_a_finer_run_stands_for_the_exact_solution(self):
        self.call("run", "gaussian-1d", "--out", "fine", *overrides("mesh.cells=1000"))
        for cells in (50, 47):
            words = ["run", "gaussian-1d", *overrides(f"mesh.cells={cells}")]
            expected = self.json(*words)["fields"]["q"]["l1"]
            found = self.json(*words, *overrides("exact.file=fine/final.csv"))["fields"]["q"]["l1"]
            self.assertAlmostEqual(found / expected, 1, delta=0.05)
        early = self.json(*words, *overrides("exact.file=fine/final.csv", "time.end=1e-3"))
        self.assertIn("Give both the same end", early["warnings"][0])
