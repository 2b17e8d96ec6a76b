"""Writes the inputs that the fuzzers start from, each parser's into a folder of its own."""

import gzip
import lzma
import re
import subprocess
import sys
from pathlib import Path

import meshio

ROOT = Path(__file__).resolve().parents[2]
SQUARE = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Periodic Curve{3} = {1} Translate{0, 1, 0};
Physical Curve("wall") = {2, 4}; Physical Surface(1) = {1}; MeshSize{:} = 1;
"""
SOLID = """Point(1) = {0, 0, 0}; Extrude{1, 0, 0}{Point{1}; Layers{1};} Extrude{0, 1, 0}{Curve{1}; Layers{2};}
Extrude{0, 0, 1}{Surface{5}; Layers{1}; Recombine;} Physical Surface("lid") = {5}; Physical Volume(1) = {1};
"""
TABLES = (
    "x,y,q,u,v\n0.25,0,1e-3,1,2\n0.75,0,-2,3,4\n",
    'A title\r\n\r\n"x";"Q";u;v\r\n0,25;"1,500";\u22121;.5\r\n;;\r\n',
    "# x q u v\n1 2 3 4\n",
    "q\n1.500\n",
)
DATA = (
    "t,q\n0,1\n2,5\n1,0\n",
    "Time [s];q\n2024-02-28T00:00:00Z;1\n2024-03-01 15:30:00.5+02:00;2,5\n",
    "Date,Time,q\n2/28/2024,12:00 AM,1\n1-Mar-2024,1:30 PM,2\n",
    "x,y,t,q\n0,0,0,1\n1,0,0,2\n0,1,0,3\n1,1,0,4\n",
)
VTK_TEXTS = (
    '<VTKFile type="Collection"><Collection><DataSet timestep="0" file="a.vtu"/></Collection></VTKFile>',
    '<VTKFile type="ImageData"><ImageData WholeExtent="0 2 0 1 0 0" Origin="0 0 0" Spacing="1 1 1">'
    '<Piece Extent="0 2 0 1 0 0"><CellData><DataArray type="UInt8" Name="d" format="appended" offset="0"/></CellData>'
    '</Piece></ImageData><AppendedData encoding="raw">_\2\0\0\0ab</AppendedData></VTKFile>',
    '<VTKFile type="RectilinearGrid"><RectilinearGrid WholeExtent="0 1 0 0 0 0"><Piece Extent="0 1 0 0 0 0"><PointData>'
    '<DataArray Name="d" format="ascii">1 2</DataArray></PointData><Coordinates>'
    '<DataArray format="ascii">0 1</DataArray>'
    + '<DataArray format="ascii">0</DataArray>' * 2
    + "</Coordinates></Piece></RectilinearGrid></VTKFile>",
)
TYPED = """; note
Mesh.Cells = [8; 4,0]
title = \u201ca\u201d
time.end = 0,5;
equation = {type = 'diffusion', diffusivity = .5}
"""


def write(folder, texts):
    folder.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(texts):
        (folder / f"seed-{number}").write_text(text)
    (folder / "seed-wide").write_text(texts[0], encoding="utf-16")


def write_meshes(corpus):
    formats = [("su2", "su2", [])] + [("gmsh", f"msh{v}", b) for v in (22, 40, 41) for b in ([], ["-bin"])]
    for number, geometry in enumerate((SQUARE, SOLID)):
        (corpus / "shape.geo").write_text(geometry)
        for parser, name, binary in formats:
            (corpus / parser).mkdir(exist_ok=True)
            target = corpus / parser / f"seed-{number}-{name}-{len(binary)}"
            words = ["gmsh", "-3", corpus / "shape.geo", "-format", name, *binary, "-o", target]
            # Gmsh cannot write every version as binary.
            subprocess.run(words, capture_output=True, check=not binary)


def write_vtk(folder):
    write(folder, [text + padding for text in VTK_TEXTS for padding in ("", " ")])
    points = [[x, y, z] for z in (0.0, 1.0) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    shapes = ([("triangle", [[0, 1, 2], [0, 2, 3]]), ("line", [[0, 1]])], [("hexahedron", [list(range(8))])])
    for number, cells in enumerate(shapes):
        labels = {"region": [[1] * len(corners) for _, corners in cells], "d": [[0.5] * len(c) for _, c in cells]}
        for name, data in (("cells", {"cell_data": labels}), ("points", {"point_data": {"d": [0.5] * 8}})):
            for form, options in enumerate(({"binary": False}, {"compression": None}, {}, {"compression": "lzma"})):
                path = folder / f"seed-{number}-{name}-{form}"
                meshio.write(path, meshio.Mesh(points, cells, **data), "vtu", **options)
                # The length picks what the file is read as.
                Path(f"{path}-longer").write_bytes(path.read_bytes() + b" ")


def main(corpus):
    cases = [re.sub(r"#.*\n", "\n", path.read_text()) for path in sorted((ROOT / "configs").glob("*.toml"))]
    write(corpus / "case", [re.sub(r"cells = .*", lambda m: re.sub(r"\d+", "4", m[0]), c) for c in cases] + [TYPED])
    write(corpus / "formula", sorted(set(re.findall(r'"([^"\n]*[(*<][^"\n]*)"', "".join(cases)))))
    write(corpus / "csv", TABLES)
    write(corpus / "data", DATA)
    write(corpus / "packed", DATA)
    for pack in (gzip, lzma):
        (corpus / "packed" / pack.__name__).write_bytes(pack.compress(DATA[1].encode()) * 2)
    write_meshes(corpus)
    write_vtk(corpus / "vtk")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
