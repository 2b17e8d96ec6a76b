"""What the tests of reports share."""

from xml.etree import ElementTree

from browser import Browser
from meshing import MeshTest
from program import overrides

IS_DRAWN = "!document.querySelector('#viewer') || document.querySelector('canvas').ariaBusy == 'false'"


class PageTest(MeshTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, command, *words, settings=(), code=0):
        """Gives the names of the figures, after the checks that every report must pass."""
        self.call(command, *words, "--out", "o", "--threads", "1", *overrides(*settings), code=code)
        page = self.folder / "o/report.html"
        self.browser.open(page)
        self.browser.wait_until(IS_DRAWN)
        names = self.browser.value("[...document.querySelectorAll('figure')].map(figure => figure.id)")
        self.assertEqual(self.browser.complaints(), [])
        self.assertEqual(self.browser.requests(), [page.as_uri()])
        plots = {path.stem: path for path in (self.folder / "o/plots").glob(f"{command}-*.svg")}
        self.assertEqual(set(plots), {f"{command}-{name}" for name in names})
        for plot in plots.values():
            for element in ElementTree.parse(plot).iter():
                self.assertNotRegex(f"{element.text} {element.get('d')} {element.get('y')}", r"\b(nan|inf)\b")
        return set(names)

    def text(self, selector):
        texts = f"[...document.querySelectorAll('{selector} svg text')].map(text => text.textContent).join(' ')"
        return self.browser.value(f"document.querySelector('{selector}').innerText + {texts}")

    def title(self):
        self.browser.wait_until(IS_DRAWN)
        return self.browser.value("document.querySelector('canvas').ariaLabel")

    def picture(self):
        self.browser.wait_until(IS_DRAWN)
        return self.browser.value("document.querySelector('canvas').toDataURL()")

    def press_on(self, selector, key, code):
        self.browser.value(f"document.querySelector('{selector}').focus() || 0")
        self.browser.press(key, code)

    def check_slider(self):
        last = self.picture()
        self.press_on("#player input", "Home", 36)
        self.assertNotEqual(self.picture(), last)
        self.assertRegex(self.title(), r"t = 0\b(?!\.)")
        self.browser.press("End", 35)
        self.assertEqual(self.picture(), last)
        self.assertEqual(self.browser.complaints(), [])
