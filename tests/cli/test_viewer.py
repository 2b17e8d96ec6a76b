"""Each control of a report, under a real browser's mouse and keys."""

import base64
import math
import re
import shutil

from pages import PageTest
from program import ROOT

# The flow runs along the contours of q, so nothing changes.
RAMP = [
    "mesh={cells=[20,10], upper=[2,1]}",
    "equation.velocity=[0,1]",
    "initial.q=10^x",
    "exact.q=10^x",
    "time.end=0.1",
]


class Viewer(PageTest):
    def view(self):
        self.title()
        return self.browser.value("viewer.shown.view")

    def pixel_of(self, x, y):
        view, box = self.view(), self.browser.box("canvas")
        across, up = (
            (value - view[axis]["low"]) / (view[axis]["high"] - view[axis]["low"])
            for axis, value in (("x", x), ("y", y))
        )
        return box["x"] + view["left"] + across * view["width"], box["y"] + view["top"] + (1 - up) * view["height"]

    def tip(self):
        return {name: float(value) for name, value in re.findall(r"(\w+) = ([-\d.e]+)", self.text("#tip"))}

    def hover(self, x, y):
        self.browser.mouse("Moved", *self.pixel_of(x, y))
        return self.tip()

    def shade(self, x, y, reach=1):
        """The sum of red, green and blue in the darkest pixel of a level strip."""
        (across, down), box = self.pixel_of(x, y), self.browser.box("canvas")
        place = f"{across - box['x'] - reach // 2}, {down - box['y']}, {reach}, 1"
        bytes_ = self.browser.value(
            f"[...document.querySelector('canvas').getContext('2d').getImageData({place}).data]"
        )
        return min(sum(bytes_[first : first + 3]) for first in range(0, len(bytes_), 4))

    def type_into(self, selector, text):
        self.browser.click(selector)
        self.browser.send("Input.insertText", text=text)

    def test_the_solution_leads_at_the_width_of_the_page_and_tables_come_last(self):
        self.show("run", "double-mach", settings=["mesh.cells=[48,12]", "time.end=0.02"])
        self.assertGreater(self.view()["width"], 900)
        self.assertAlmostEqual(self.view()["width"] / self.view()["height"], 4, delta=0.05)
        top = self.browser.value("document.body.innerText.split('Contours')[0]")
        self.assertNotRegex(top, "GPU|balance")
        self.assertIn("balance", self.text("body"))

    def test_hovering_and_zooming_on_each_kind_of_cell(self):
        for elements in ("boxes", "triangles"):
            self.show("run", "sine-wave", settings=[*RAMP, f"mesh.elements={elements}"])
            tip = self.hover(1.05, 0.3)
            self.assertAlmostEqual(tip["q"], 10**1.05, delta=0.02 * tip["q"] if elements == "boxes" else 1)
            self.assertAlmostEqual(math.dist((tip["x"], tip["y"]), (1.05, 0.3)), 0, delta=0.005)
            whole = self.picture()
            self.browser.drag(self.pixel_of(1, 0.2), self.pixel_of(1.2, 0.4))
            for axis, end, value in (("x", "low", 1), ("x", "high", 1.2), ("y", "low", 0.2), ("y", "high", 0.4)):
                self.assertAlmostEqual(self.view()[axis][end], value, delta=0.005)
            self.assertEqual(self.hover(1.07, 0.33)["q"], self.hover(1.08, 0.32)["q"])
            self.browser.click("#whole")
            self.assertEqual(self.picture(), whole)

    def test_a_line_and_a_chart_tell_their_values(self):
        self.show("run", "sod")
        tip = self.hover(0.6, 0.5)
        self.assertAlmostEqual(tip["rho"], 0.42632, delta=0.003)
        self.assertAlmostEqual(tip["exact"], 0.42632, delta=1e-4)
        self.press_on("#layer", "ArrowDown", 40)
        self.assertAlmostEqual(self.hover(0.6, 0.5)["u"], 0.92745, delta=0.003)
        box = self.browser.box("#p svg")
        tips = []
        for row in range(1, 20):
            self.browser.mouse("Moved", box["x"] + 0.25 * box["width"], box["y"] + row / 20 * box["height"])
            tips.append(self.tip().get("p"))
        self.assertIn(1, tips)
        self.assertIn(None, tips)

    def test_a_logarithmic_and_a_fixed_range(self):
        self.show("run", "sine-wave", settings=RAMP)
        halfway = self.shade(1.65, 0.5)
        self.browser.click("#logarithmic")
        self.assertAlmostEqual(self.shade(0.95, 0.5), halfway, delta=15)
        self.type_into("#low", "5")
        self.type_into("#high", "20")
        self.assertEqual(self.shade(0.05, 0.5), self.shade(0.65, 0.5))
        self.assertEqual(self.shade(1.35, 0.5), self.shade(1.95, 0.5))
        self.assertLess(self.shade(0.65, 0.5), self.shade(0.95, 0.5))

    def test_the_mesh_and_contours_are_drawn_in_their_places(self):
        self.show("run", "sine-wave", settings=[*RAMP, "initial.q=x"])
        # Twenty levels lie evenly over the cells' range of 0.05 to 1.95, each in the middle of its band.
        for control, on_a_line, between in (("#mesh", 1.8, 1.85), ("#contours", 1.9025, 1.855)):
            before = self.shade(on_a_line, 0.55, 5), self.shade(between, 0.55, 5)
            self.browser.click(control)
            self.assertLess(self.shade(on_a_line, 0.55, 5), before[0] - 20, control)
            self.assertEqual(self.shade(between, 0.55, 5), before[1], control)
            self.browser.click(control)

    def test_schlieren_is_dark_at_a_jump_and_is_offered_only_for_a_gas(self):
        self.show("run", "sod", settings=["mesh.cells=[40,4]", "time.end=0", "boundary.default.type=outflow"])
        self.browser.click("#schlieren")
        self.assertEqual((self.shade(0.2, 0.5), self.shade(0.51, 0.5), self.shade(0.8, 0.5)), (765, 0, 765))
        self.show("run", "sine-wave", settings=RAMP)
        self.assertEqual(self.browser.box("#schlieren")["width"], 0)

    def test_a_long_thin_domain_is_stretched_until_it_is_asked_to_scale(self):
        self.show("run", "sine-wave", settings=[*RAMP, "mesh.upper=[2,0.02]", "time.end=0.005"])
        self.assertIn("not to scale", self.title())
        self.assertGreater(self.view()["height"], 200)
        self.browser.click("#to-scale")
        self.assertAlmostEqual(self.view()["height"], self.view()["width"] / 100, delta=1)

    def test_playing_planes_and_saving(self):
        self.show("run", "gaussian-3d", settings=["mesh.cells=[8,8,8]"])
        last = self.title()
        self.browser.click("#player button")
        self.assertNotEqual(self.title(), last)
        self.browser.wait_until("document.querySelector('#player button').textContent == 'Play'")
        self.assertEqual(self.title(), last)
        self.press_on("#plane", "End", 35)
        self.assertEqual((self.view()["x"]["label"], self.view()["y"]["label"]), ("y", "z"))
        self.browser.send("Page.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder))
        self.browser.click("#save")
        while not any(event["state"] == "completed" for event in self.browser.seen("Page.downloadProgress")):
            self.browser.receive()
        self.assertEqual((self.folder / "q.png").read_bytes(), base64.b64decode(self.picture().split(",")[1]))

    def test_png_and_gif_files_decode_to_the_frames(self):
        moving = [*RAMP, "initial.q=y < 0.5", "time={end=0.5, cfl=1}", "scheme.convection=upwind", "output.every=0.1"]
        names = self.show("run", "sine-wave", settings=[*moving, "output.formats=['report', 'png', 'gif']"])
        self.assertEqual({path.stem for path in self.folder.glob("o/plots/*.png")}, {f"run-{name}" for name in names})
        # For each frame, whether the picture is lighter above its middle than below.
        decode = """(async (type, text) => {
          const decoder = new ImageDecoder({type, data: Uint8Array.from(atob(text), letter => letter.charCodeAt(0))});
          await decoder.tracks.ready; await decoder.completed;
          const frames = [];
          for (let frameIndex = 0; frameIndex < decoder.tracks.selectedTrack.frameCount; ++frameIndex) {
            const {image} = await decoder.decode({frameIndex});
            const pen = new OffscreenCanvas(100, 100).getContext("2d");
            pen.drawImage(image, 0, 0, 100, 100);
            frames.push(pen.getImageData(40, 20, 1, 1).data[1] > pen.getImageData(40, 75, 1, 1).data[1] + 100);
          }
          return frames;
        })"""
        found = {}
        for kind in ("png", "gif"):
            text = base64.b64encode((self.folder / f"o/plots/run-q.{kind}").read_bytes()).decode()
            found[kind] = self.browser.value(f"{decode}('image/{kind}', '{text}')")
        self.assertEqual(found["png"], [True])
        self.assertEqual((len(found["gif"]), found["gif"][0], found["gif"][-1]), (6, False, True))

    def test_the_frames_in_a_checkpoint_that_kept_640_columns_are_still_shown(self):
        shutil.copytree(ROOT / "tests/checkpoints/format-1-plane", self.folder / "o")
        self.show("run", "o/case.toml", "--restart", settings=["time.end=1.5"])
        self.assertAlmostEqual(self.hover(5, 0.25)["q"], 15, delta=0.02)
        self.press_on("#player input", "Home", 36)
        for x, y, q in ((1, 0.25, 1), (5, 0.25, 5), (6.9, 0.75, 16.9)):
            self.assertAlmostEqual(self.hover(x, y)["q"], q, delta=0.03)

    def test_a_sweep_shows_where_upwind_blows_up(self):
        upwind = ["scheme.convection=upwind", "time.integrator=euler"]
        names = self.show("sweep", "square-pulse", "--vary", "time.cfl=0.5:1.2:15", settings=upwind)
        self.assertLessEqual({"q", "q-error", "q-max"}, names)
        self.assertIn("exact", self.text("#q"))
        self.assertRegex(self.text("#q-error"), "unstable|diverged")
        # At a cfl of 1 upwind shifts the pulse whole, and a logarithm cannot show an error of 0.
        self.assertIn("exactly 0", self.text("#q-error"))
        self.assertIn("4 runs above the stability limit: time.cfl = 1.05, 1.1, 1.15, 1.2", self.text("body"))
