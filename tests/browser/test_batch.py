"""Several files, or a ZIP, on the service's page."""

import zipfile

from case import INVALID, MARKUP, TOWING, VALID, VERDICT, PageCase


class Batch(PageCase):
    def give(self, *files):
        self.browser.expect("#check", ["Check"])
        self.browser.type("#file", "\n".join(map(str, files)))

    def pack(self, name, entries):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for path, text in entries.items():
                archive.writestr(path, text)
        return self.folder / name

    def test_each_file_has_a_row_that_opens_its_report(self):
        self.serve()
        self.give(VALID, INVALID)
        self.browser.expect("#batch :is(th, .tag)", ["valid.xml", "Valid", "invalid.xml", "Invalid"])
        self.browser.expect("#batch-tally .tag", ["Valid: 1", "Invalid: 1"])
        self.browser.click("#batch tr:last-child button")
        self.browser.expect(VERDICT, ["Invalid"])
        self.browser.expect("#source-name", ["invalid.xml"])
        self.browser.type("#message", "<")
        self.browser.expect("#batch tr", [])

    def test_each_file_of_a_zip_has_a_row_whether_or_not_it_is_a_message(self):
        self.serve(width=360)
        entries = {"a/1.XML": INVALID.read_text(), "b.json": (TOWING / "messages/valid.json").read_text()}
        self.give(self.pack("day.zip", {**entries, f"c{MARKUP}.pdf": "%PDF", "../d.xml": ""}))
        self.browser.expect("#batch .tag", ["Invalid", "Valid", "Left out", "No verdict"])
        self.browser.click("#batch button")
        self.browser.expect("#source-name", ["day.zip/a/1.XML"])
        self.assertIn("RIVR", self.browser.texts("#source mark"))
        self.assertEqual(self.browser.run("return document.images.length"), 0)
        self.assertFalse(self.browser.overflows())

    def test_a_zip_that_cannot_be_read_has_no_verdict_and_stops_no_other_file(self):
        self.serve("--iepd", TOWING, "--max-body", "2K")
        large = self.pack("large.zip", {"m.xml": VALID.read_text() + 5000 * " "})
        self.give(self.write("cut.zip", "PK\x03\x04"), self.pack("empty.zip", {}), large, VALID)
        self.browser.expect("#batch .tag", 3 * ["No verdict"] + ["Valid"])
        self.assertIn("--max-body", self.browser.texts("#batch .quiet")[2])
