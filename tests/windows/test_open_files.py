"""Files that another program, such as Excel, holds open."""

import shutil
from contextlib import contextmanager

from wine import PROJECT, WindowsTest, first_line, other_program

# Excel lets others read the files that it has open.
SHARE_NOTHING, SHARE_READ = "0", "1"
VALIDATE = ("validate", "--iepd", r"..\pkg", r"..\pkg\messages\valid.xml")


class OpenFiles(WindowsTest):
    def setUp(self):
        super().setUp()
        shutil.copy(PROJECT / "tests/cases/site/workbook/a.xlsx", self.work)

    @contextmanager
    def held(self, file, share_mode):
        with other_program("hold", file, share_mode) as process:
            self.assertEqual(first_line(process), "held")
            yield

    def test_a_list_that_is_open_in_excel_is_read(self):
        entries = self.expect(0, "lookup", "a.xlsx")
        with self.held(r"D:\work\a.xlsx", SHARE_READ), self.held(r"D:\pkg\lists\lots.csv", SHARE_READ):
            self.assertEqual(self.expect(0, "lookup", "a.xlsx"), entries)
            self.assertIn("4 bindings: all valid", self.expect(0, *VALIDATE))

    def test_a_locked_file_is_an_error_with_a_remedy(self):
        for status, file, args in (
            (1, r"pkg\lists\lots.csv", VALIDATE),
            (2, r"pkg\messages\valid.xml", VALIDATE),
            (2, r"pkg\xml-catalog.xml", VALIDATE),
            (2, r"pkg\schema\towing.xsd", VALIDATE),
            (1, r"pkg\lists\reasons.gc", (*VALIDATE, "--list", r"..\pkg\lists")),
            (2, r"work\a.xlsx", ("lookup", "a.xlsx")),
        ):
            with self.subTest(file), self.held("D:\\" + file, SHARE_NOTHING):
                self.assertIn("another program has locked it", self.expect(status, *args))

    def test_an_output_file_that_is_open_in_excel_is_kept(self):
        (self.work / "out.csv").write_text("kept")
        with self.held(r"D:\work\out.csv", SHARE_READ):
            self.assertIn("close it there", self.expect(2, "convert", "a.xlsx", "--to", "csv", "-o", "out.csv"))
        self.assertEqual((self.work / "out.csv").read_text(), "kept")
        self.assertEqual(sorted(file.name for file in self.work.iterdir()), ["a.xlsx", "out.csv"])

    def test_the_lock_file_of_a_workbook_is_no_list(self):
        (self.work / "b.csv").write_text("code\nA\n")
        commands = (("check", "."), ("check", "*.xlsx"), ("init", r"..\pkg", "--list", ".", "-o", "-"))
        before = [self.expect(0, *args) for args in commands]
        (self.work / "~$a.xlsx").write_bytes(b"\x05clerk".ljust(165))
        with self.held(r"D:\work\~$a.xlsx", SHARE_NOTHING):
            self.assertEqual([self.expect(0, *args) for args in commands], before)
