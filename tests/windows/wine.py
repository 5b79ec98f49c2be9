"""Running programs in the Wine prefix that `run` has made. `WindowsTest` gives a test its files."""

import json
import os
import select
import shutil
import subprocess
import unittest
from contextlib import contextmanager
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["WINEPREFIX"])
EXE = PREFIX / "drive_c/niemcl.exe"
SECONDS = 60

# Each root is a local folder, which Wine finds through a link in dosdevices.
ROOTS = {
    "D:": ["d:"],
    "E:": ["e:"],
    r"\\files\court": ["unc/files/court"],
    r"\\localhost\c$": ["unc/localhost/c$", "unc/127.0.0.1/c$"],
}


def niemcl(*args, cwd):
    return subprocess.run([PREFIX / "niemcl", *args], cwd=cwd, timeout=SECONDS,
                          stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")


@contextmanager
def other_program(*args):
    """Runs other_program.c until the block ends."""
    process = subprocess.Popen([PREFIX / "other_program", *args], bufsize=0,
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        yield process
    finally:
        process.stdin.close()
        try:
            process.wait(SECONDS)
        finally:
            process.kill()
            process.stdout.close()


def started(folder, *args):
    """Runs niemcl in a folder that has a Windows path, as a program that can send it events."""
    return other_program("start", folder, subprocess.list2cmdline([r"C:\niemcl.exe", *args]))


def first_line(process):
    if not select.select([process.stdout], [], [], SECONDS)[0]:
        raise TimeoutError("the program printed nothing")
    return process.stdout.readline().decode().strip()


class WindowsTest(unittest.TestCase):
    """Each root holds the towing example as `pkg`, and an empty `work`. Commands run in D:\\work."""

    def setUp(self):
        self.roots = {}
        for number, (root, devices) in enumerate(ROOTS.items()):
            folder = PREFIX / f"root{number}"
            shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(PROJECT / "examples/towing", folder / "pkg")
            (folder / "work").mkdir()
            for link in (PREFIX / "dosdevices" / device for device in devices):
                link.parent.mkdir(parents=True, exist_ok=True)
                link.unlink(missing_ok=True)
                link.symlink_to(folder)
            self.roots[root] = folder
        self.pkg, self.work = self.roots["D:"] / "pkg", self.roots["D:"] / "work"

    def expect(self, status, *args, cwd=None):
        """Returns all that the command printed."""
        done = niemcl(*args, cwd=cwd or self.work)
        self.assertEqual(done.returncode, status, f"{args}\n{done.stdout}{done.stderr}")
        return done.stdout + done.stderr

    def report(self, status, *args, form="json", cwd=None):
        return json.loads(self.expect(status, *args, "--format", form, cwd=cwd))
