"""Makes meshes with gmsh, and cases on them."""

import re
import subprocess

from program import ProgramTest, overrides

SQUARE = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Physical Curve("side wall") = {2, 4};
Physical Curve(7) = {1, 3};
Physical Surface("a") = {1};
Physical Surface("b") = {1};
"""
CUBE = 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\n'
# Hexahedra and prisms below, and above them tetrahedra on pyramids.
HYBRID = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 1, 1};
Coherence;
Transfinite Curve{:} = 3;
Transfinite Surface{1};
Recombine Surface{1};
low[] = Extrude{0, 0, 1}{Surface{1, 2}; Layers{2}; Recombine;};
Extrude{0, 0, 1}{Surface{low[0]};}
"""


def exactly(formula):
    return [f"constants.f={formula}", "initial.q=f", "exact.q=f", "boundary.default={type='dirichlet', value='f'}"]


class MeshTest(ProgramTest):
    def gmsh(self, geometry, *options, size=0.3, name="mesh.msh"):
        (self.folder / "mesh.geo").write_text(f"{geometry}\nMeshSize{{:}} = {size};\n")
        done = subprocess.run(
            ["gmsh", "mesh.geo", "-o", name, *options], cwd=self.folder, capture_output=True, text=True, check=False
        )
        # Gmsh 4.15 fails on prisms of high order only after it has made them, and still writes the mesh.
        errors = re.findall(r"(?m)^Error +: (\w.*)", done.stderr.split("-----")[0])
        if not errors or not all(error.startswith("FaceClosureFull not implemented for prisms") for error in errors):
            self.assertEqual(done.returncode, 0, done.stderr)
        return self.folder / name

    def solve(self, mesh, *settings, options=(), **more):
        (self.folder / "my.toml").write_text(f"mesh.file = '{mesh}'\ntime.steps = 30\n")
        return self.json("run", "my.toml", "--out", "o", *options, *overrides(*settings), **more)

    def error(self, norm, mesh, *settings):
        return self.solve(mesh, *settings, "output.formats=[]")["fields"]["q"][norm]
