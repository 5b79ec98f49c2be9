"""The service's page, as a person uses it."""

import datetime
import gzip
import os
import subprocess

from browser import ENTER, NIEMCL, TAB, wait_for
from case import COVERAGE, INCOMPLETE, INVALID, MARKUP, TOWING, VALID, VERDICT, PageCase

WRONG_VALUES = ["Obstruction", "<tow:Vehicle", "2.15", "RIVR"]


class Page(PageCase):
    def test_findings_are_marked_in_place_with_the_suggested_code(self):
        self.serve()
        self.choose(INVALID, "Invalid")
        self.browser.expect("#source mark", WRONG_VALUES)
        self.browser.expect("#source mark + .suggestion", ["obstruction"])
        self.assertIn('the nearest in spelling is "RIVER"', self.browser.texts("#source .remark")[-1])
        self.choose(VALID, "Valid")
        self.browser.expect("#source mark", [])

    def test_a_dropped_file_may_be_gzipped(self):
        self.serve()
        self.browser.expect("#check", ["Check"])
        drop = """const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(arguments[0])], "m.xml.gz"));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));"""
        self.browser.run(drop, list(gzip.compress(INVALID.read_bytes())))
        self.browser.expect("#source mark", WRONG_VALUES)

    def test_the_keyboard_leads_from_a_message_to_a_finding_and_its_list(self):
        self.serve()
        self.browser.expect("#message:focus", [""])
        self.browser.devtools("Input.insertText", text=INVALID.read_text())
        self.browser.press(TAB + ENTER)
        self.browser.expect(VERDICT, ["Invalid"])
        self.browser.press(3 * TAB)
        self.browser.expect(":focus", ["Line 4"])
        self.browser.press(ENTER + TAB)
        self.browser.expect(":focus", ["See the list"])
        self.browser.press(ENTER)
        self.browser.expect("#list-name:focus", ["TowReason"])

    def test_a_verdict_goes_when_its_message_changes(self):
        self.serve()
        self.choose(VALID, "Valid")
        self.browser.type("#message", "<a/>")
        self.browser.expect(VERDICT, [])
        self.browser.click("#check")
        self.browser.expect(VERDICT, ["No code was checked"])

    def test_a_wrong_value_that_is_only_a_warning_is_not_shown_as_valid(self):
        schema = """<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"><simpleType>
            <restriction base="token"><enumeration value="A"/></restriction>
            </simpleType></element></schema>"""
        self.serve("--schema", self.write("a.xsd", schema))
        self.choose(self.write("m.xml", "<a>B</a>"), "No error, but wrong values")

    def test_unchecked_codes_are_counted_listed_and_marked(self):
        self.serve(*self.set_with_gaps())
        self.choose(self.message_with_gaps(), INCOMPLETE)
        self.browser.expect(".coverage li", COVERAGE)
        self.browser.expect("#gaps strong", ["t:FreeCode ×2", "@t:unitCode ×1"])
        self.assertIn("[[bind]]", self.browser.texts("#gaps .quiet")[0])
        self.browser.expect("#source mark.unchecked", ["GARBAGE", "RUBBISH", "KG"])
        self.browser.click("#gaps button")
        self.browser.expect(":focus .message", ["not checked: t:FreeCode. No list checks this code."])

    def test_a_message_whose_gaps_are_allowed_is_valid(self):
        self.serve(*self.set_with_gaps(), "--allow-unchecked", "no-list")
        self.choose(self.message_with_gaps(), "Valid")
        self.browser.expect(".coverage li", COVERAGE)
        self.browser.expect("#gaps .tag", ["allowed", "allowed"])

    def test_a_value_whose_list_is_unresolved_is_checked_by_nothing(self):
        message = self.write("m.xml", VALID.read_text().replace("towing:lot", "towing:absent"))
        allowed = (["--allow", "unresolved-code-list"], "No error, but wrong values")
        for options, verdict in [([], "Invalid"), allowed]:
            self.serve("--iepd", TOWING, *options)
            self.choose(message, verdict)
            self.browser.expect(".coverage strong", ["3", "0", "1"])

    def test_a_verdict_on_json_says_what_is_not_judged(self):
        self.serve("--iepd", TOWING, "--xsd")
        self.choose(TOWING / "messages/valid.json", "Valid")
        self.browser.expect("#verdict p", ["0 errors. Order and occurrence are not judged in JSON."])

    def test_a_failure_is_no_verdict(self):
        self.serve("--iepd", TOWING, "--max-body", "1K")
        self.choose(self.write("large.xml", VALID.read_text() + 2000 * " "), "No verdict")
        self.choose(VALID, "Valid")
        self.service.close()
        self.choose(VALID, "No verdict")

    def test_lists_are_browsed_in_pages_and_searched(self):
        rows = "".join(f"L{number},Lot number {number}\n" for number in range(120))
        lots = self.write("lots.csv", "code,definition\n" + rows)
        self.serve("--iepd", TOWING, "--list", f"urn:example:towing:lot={lots}")
        self.browser.click("#to-lists")
        self.browser.expect("#position", ["1 to 50 of 120 entries"])
        self.browser.click("#next")
        self.browser.expect("#entries tr:first-child td", ["L50", "Lot number 50"])
        self.browser.type("#search", "NUMBER 119")
        self.browser.expect("#entries td", ["L119", "Lot number 119"])
        self.browser.type("#list-filter", "vehic")
        self.browser.expect("#list-names .long", ["vehicles.csv"])
        self.browser.click("#list-names a")
        self.browser.expect("#columns th", ["make", "model", "definition"])

    def test_text_stays_text(self):
        lots = self.write("lots.csv", "code,definition\nA,<img src=x>\n")
        self.serve("--iepd", TOWING, "--list", f"urn:example:towing:lot={lots}")
        self.choose(self.message_with_markup(), "Invalid")
        self.assertIn(MARKUP, "".join(self.browser.texts("#source code")))
        self.browser.click("#source .remark a")
        self.browser.expect("#entries td", ["A", "<img src=x>"])
        self.assertEqual(self.browser.run("return document.images.length"), 0)

    def test_it_asks_for_the_token(self):
        self.serve("--iepd", TOWING, "--token-file", self.write("token", "s3cret"))
        self.browser.expect("#token:focus", [""])
        self.browser.press("s3cre" + ENTER)
        self.browser.expect("#notice", ["That token is wrong."])
        self.browser.press("t" + ENTER)
        self.choose(VALID, "Valid")

    def test_json_is_marked_in_place(self):
        self.serve()
        text = (TOWING / "messages/valid.json").read_text().replace("obstruction", "obstructed")
        self.choose(self.write("m.json", text), "Invalid")
        self.assertEqual([text.strip('"') for text in self.browser.texts("mark")], ["obstructed"])

    def test_a_report_is_saved_under_the_name_of_its_message_and_the_date(self):
        self.serve()
        where = {"behavior": "allow", "downloadPath": str(self.folder)}
        self.browser.devtools("Browser.setDownloadBehavior", **where)
        for message, verdict in [(INVALID, "Invalid"), (VALID, "Valid")]:
            self.choose(message, verdict)
            self.browser.click("#save")
            today = datetime.date.today()
            saved = self.folder / f"{message.stem}-report-{today}.html"
            wait_for(True, lambda: saved.exists() and f"<h2>{verdict}</h2>" in saved.read_text("utf-8"))
        self.browser.open(saved.as_uri())
        self.browser.expect("h1, h1 + span", ["Code list report: valid.xml", f"Checked on {today}"])

    def test_repeated_findings_are_one_row_and_the_page_stays_short(self):
        self.serve(*self.set_with_gaps())
        repeats = 1200 * ("<t:ListCode>Z</t:ListCode>" + 20 * "\n")
        text = f'<t:Root xmlns:t="urn:t"><t:ListCode>Y</t:ListCode>\n{repeats}</t:Root>'
        self.choose(self.write("m.xml", text), "Invalid")
        self.browser.expect("#findings .link", ["Line 1", "Line 2"])
        self.browser.expect("#findings summary", ["999 times"])
        self.browser.expect("#omitted", ["201 more findings not listed"])
        self.browser.expect("#source mark", ["Y"] + 5 * ["Z"])
        self.assertEqual(len(self.browser.texts("#source .remark")), 2)
        self.assertLess(self.browser.run("return document.body.scrollHeight"), 2000)

    def test_known_findings_are_counted_and_a_new_one_is_listed(self):
        message = self.write("m.xml", VALID.read_text().replace("RIVER", "SOUTH"))
        settings = self.write("niemcl.toml", f"version = 1\niepd = '{TOWING}'\nbaseline = 'known.json'\n")
        saving = ["validate", "--no-baseline", "--format", "json", "--quiet", "--output", "known.json", "m.xml"]
        subprocess.run([NIEMCL, *saving], cwd=self.folder, check=False)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.serve("--config", settings)
        self.choose(message, "No new error")
        self.assertIn("1 known finding", self.browser.texts("#verdict p")[0])
        self.choose(self.write("m.xml", VALID.read_text().replace("RIVER", "WEST")), "Invalid")

    def test_enumerations_are_among_the_lists(self):
        self.serve(*self.set_with_gaps())
        self.browser.click("#to-lists")
        names = ["Code lists", "codes.csv", "Enumerations in the schemas", "Color"]
        self.browser.expect("#list-names :is(.kind, .long)", names)
        self.browser.click("#list-names li:last-child a")
        self.browser.expect("#entries td", ["RED", "Like a rose", "BLUE", ""])

    def test_it_fits_a_narrow_dark_window(self):
        self.serve(width=360, scheme="dark")
        self.choose(INVALID, "Invalid")
        self.assertTrue(self.browser.is_dark())
        self.assertFalse(self.browser.overflows())
        self.browser.click("#to-lists")
        self.browser.expect("#position", ["2 entries"])
        self.assertFalse(self.browser.overflows())
