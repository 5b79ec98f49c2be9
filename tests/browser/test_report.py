"""`--format html`, opened as a file."""

import subprocess

from browser import NIEMCL
from case import COVERAGE, INCOMPLETE, INVALID, MARKUP, TOWING, VALID, BrowserCase


class Report(BrowserCase):
    def open(self, *messages, set_options=("--iepd", TOWING), **view):
        report = self.folder / "report.html"
        options = [*set_options, "--format", "html", "--quiet", "--output", report]
        subprocess.run([NIEMCL, "validate", *options, *messages], check=False)
        self.browser.open(report.as_uri(), **view)

    def test_it_has_the_verdict_and_bars_in_proportion_and_loads_nothing(self):
        self.open(VALID, INVALID)
        self.browser.expect(".verdict h2", ["Invalid"])
        script = """return [...document.querySelectorAll(".chart svg")].map((bar) =>
            bar.querySelector(".error").getBBox().width / bar.querySelector(".passed").getBBox().width)"""
        self.assertEqual(self.browser.run(script), 4 * [0.5])
        self.assertEqual(self.browser.run("return performance.getEntriesByType('resource')"), [])

    def test_findings_are_filtered_by_rule_list_and_file(self):
        other = self.write("other.xml", VALID.read_text().replace("RIVER", "SOUTH"))
        self.open(INVALID, other, self.write("broken.xml", "<"))
        self.browser.expect("#shown", ["6 of 6 shown"])
        self.browser.click("[name=rule] [value=code-not-in-list]")
        self.browser.expect("#shown", ["5 of 6 shown"])
        self.browser.click("[name=list] [value='urn:example:towing:lot']")
        self.browser.expect("#findings mark", ["RIVR", "SOUTH"])
        self.browser.click("[name=file] [value$='other.xml']")
        self.browser.expect("#findings mark", ["SOUTH"])

    def test_unchecked_codes_are_counted_listed_and_marked(self):
        self.open(self.message_with_gaps(), set_options=self.set_with_gaps())
        self.browser.expect(".verdict h2", [INCOMPLETE])
        self.browser.expect(".coverage li", COVERAGE)
        self.browser.expect("#unchecked mark", ["GARBAGE", "KG"])
        self.assertIn("[[bind]]", self.browser.texts("#unchecked .help")[0])

    def test_a_value_whose_list_is_unresolved_is_checked_by_nothing(self):
        message = self.write("m.xml", VALID.read_text().replace("towing:lot", "towing:absent"))
        for options in [[], ["--allow", "unresolved-code-list"]]:
            self.open(message, set_options=["--iepd", TOWING, *options])
            self.browser.expect(".coverage strong", ["3", "0", "1"])

    def test_text_stays_text(self):
        self.open(self.message_with_markup())
        self.assertIn(MARKUP, self.browser.texts("#findings .excerpt")[0])
        self.assertEqual(self.browser.run("return document.images.length"), 0)

    def test_it_fits_a_narrow_dark_window(self):
        self.open(VALID, INVALID, width=360, scheme="dark")
        self.assertTrue(self.browser.is_dark())
        self.assertFalse(self.browser.overflows())
