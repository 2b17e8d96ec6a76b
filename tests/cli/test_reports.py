"""Reports, as a browser shows them."""

import json
from xml.etree import ElementTree

from meshing import SQUARE
from pages import PageTest

# The colour that the first picture of a figure has at a place, given as shares of its width and height.
COLOUR = """(async ([name, x, y]) => {
  const picture = new Image();
  picture.src = document.querySelector(`#${name} image`).href.baseVal;
  await picture.decode();
  const pen = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
  pen.drawImage(picture, 0, 0);
  return [...pen.getImageData(x * picture.width, (1 - y) * picture.height, 1, 1).data];
})"""
HOSTILE = '</title></svg><script>console.error(1)</script><img src="http://a.invalid/"> & ]]> --> \'é,"{}\u0001'


class Reports(PageTest):
    def colour(self, *place):
        return self.browser.value(f"{COLOUR}({json.dumps(place)})")

    def test_a_line_shows_its_profile_and_history(self):
        names = self.show("run", "burgers-shock", settings=["output.every=0.25", "output.probes=[0.2]"])
        self.assertEqual(names, {"q", "q-error", "q-extrema", "q-total", "q-flux", "q-probes", "step", "own-step"})
        self.assertIn("exact", self.text("#q"))
        self.check_slider()

    def test_a_flux_below_round_off_has_no_plot(self):
        far = ["boundary={default={type='outflow'}}", "initial.q=exp(-900*(x - 0.5)^2)", "exact={}"]
        self.assertNotIn("q-flux", self.show("run", "square-pulse", settings=[*far, "time.end=0.01"]))
        self.assertIn("q-flux", self.show("run", "square-pulse", settings=[*far, "time.end=0.5"]))

    def test_a_plane_is_drawn_the_right_way_up_on_every_kind_of_cell(self):
        for mesh in ("elements=boxes", "elements=triangles", "control_volumes=median-dual", "faces_x=s^2"):
            with self.subTest(mesh=mesh):
                plane = ["mesh.cells=[16,16]", f"mesh.{mesh}", "equation.velocity=[1,0]", "time.end=0.02"]
                fields = ["initial.q=x > 0.5 && y > 0.5", "exact.q=1"]
                self.assertIn("q-error", self.show("run", "sine-wave", settings=plane + fields))
                dark = [self.colour("q", x, y) for x, y in ((0.3, 0.25), (0.3, 0.75), (0.8, 0.25))]
                self.assertGreater(sum(self.colour("q", 0.8, 0.75)), max(map(sum, dark)) + 200)
                red, _, blue, _ = self.colour("q-error", 0.3, 0.25)
                self.assertGreater(blue, red + 100)
                self.check_slider()

    def test_a_gas_shows_each_field_and_total(self):
        names = self.show("run", "sod")
        self.assertLessEqual({"rho", "u", "p", "rho-error", "u-error", "p-error"}, names)
        self.assertIn("energy", self.text("body"))
        self.check_slider()

    def test_shallow_water_shows_its_surface_over_its_bed(self):
        self.assertIn("surface", self.show("run", "bump-flow", settings=["time.end=1"]))
        self.assertIn("bed", self.text("body"))
        self.assertIn("surface", self.show("run", "lake-at-rest", settings=["time.end=0.01"]))
        # The lowest layer is the land, which is grey, and lighter where it is higher.
        top, foot = (self.colour("surface", x, 0.5)[:3] for x in (0.5, 0.6))
        self.assertEqual((len(set(top)), len(set(foot))), (1, 1))
        self.assertGreater(top, foot)

    def test_a_hole_in_the_mesh_stays_empty(self):
        self.show("run", "annulus")
        self.assertEqual([self.colour("q", x, 0.5)[3] for x in (0.5, 0.95)], [0, 255])

    def test_a_steady_state_shows_its_residual(self):
        self.assertIn("residual", self.show("run", "five-cells"))

    def test_a_solid_shows_three_slices(self):
        for elements in ("boxes", "tetrahedra"):
            names = self.show("run", "gaussian-3d", settings=["mesh.cells=[8,8,8]", f"mesh.elements={elements}"])
            self.assertLessEqual({"q-xy", "q-xz", "q-yz", "q-error-xy"}, names)
            self.check_slider()

    def test_a_constant_field_has_one_colour_and_a_scale_round_it(self):
        settings = ["mesh.cells=[20,20]", "equation.velocity=[1,0.3]", "initial.q=0.7", "exact.q=0.7"]
        self.show("run", "sine-wave", settings=[*settings, "mesh.elements=triangles"])
        self.assertEqual(self.colour("q", 0.1, 0.1), self.colour("q", 0.6, 0.8))
        self.assertRegex(self.text("#q"), r"0\.68\s+0\.7\s+0\.72")

    def test_a_diverged_run_says_so_and_keeps_its_first_frame_readable(self):
        self.assertIn("q-magnitude", self.show("run", "sine-wave", settings=["time.cfl=3"], code=3))
        self.assertIn("diverged", self.text(".failure"))
        self.check_slider()
        self.browser.press("Home", 36)
        self.title()
        self.assertLess(self.browser.value("viewer.shown.view.y.high"), 1.5)

    def test_the_studies_have_their_figures(self):
        small = ["mesh.cells=16", "scheme.convection=upwind"]
        names = self.show("stability", "sine-wave", "--map", settings=small)
        self.assertEqual(names, {"growth", "eigenvalues", "amplification", "phase", "map"})
        self.assertIn("predicted", self.text("#growth"))
        self.assertIn("all", self.show("stability", "five-cells", "--all"))
        self.assertEqual(
            self.show("converge", "sine-wave", "--schemes", "upwind,mc", settings=small), {"width", "updates"}
        )
        self.assertRegex(self.text("#width"), r"slope 1\s+slope 2")
        names = self.show("converge", "sod", "--schemes", "upwind,mc,weno5", settings=["mesh.cells=16"])
        self.assertEqual(names, {chart + field for chart in ("width", "updates") for field in ("", "-u", "-p")})
        self.assertIn("speed", self.show("compare", "sine-wave"))
        self.assertIn("speed", self.show("compare", "sine-wave", "--sizes", "16,32"))

    def test_a_benchmark_has_its_figure(self):
        self.assertIn("speed", self.show("bench", "upwind-3d"))

    def test_a_title_and_a_boundary_name_stay_text(self):
        name = "<b>&amp;,'<script>"
        mesh = self.gmsh(SQUARE.replace("side wall", name), "-2", size=0.5)
        (self.folder / "my.toml").write_text(
            f"title = {json.dumps(HOSTILE)}\nmesh.file = '{mesh}'\nequation = {{type = 'diffusion', diffusivity = 1}}\n"
            f"time.steps = 2\nboundary.default.type = 'symmetry'\nboundary.\"{name}\" = {{type = 'flux', value = 1}}\n"
        )
        for command in ("run", "compare", "stability"):
            self.show(command, "my.toml")
            self.assertEqual(self.text("h1"), HOSTILE.replace("\u0001", "\ufffd"))
            self.assertEqual(self.browser.value("document.querySelectorAll('img, p b b, p script').length"), 0)
        self.assertIn(name, self.text("body"))
        ElementTree.parse(self.folder / "o/solution.pvd")

    def test_no_command_destroys_another_report(self):
        self.call("run", "sine-wave", "--out", "o")
        self.call("converge", "sine-wave", "--out", "o", "--levels", "2")
        self.assertLessEqual({"o/report.html", "o/report-run.html", "o/plots/run-q.svg"}, set(self.files()))
        (self.folder / "o/report.html").write_text("mine")
        self.assertIn("report-run.html", self.call("run", "sine-wave", "--out", "o").stderr)
        self.assertEqual((self.folder / "o/report.html").read_text(), "mine")
