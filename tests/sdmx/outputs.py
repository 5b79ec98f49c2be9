"""Converts lists to SDMX-ML 3.0 and 3.1, and has SDMX's schemas, pysdmx and sdmx1 read the results.

Usage: outputs.py BINARY [FILE]...

The lists are a few CSV files, and each list and scheme of the samples and of the further files.
"""
import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import sdmx
from lxml import etree
from pysdmx.io import read_sdmx

from common import refusal, samples

TABLES = {
    "names.csv": "code,name,name@de,description,subclass-of\nA,One & <all>,Eins,First,\nB,Two,,,A\n",
    "digits.csv": "code,subclass-of\n1,\n11,1\n",
    "bands.csv": "code,shortName\n<=5,Few\n> 5,Many\n",
}
LISTS = ("Codelist", "GeographicCodelist", "GeoGridCodelist", "ValueList", "Hierarchy", "ConceptScheme", "CategoryScheme")


def by_pysdmx(text):
    [scheme] = read_sdmx(io.BytesIO(text), validate=True).structures
    return [item.id for item in scheme.items]


def by_sdmx1(text):
    message = sdmx.read_sdmx(io.BytesIO(text))
    [scheme] = message.iter_objects()
    items = scheme.items.values() if isinstance(scheme.items, dict) else scheme.items
    return [item.id for item in items]


# sdmx1 cannot read 3.1.
TARGETS = {"sdmx": ("v3_1", [by_pysdmx]), "sdmx-3.0": ("v3_0", [by_pysdmx, by_sdmx1])}


def sources(folder, files):
    """The arguments that name each list."""
    for name, text in {**TABLES, **samples()}.items():
        Path(folder, name).write_bytes(text if isinstance(text, bytes) else text.encode())
    yield from ([Path(folder, name)] for name in TABLES)
    for file in [*(Path(folder, name) for name in samples()), *files]:
        lists = etree.parse(file).iter(*(f"{{*}}{name}" for name in LISTS))
        yield from ([file, "--select", id] for id in dict.fromkeys(e.get("id") for e in lists) if id)


def main(binary, *files):
    count = 0
    with tempfile.TemporaryDirectory() as folder:
        for source in sources(folder, files):
            lookup = subprocess.run([binary, "lookup", *source, "--format", "json"], capture_output=True)
            # A published list may extend one that is not at hand.
            if lookup.returncode and source[0] in files:
                continue
            codes = {entry["code"] for entry in json.loads(lookup.stdout)["entries"]}
            uri = ["--uri", "urn:example:list"] if len(source) == 1 else []
            for target, (version, readers) in TARGETS.items():
                command = [binary, "convert", *source, "--to", target, *uri]
                text = subprocess.run(command, capture_output=True, check=True).stdout
                why = refusal(etree.fromstring(text), version)
                assert not why, (command, why)
                for reader in readers:
                    assert set(reader(text)) == codes, (command, reader.__name__)
                count += 1
    print(f"{count} converted lists are valid, and read back with their codes")


if __name__ == "__main__":
    main(*sys.argv[1:])
