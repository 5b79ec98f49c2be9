"""The service's page with several sets, with a set that changes, and at a wrong address."""

from browser import wait_for
from case import TOWING, VALID, VERDICT, PageCase

CHOOSE = "Choose the set that your message is meant for, above."


class Sets(PageCase):
    def serve_three(self):
        self.write("lots.csv", "code\nNORTH\n")
        entry = "[[list]]\nuri = 'urn:example:towing:lot'\nfile = 'lots.csv'\n"
        north = self.write("north.toml", f"version = 1\niepd = ['{TOWING}']\n{entry}")
        self.set_with_gaps()
        other = self.write("other.toml", "version = 1\nschema = ['t.xsd']\n")
        self.serve("--config", TOWING / "niemcl.toml", "--config", north, "--config", other)

    def test_another_set_gives_its_own_verdict(self):
        self.serve_three()
        self.browser.expect("#notice", [CHOOSE])
        self.browser.click("#set [value=towing]")
        self.choose(VALID, "Valid")
        self.browser.click("#set [value=north]")
        self.browser.expect("#source mark", ["RIVER"])
        self.browser.expect(VERDICT, ["Invalid"])

    def test_it_says_which_sets_declare_the_root_and_leaves_the_choice_to_the_reader(self):
        self.serve_three()
        self.choose(VALID, "No verdict yet")
        sentence = "The root of valid.xml, TowReport, is declared by the sets towing and north."
        self.browser.expect("#root-sets :is(span, button)", [sentence, "Use towing", "Use north"])
        self.browser.click("#root-sets button")
        self.browser.expect(VERDICT, ["Valid"])
        self.browser.expect("#root-sets .note > *", [sentence])
        self.browser.type("#file", self.message_with_gaps())
        sentence = "The root of gaps.xml, Root, is declared by the set other."
        self.browser.expect("#root-sets .warning > *", [sentence, "Use other"])
        self.browser.type("#file", self.write("m.xml", "<a/>"))
        self.browser.expect("#root-sets span", ["No set declares the root of m.xml."])

    def test_a_stale_or_changed_set_is_shown_without_a_refresh(self):
        lots = self.write("lots.csv", "code\nRIVER\n")
        self.serve("--iepd", TOWING, "--list", f"urn:example:towing:lot={lots}", "--reload")
        self.choose(VALID, "Valid")
        self.browser.expect("#health", [])
        self.write("next", "code\n").replace(lots)
        wait_for(True, lambda: "An older copy of this set" in "".join(self.browser.texts("#health")))
        self.write("next", "code\nNORTH\n").replace(lots)
        changed = "The set has changed since this check. Press Check for a current verdict."
        self.browser.expect("#health", [changed])
        self.browser.click("#check")
        self.browser.expect(VERDICT, ["Invalid"])
        self.browser.expect("#health", [])
        self.service.close()
        self.browser.expect("#health", ["The service does not answer. Is it still running?"])

    def test_a_wrong_address_shows_no_raw_404(self):
        self.serve()
        nothing = "There is nothing at that address. This is the service's page."
        for path, selector, texts in [
            ("/sets/default", "#notice", []),
            ("/index.html", "#notice", [nothing]),
            ("/sets/absent", "#notice", [f"There is no set named absent. {CHOOSE}"]),
            ("/#lists/urn%3Aabsent", "#list-about", ["urn:absent\nThis set has no such list."]),
        ]:
            self.browser.open(self.service.url + path)
            wait_for(True, lambda: bool(self.browser.texts("#check, #list-name")))
            self.browser.expect(selector, texts)
