"""The black-box cases of tests/cases, with the expectations that tests/cases.rs defines."""

import json
import os
import unittest
from concurrent.futures import ThreadPoolExecutor

from wine import PROJECT, niemcl


def run_case(file):
    case = json.loads(file.read_text(encoding="utf-8"))
    shown = ["--show-bindings"] if case["args"][0] == "validate" else []
    return case, niemcl(*case["args"], "--format", "json", *shown, cwd=file.parent)


class Cases(unittest.TestCase):
    def test_cases(self):
        os.environ["TZ"] = "America/Denver"
        files = sorted(PROJECT.glob("tests/cases/*/*/case.json"))
        self.assertGreater(len(files), 90)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for file, (case, done) in zip(files, pool.map(run_case, files)):
                with self.subTest(f"{file.parent.parent.name}/{file.parent.name}: {case.pop('about')}"):
                    self.check(case, done)

    def check(self, case, done):
        self.assertEqual(done.returncode, case.pop("exit"), done.stderr)
        report = {} if done.returncode == 2 else json.loads(done.stdout)
        documents = {d["file"].replace("\\", "/"): d for d in report.get("documents", [])}
        findings = [f for part in [report, *documents.values()] for f in part.get("findings", [])]
        rules = {f["rule"] for f in findings}
        self.assertLessEqual(set(case.pop("rules", [])), rules)
        self.assertFalse(set(case.pop("no_rules", [])) & rules)
        self.assertLessEqual(set(case.pop("cites", [])), {f.get("spec") for f in findings})
        said = " ".join([done.stderr, *(f"{f['message']} {f.get('help') or ''}" for f in findings)])
        for words in case.pop("mentions", []):
            self.assertIn(words.lower(), said.lower())
        for words in case.pop("never", []):
            self.assertNotIn(words, done.stdout + done.stderr)
        for key, count in case.pop("counts", {}).items():
            self.assertEqual(len(report[key]), count, key)
        for file, is_valid in case.pop("structure", {}).items():
            self.assertEqual(all(f["rule"] != "schema-invalid" for f in documents[file]["findings"]), is_valid, file)
        if "bindings" in case:
            self.check_bindings(case.pop("bindings"), documents)
        self.assertEqual(list(case), ["args"], "an expectation is not checked on Windows")

    def check_bindings(self, expected, documents):
        unclaimed = [[file, b["line"], b["status"], b["valid"], sorted(e.get("id", "") for e in b["entries"])]
                     for file, document in documents.items() for b in document.get("bindings", [])]
        for row in expected:
            starts = [found[:len(row)] for found in unclaimed]
            self.assertIn(row, starts)
            del unclaimed[starts.index(row)]
        self.assertEqual(unclaimed, [])
