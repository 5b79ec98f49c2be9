"""Changes sound messages in one place each, and compares `check` with SDMX's schemas.

Usage: changes.py BINARY [FILE]...

Of the changed messages that the schema refuses, at least 95% must draw an error or a warning that
the sound message does not. No sound message may draw an error. VERBOSE=1 lists each disagreement.
"""
import copy
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lxml import etree

from common import refusal, samples, version_of

REQUIRED_SHARE = 0.95
VALUES = ["", "a b", "1x", "-1", "é"]


def local(name):
    return etree.QName(name).localname


def element_changes(element):
    """Each change by name, as a function of the element's counterpart in a copy."""
    yield "misspell", lambda e: setattr(e, "tag", e.tag[:-1] + e.tag[-1].swapcase())
    yield "add an attribute", lambda e: e.set("other", "x")
    yield "add a child", lambda e: e.append(etree.Element(etree.QName(etree.QName(e).namespace, "Other")))
    if element.getparent() is not None:
        yield "move to another namespace", lambda e: setattr(e, "tag", "{urn:other}" + local(e))
        yield "remove", lambda e: e.getparent().remove(e)
        yield "repeat", lambda e: e.addnext(copy.deepcopy(e))
    if element.getnext() is not None:
        yield "swap with the next", lambda e: e.addprevious(e.getnext())
    if len(element):
        yield "empty", lambda e: e.__delitem__(slice(None))
    for value in ["text"] if len(element) else VALUES:
        yield f"set the text to {value!r}", lambda e, value=value: setattr(e, "text", value)


def attribute_changes(name):
    yield f"remove @{local(name)}", lambda e: e.attrib.pop(name)
    yield f"misspell @{local(name)}", lambda e: e.set(local(name).swapcase(), e.attrib.pop(name))
    for value in VALUES:
        yield f"set @{local(name)} to {value!r}", lambda e, value=value: e.set(name, value)


def changed_messages(root, done):
    """Makes each change once for a version and a pair of parent and element. `done` has those made."""
    for index, element in enumerate(root.iter()):
        path = "/".join(local(e) for e in (element.getparent(), element) if e is not None)
        changes = [*element_changes(element), *(c for name in element.attrib for c in attribute_changes(name))]
        for what, change in changes:
            label = f"{version_of(root)} {path}: {what}"
            if label not in done:
                done.add(label)
                changed = copy.deepcopy(root)
                change(list(changed.iter())[index])
                yield label, etree.tostring(changed)


def findings(binary, text):
    """How often `check` reports each pair of severity and rule, notes apart."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.xml").write_bytes(text)
        run = subprocess.run([binary, "check", "--format", "json", "a.xml"], cwd=folder, capture_output=True)
    assert run.returncode in (0, 1, 2), run.stderr
    if not run.stdout:
        return Counter([("error", run.stderr.decode())])
    found = json.loads(run.stdout)["findings"]
    return Counter((f["severity"], f["rule"]) for f in found if f["severity"] != "note")


def has_error(found):
    return any(severity == "error" for severity, _ in found)


def shortened(root):
    """Keeps three of each run of items in a long message, so that each check is quick."""
    for parent in list(root.iter()):
        for name in ("Code", "Category"):
            items = [child for child in parent if local(child) == name]
            if not any(local(part) == "Parent" for item in items for part in item):
                for item in items[3:]:
                    parent.remove(item)
    return root


def main(binary, *files):
    binary = Path(binary).resolve()
    parser = etree.XMLParser(remove_comments=True, remove_pis=True)
    done, count = set(), Counter()
    for name, text in [*samples().items(), *((file, Path(file).read_bytes()) for file in files)]:
        root = etree.fromstring(text, parser)
        version = version_of(root)
        if why := refusal(root, version):
            assert name in files, f"{name}: {why}"
            print(f"{name} is left out, since the schema refuses it")
            continue
        # A published list may extend one that is not at hand.
        own = [pair for pair in findings(binary, text) if pair[1] != "dangling-reference"]
        assert not has_error(own), f"check finds an error in {name}, which is sound"
        before = findings(binary, etree.tostring(shortened(root)))
        changed = dict(changed_messages(root, done))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = pool.map(lambda text: findings(binary, text) - before, changed.values())
            for (label, text), new in zip(changed.items(), results):
                why = refusal(etree.fromstring(text), version)
                outcome = ("reported" if new else "missed") if why else "stricter" if has_error(new) else "allowed"
                count[outcome] += 1
                if os.environ.get("VERBOSE") and outcome in ("missed", "stricter"):
                    print(outcome, label, "--", why or list(new))
    refused = count["reported"] + count["missed"]
    print(f"check reports {count['reported']} of the {refused} changed messages that the schemas refuse")
    print(f"it finds an error in {count['stricter']} of the {count['stricter'] + count['allowed']} that they allow")
    return count["reported"] < REQUIRED_SHARE * refused


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
