"""Tests messages against the niemcl service. Run it with `pytest`.

niemcl must be on the path, or NIEMCL must hold its path.
"""

import json
import os
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest

PACKAGE = Path(__file__).parent / "../towing"
REPORT = (PACKAGE / "messages/valid.xml").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def service():
    program = os.environ.get("NIEMCL", "niemcl")
    command = [program, "serve", "--xsd", "--iepd", PACKAGE, "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        # Port 0 picks a free port. The service prints its URL when it is ready.
        url = process.stdout.readline().strip()
        assert url, "niemcl did not start"
        yield urlsplit(url).netloc
        process.terminate()


def validate(service, message):
    """Returns the part of the JSON report that is about the message."""
    with closing(HTTPConnection(service, timeout=60)) as connection:
        connection.request("POST", "/validate?show-bindings=true", message.encode())
        response = connection.getresponse()
        # Only these two statuses are verdicts.
        assert response.status in (200, 422), response.read()
        return json.load(response)["documents"][0]


def test_a_report_is_valid_and_complete(service):
    result = validate(service, REPORT)
    assert result["valid"], result["findings"]
    assert result["complete"], result["unchecked"]


def test_an_unknown_lot_fails_by_its_rule(service):
    result = validate(service, REPORT.replace("RIVER", "MOON"))
    assert not result["valid"]
    assert [finding["rule"] for finding in result["findings"]] == ["code-not-in-list"]


def test_the_weight_is_in_the_light_class(service):
    bindings = validate(service, REPORT)["bindings"]
    [weight] = [binding for binding in bindings if binding["code_list"] == "urn:example:towing:weight-class"]
    assert weight["entries"][0]["class"] == "light"
