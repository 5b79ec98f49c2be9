"""What the tests of the page and of the report share."""

import pathlib
import tempfile
import unittest

from browser import ROOT, Browser, Service

TOWING = ROOT / "examples/towing"
VALID, INVALID = (TOWING / "messages" / name for name in ("valid.xml", "invalid.xml"))
MARKUP = '"><img src=x onerror=alert(1)></script>'
VERDICT = "#verdict h2"
INCOMPLETE = "No error, but not all was checked"
COVERAGE = ["1 checked against a list", "2 checked against an enumeration", "3 checked by nothing"]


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

    def set_with_gaps(self):
        """The options of a set that checks `ListCode` and `EnumCode`, but no other code."""
        schema = """<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
            <element name="Root"/><element name="ListCode" type="token"/>
            <element name="FreeCode" type="token"/><attribute name="unitCode" type="token"/>
            <element name="EnumCode" type="t:Color"/><simpleType name="Color"><restriction base="token">
            <enumeration value="RED"><annotation><documentation>Like a rose</documentation></annotation>
            </enumeration><enumeration value="BLUE"/></restriction></simpleType></schema>"""
        codes = self.write("codes.csv", "code\nA\n")
        return ["--schema", self.write("t.xsd", schema), "--bind", f"t:ListCode={codes}"]

    def message_with_gaps(self):
        return self.write("gaps.xml", """<t:Root xmlns:t="urn:t">
            <t:ListCode>A</t:ListCode><t:EnumCode>RED</t:EnumCode><t:EnumCode>BLUE</t:EnumCode>
            <t:FreeCode>GARBAGE</t:FreeCode>
            <t:FreeCode>RUBBISH</t:FreeCode><t:Root t:unitCode="KG"/></t:Root>""")

    def message_with_markup(self):
        return self.write("markup.xml", VALID.read_text().replace("RIVER", f"<![CDATA[{MARKUP}]]>"))


class PageCase(BrowserCase):
    def serve(self, *options, **view):
        self.service = Service(*(options or ["--iepd", TOWING]))
        self.addCleanup(self.service.close)
        self.browser.open(self.service.url, **view)

    def choose(self, file, verdict):
        self.browser.expect("#check", ["Check"])
        self.browser.type("#file", file)
        self.browser.expect(VERDICT, [verdict])
