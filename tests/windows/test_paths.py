"""Drives, shares and the other forms of a Windows path, in arguments, settings and reports."""

import shutil
import tomllib

from wine import WindowsTest

# Each way to write a root, with the root's plain form.
FORMS = {
    "E:": "E:",
    r"\\?\E:": "E:",
    r"\\files\court": r"\\files\court",
    r"\\?\UNC\files\court": r"\\files\court",
    r"\\localhost\c$": r"\\localhost\c$",
}
VALIDATE = ("validate", "--iepd", r"..\pkg")


class Arguments(WindowsTest):
    def test_a_set_and_its_messages_may_be_under_any_root(self):
        for folder in self.roots.values():
            shutil.make_archive(folder / "pkg", "zip", folder / "pkg")
        sets = {"--iepd": "pkg", "--catalog": r"pkg\xml-catalog.xml", "--config": r"pkg\niemcl.toml"}
        for root in FORMS:
            for option, path in [*sets.items(), ("--iepd", "pkg.zip")]:
                with self.subTest(root=root, path=path):
                    report = self.report(1, "validate", option, rf"{root}\{path}", rf"{root}\pkg\messages")
                    self.assertEqual([d["valid"] for d in report["documents"]], [False, True])

    def test_a_path_may_be_longer_than_260_characters(self):
        folders = ["f" * 100] * 3
        shutil.copytree(self.pkg, self.work.joinpath(*folders))
        for start in (".", r"D:\work", r"\\?\D:\work"):
            path = "\\".join([start, *folders])
            self.expect(0, "validate", "--iepd", path, path + r"\messages\valid.xml", "-o", path + r"\out.txt")

    def test_a_catalog_rewrites_under_any_root(self):
        for root, plain in FORMS.items():
            with self.subTest(root):
                self.write_catalog(self.roots[plain], '<rewriteURI uriStartString="urn:l:" rewritePrefix="pkg/lists/"/>')
                self.expect(0, "lookup", "--catalog", root + r"\catalog.xml", "urn:l:lots.csv", "RIVER")

    def test_a_list_on_another_drive_is_shown_with_its_drive(self):
        self.write_catalog(self.work, '<uri name="urn:l" uri="file:///E:/pkg/lists/lots.csv"/>')
        self.assertIn(r"E:\pkg\lists\lots.csv", self.expect(0, "resolve", "--catalog", "catalog.xml", "urn:l"))

    def test_output_may_go_under_any_root_or_to_nul(self):
        for root, plain in FORMS.items():
            self.expect(0, *VALIDATE, r"..\pkg\messages\valid.xml", "-o", root + r"\out.txt")
            self.assertIn("all valid", (self.roots[plain] / "out.txt").read_text())
            (self.roots[plain] / "out.txt").write_text("to be replaced")
        self.expect(0, *VALIDATE, r"..\pkg\messages\valid.xml", "-o", "NUL")

    def write_catalog(self, folder, entry):
        (folder / "catalog.xml").write_text(f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>')


class Init(WindowsTest):
    def test_the_settings_name_the_package_so_that_it_is_found_again(self):
        spellings = {root + r"\pkg": plain.replace("\\", "/") + "/pkg" for root, plain in FORMS.items()}
        spellings |= {r"..\pkg": "../pkg", "..\\work\\..\\pkg\\": "../pkg", r"\pkg": "../pkg", r"E:\work\..\pkg": "E:/pkg"}
        settings = self.work / "niemcl.toml"
        for given, written in spellings.items():
            with self.subTest(given):
                settings.unlink(missing_ok=True)
                self.expect(0, "init", given)
                self.assertEqual(tomllib.loads(settings.read_text())["iepd"], [written])
                self.assertIn("code-not-in-list", self.expect(1, "validate", r"..\pkg\messages\invalid.xml"))

    def test_paths_start_from_the_folder_of_the_settings(self):
        for folder, root, written in (("..", "D:", "pkg"), (r"\\?\D:", "D:", "pkg"), ("E:", "E:", "D:/pkg")):
            with self.subTest(folder):
                settings = self.roots[root] / "site.toml"
                settings.unlink(missing_ok=True)
                self.expect(0, "init", r"..\pkg", "-o", folder + r"\site.toml")
                self.assertEqual(tomllib.loads(settings.read_text())["iepd"], [written])


class Reports(WindowsTest):
    def setUp(self):
        super().setUp()
        (self.work / ".git").mkdir()
        for folder in self.roots.values():
            (folder / "work/in box").mkdir()
            shutil.copy(self.pkg / "messages/invalid.xml", folder / "work/in box/é.xml")

    def uris(self, message):
        results = self.report(1, *VALIDATE, message, form="sarif")["runs"][0]["results"]
        return {result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for result in results}

    def test_a_file_in_the_repository_is_named_from_its_root(self):
        for folder in (".", r"..\work", r"D:\work", r"d:\work", r"\\?\D:\work", r"\work"):
            with self.subTest(folder):
                message = folder + r"\in box\é.xml"
                self.assertEqual(self.uris(message), {"in%20box/%C3%A9.xml"})
                self.assertIn("file=in box/é.xml,", self.expect(1, *VALIDATE, message, "--format", "github"))

    def test_any_other_file_has_a_file_uri(self):
        uris = {"E:": "file:///E:", r"\\files\court": "file://files/court", r"\\localhost\c$": "file://localhost/c$"}
        for root, plain in FORMS.items():
            with self.subTest(root):
                self.assertEqual(self.uris(root + r"\work\in box\é.xml"), {uris[plain] + "/work/in%20box/%C3%A9.xml"})
        self.assertEqual(self.uris(r"\pkg\messages\invalid.xml"), {"file:///D:/pkg/messages/invalid.xml"})

    def test_msbuild_gets_a_path_that_an_editor_opens(self):
        for root, plain in FORMS.items():
            printed = self.expect(1, *VALIDATE, root + r"\work\in box\é.xml", "--format", "msbuild")
            self.assertTrue(printed.startswith(plain + r"\work\in box\é.xml(4,19): error"), printed)

    def test_other_reports_show_the_path_as_it_was_given(self):
        for form in ("text", "junit", "html"):
            self.assertIn(r"E:\work\in box\é.xml", self.expect(1, *VALIDATE, r"E:\work\in box\é.xml", "--format", form))
