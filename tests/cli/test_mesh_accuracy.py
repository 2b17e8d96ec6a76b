import math

from meshing import CUBE, SQUARE, MeshTest, exactly

HEAT = ["equation={type='diffusion', diffusivity=1}"]


class MeshAccuracy(MeshTest):
    def check_orders(self, geometry, options, sizes, problems):
        meshes = [self.gmsh(geometry, *options, size=size, name=f"{size}.msh") for size in sizes]
        reports = [self.json("mesh", mesh) for mesh in meshes]
        refinement = (reports[1]["cells"] / reports[0]["cells"]) ** (1 / reports[0]["dimension"])
        for name, least, settings in problems:
            coarse, fine = (self.error("l1", mesh, *settings) for mesh in meshes)
            order = math.log(coarse / fine, refinement)
            print(f"{' '.join(options)}, {name}: order {order:.2f}")
            with self.subTest(name):
                self.assertGreaterEqual(order, least)

    @staticmethod
    def problems(velocity, wave, heat):
        flow = [f"equation={{type='advection', velocity={velocity}}}", "time.end=0.25", *exactly(wave)]
        return [
            ("upwind", 0.8, [*flow, "scheme.convection=upwind"]),
            ("muscl", 1.8, flow),
            ("muscl without a limiter", 1.8, [*flow, "scheme.limiter=none"]),
            ("diffusion", 1.8, [*HEAT, "time.end=0.01", *exactly(heat)]),
            ("bounded diffusion", 1.6, [*HEAT, "time.end=0.01", *exactly(heat), "scheme.diffusion=bounded"]),
        ]

    def test_orders_on_irregular_triangles_and_their_duals(self):
        heat = "exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)"
        problems = self.problems([1, 0.5], "sin(2*pi*(x - t))*sin(2*pi*(y - t/2))", heat)
        dual = problems[-2][2]
        problems.append(("median dual", 1.8, [*dual, "mesh.control_volumes=median-dual"]))
        self.check_orders(SQUARE, ["-2", "-algo", "del2d"], (1 / 16, 1 / 64), problems)
        self.check_orders(SQUARE, ["-2"], (1 / 16, 1 / 64), [("voronoi", 1.8, [*dual, "mesh.control_volumes=voronoi"])])

    def test_orders_on_tetrahedra(self):
        heat = "exp(-3*pi^2*t)*sin(pi*x)*sin(pi*y)*sin(pi*z)"
        wave = "sin(pi*(x - t))*sin(pi*(y - t/2))*sin(pi*(z - t/4))"
        self.check_orders(CUBE, ["-3"], (1 / 4, 1 / 16), self.problems([1, 0.5, 0.25], wave, heat))

    def test_two_layers_are_exact_on_irregular_triangles_and_tetrahedra(self):
        for shape, size, option in (
            ("Rectangle({}) = {{{}, 0, 0, 0.5, 1}};", 0.1, "-2"),
            ("Box({}) = {{{}, 0, 0, 0.5, 1, 1}};", 0.2, "-3"),
        ):
            geometry = f'SetFactory("OpenCASCADE");{shape.format(1, 0)}{shape.format(2, 0.5)}Coherence;'
            mesh = self.gmsh(geometry, option, size=size)
            layers = ["equation={type='diffusion', diffusivity='if(x < 0.5, 1000, 1)'}", "steady.method=direct"]
            field = exactly("(x - 0.5)/if(x < 0.5, 1000, 1) + 0.7*y - 0.4*z")
            self.assertLess(self.error("linf", mesh, *layers, *field, "initial.q=0"), 1e-9)

    def test_barth_jespersen_makes_no_new_extrema(self):
        for geometry, options, size, axes in ((SQUARE, ["-2", "-algo", "del2d"], 0.03, 2), (CUBE, ["-3"], 0.1, 3)):
            mesh = self.gmsh(geometry, *options, size=size)
            for law in ("type='advection', velocity", "type='burgers', direction"):
                start = ["initial.q=sin(9*x)*sin(11*y) > 0", "boundary.default={type='dirichlet', value=1}"]
                self.solve(mesh, f"equation={{{law}={[1, -0.6, 0.3][:axes]}}}", "time.end=0.3", *start)
                history = self.columns("o/history.csv")
                self.assertGreaterEqual(min(history["q_min"]), -1e-13)
                self.assertLessEqual(max(history["q_max"]), 1 + 1e-13)
