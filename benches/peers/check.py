"""The lxml peer: the workload's four bindings, written out by hand. Prints the number of failures.

    check.py WORKLOAD MESSAGE|FOLDER
"""
import csv
import os
import sys
from bisect import bisect_right

from lxml import etree

workload, messages = sys.argv[1:]
RECORD = "{http://example.org/benchmark/1.0/}Record"
LIST = "{http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/}codeListURI"


def rows(name):
    with open(os.path.join(workload, name), newline="") as file:
        return list(csv.reader(file))[1:]


countries = {row[0] for row in rows("countries.csv")}
vehicles = {(row[0], row[1]) for row in rows("vehicles.csv")}
headings = sorted((float(row[0]), float(row[1])) for row in rows("headings.csv"))
lowers = [lower for lower, _ in headings]
offenses = etree.parse(os.path.join(workload, "offenses.gc"))
lists = {"urn:example:offense": set(offenses.xpath("/*/SimpleCodeList/Row/Value[1]/SimpleValue/text()", smart_strings=False))}


def failures_in(path):
    failures = 0
    for _, record in etree.iterparse(path, tag=RECORD, remove_blank_text=True):
        vehicle, offense, heading = record[3], record[4][0], float(record[4][2][0].text)
        at = bisect_right(lowers, heading) - 1
        failures += record[2][1][0][0].text not in countries
        failures += (vehicle[0].text, vehicle[1].text) not in vehicles
        failures += offense.text not in lists[offense.get(LIST)]
        failures += at < 0 or heading >= headings[at][1]
        record.clear()
        if record.getprevious() is not None:
            del record.getparent()[0]
    return failures


if os.path.isdir(messages):
    from multiprocessing import get_context

    with get_context("fork").Pool() as pool:
        print(sum(pool.map(failures_in, [entry.path for entry in os.scandir(messages)])))
else:
    print(failures_in(messages))
