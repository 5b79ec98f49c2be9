"""What the tests of the page and of the report share."""

import pathlib
import tempfile
import unittest

from browser import ROOT, Browser

TOWING = ROOT / "examples/towing"
VALID, INVALID = (TOWING / "messages" / name for name in ("valid.xml", "invalid.xml"))
MARKUP = '"><img src=x onerror=alert(1)></script>'


class BrowserCase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def tearDown(self):
        self.assertEqual(self.browser.complaints(), [])

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def message_with_markup(self):
        return self.write("markup.xml", VALID.read_text().replace("RIVER", f"<![CDATA[{MARKUP}]]>"))
