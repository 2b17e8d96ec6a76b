"""Writes the inputs that the fuzzers start from, each parser's into a folder of its own."""

import re
import subprocess
import sys
from pathlib import Path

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


def main(corpus):
    cases = [re.sub(r"#.*\n", "\n", path.read_text()) for path in sorted((ROOT / "configs").glob("*.toml"))]
    write(corpus / "case", [re.sub(r"cells = .*", lambda m: re.sub(r"\d+", "4", m[0]), c) for c in cases] + [TYPED])
    write(corpus / "formula", sorted(set(re.findall(r'"([^"\n]*[(*<][^"\n]*)"', "".join(cases)))))
    write(corpus / "csv", TABLES)
    write_meshes(corpus)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
