"""The licences and notices of all that an executable links."""

import html
import json
import re
from collections import defaultdict
from pathlib import Path

from executables import Executable
from project import run

NAME = "THIRD-PARTY-NOTICES.txt"
NOTICE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def linked_crates(target: str) -> list[dict]:
    """Cargo's metadata of each. Macros and build scripts run in the compiler, and are not linked."""
    tree = run("cargo", "tree", "--locked", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()[1:]}
    crates = json.loads(run("cargo", "metadata", "--locked", "--format-version", "1"))["packages"]
    return [crate for crate in crates if f"{crate['name']} v{crate['version']}" in linked]


def read(file: Path) -> str:
    text = file.read_text(encoding="utf-8", errors="replace")
    if file.suffix == ".html":
        text = re.sub(r"\n\s*\n", "\n\n", html.unescape(re.sub(r"<[^>]*>", "", text)))
    return text.strip()


def notices_of(crate: dict) -> list[str]:
    folder = Path(crate["manifest_path"]).parent
    files = (file for file in sorted(folder.rglob("*")) if file.is_file() and file.suffix != ".rs")
    if texts := [read(file) for file in files if NOTICE_FILE.match(file.name)]:
        return texts
    if "Apache-2.0" not in (crate["license"] or "") or " AND " in crate["license"]:
        raise SystemExit(f"{crate['name']} has no licence file; add its notice to packaging/notices.py")
    return [f"By {', '.join(crate['authors'])}. It is used under Apache-2.0, whose text is in the file LICENSE."]


def text(executable: Executable) -> str:
    """Crates with the same notice share one copy of it."""
    users = defaultdict(list)
    for crate in linked_crates(executable.target):
        for notice in dict.fromkeys(notices_of(crate)):
            users[notice].append(f"{crate['name']} {crate['version']} ({crate['license']})")
    for runtime in executable.runtimes:
        users["\n\n".join(map(read, runtime.notices))].append(runtime.name)
    rule = "=" * 79
    sections = ["\n".join([rule, *names, rule, "", notice]) for notice, names in users.items()]
    return "\n\n".join(["The niemcl executable contains the following software.", *sections]) + "\n"
