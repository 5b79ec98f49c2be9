"""The JSON peer: the workload's four bindings, with json and sets. Prints the number of failures.

    check_json.py WORKLOAD MESSAGE
"""
import csv
import gc
import json
import os
import re
import sys
from bisect import bisect_right

workload, message = sys.argv[1:]
gc.disable()


def rows(name):
    with open(os.path.join(workload, name), newline="") as file:
        return list(csv.reader(file))[1:]


countries = {row[0] for row in rows("countries.csv")}
vehicles = {(row[0], row[1]) for row in rows("vehicles.csv")}
headings = sorted((float(row[0]), float(row[1])) for row in rows("headings.csv"))
lowers = [lower for lower, _ in headings]
with open(os.path.join(workload, "offenses.gc")) as file:
    lists = {"urn:example:offense": set(re.findall('"code"><SimpleValue>([^<]*)', file.read()))}
with open(message, "rb") as file:
    records = json.load(file)["b:Records"]["b:Record"]

failures = 0
for record in records:
    vehicle, offense = record["nc:Vehicle"], record["j:Offense"]["j:OffenseCode"]
    heading = record["j:Offense"]["j:OffenseAugmentation"]["j:HeadingValue"]
    at = bisect_right(lowers, heading) - 1
    failures += record["nc:Person"]["nc:PersonResidence"]["nc:Address"]["nc:CountryCode"] not in countries
    failures += (vehicle["nc:MakeCode"], vehicle["nc:ModelCode"]) not in vehicles
    failures += offense["rdf:value"] not in lists[offense["cli:codeListURI"]]
    failures += at < 0 or heading >= headings[at][1]
print(failures, flush=True)
os._exit(0)
