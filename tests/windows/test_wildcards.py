"""Wildcards arrive without quotes, as PowerShell passes them. Only paths may be expanded."""

import shutil

from wine import WindowsTest

VALIDATE = ("validate", "--iepd", r"..\pkg")


class Wildcards(WindowsTest):
    def files(self, status, *args):
        return [document["file"] for document in self.report(status, *VALIDATE, *args)["documents"]]

    def test_glob_is_for_the_folder_and_not_the_working_directory(self):
        valid = self.pkg / "messages/valid.json"
        shutil.copy(valid, self.work)
        valid.with_name("wrong.json").write_text(valid.read_text().replace("RIVER", "RIVR"))
        for glob in (["--glob", "*.json"], ["--glob=*.json"]):
            self.assertEqual(self.files(1, *glob, r"..\pkg\messages"),
                             [r"..\pkg\messages\valid.json", r"..\pkg\messages\wrong.json"])

    def test_messages_are_expanded_under_any_root(self):
        for root in ("..", "E:", r"\\?\E:", r"\\files\court", r"\\?\UNC\files\court"):
            with self.subTest(root):
                names = [file.rsplit("\\", 1)[1] for file in self.files(1, root + r"\pkg\messages\*.XML")]
                self.assertEqual(names, ["invalid.xml", "valid.xml"])

    def test_a_path_with_a_space_is_expanded_in_spite_of_its_quotes(self):
        shutil.copytree(self.pkg / "messages", self.work / "März filings")
        self.assertEqual(self.files(0, r"März filings\v?lid.xml"), [r"März filings\valid.xml"])

    def test_brackets_are_part_of_a_name(self):
        shutil.copy(self.pkg / "messages/valid.xml", self.work / "filing1.xml")
        shutil.copy(self.pkg / "messages/invalid.xml", self.work / "filing[1].xml")
        for argument in ("filing[1].xml", "filing[1]*"):
            self.assertEqual(self.files(1, argument), ["filing[1].xml"])

    def test_a_wildcard_without_a_match_is_an_error(self):
        self.assertIn("*.absent", self.expect(2, *VALIDATE, "*.absent"))

    def test_options_and_lists_are_expanded(self):
        (self.work / "a.csv").write_text("code\nA\n")
        (self.work / "b.csv").write_text("code\nBETA\n")
        self.assertIn("BETA", self.expect(1, "diff", "*.csv"))
        self.expect(0, "validate", "--catalog", r"..\pkg\xml-*.xml", r"..\pkg\messages\valid.xml")

    def test_a_value_is_not_expanded(self):
        (self.work / "a.csv").write_text("code,definition\n*,Any charge\n")
        self.assertIn("Any charge", self.expect(0, "lookup", "a.csv", "*"))

    def test_output_does_not_replace_a_file_that_it_matches(self):
        (self.work / "kept.txt").write_text("kept")
        self.expect(2, *VALIDATE, r"..\pkg\messages\valid.xml", "--output", "*.txt")
        self.assertEqual((self.work / "kept.txt").read_text(), "kept")
