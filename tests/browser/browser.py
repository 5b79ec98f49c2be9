"""Headless Chromium through ChromeDriver, and a running `niemcl serve`."""

import base64
import json
import os
import pathlib
import re
import shutil
import subprocess
import time
import urllib.error
import urllib.request

ROOT = pathlib.Path(__file__).resolve().parents[2]
NIEMCL = os.environ.get("NIEMCL", ROOT / "target/debug/niemcl")
PATIENCE_SECONDS = 30
TAB, ENTER = "\ue004", "\ue007"

# The tests need no network, so Chromium is kept from its own errands.
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage""".split()


def stop(process):
    process.terminate()
    process.communicate()


class Service:
    def __init__(self, *options):
        command = [NIEMCL, "serve", "--listen", "127.0.0.1:0", *options]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.url = self.process.stdout.readline().strip()

    def close(self):
        if self.process.poll() is None:
            stop(self.process)


class Browser:
    def __init__(self):
        command = ["chromedriver", "--port=0"]
        self.driver = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        lines = (re.search(r"successfully on port (\d+)", line) for line in self.driver.stdout)
        self.url = f"http://127.0.0.1:{next(filter(None, lines))[1]}/session"
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {
            "binary": os.environ.get("CHROMIUM") or shutil.which("chromium"),
            "args": FLAGS + (["--no-sandbox"] if is_root else []),
        }
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}}
        try:
            self.url += "/" + self.call("", capabilities={"alwaysMatch": wanted})["sessionId"]
        except Exception:
            stop(self.driver)
            raise

    def close(self):
        self.opener.open(urllib.request.Request(self.url, method="DELETE")).close()
        stop(self.driver)

    def call(self, route, **parameters):
        try:
            with self.opener.open(self.url + route, json.dumps(parameters).encode()) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            raise RuntimeError(json.load(error)["value"]["message"]) from None

    def devtools(self, command, **parameters):
        return self.call("/goog/cdp/execute", cmd=command, params=parameters)

    def open(self, url, width=1100, height=900, scheme="light"):
        self.call("/url", url="about:blank")
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.devtools("Emulation.setDeviceMetricsOverride", **size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.devtools("Emulation.setEmulatedMedia", features=features)
        self.call("/url", url=url)

    def run(self, script, *arguments):
        return self.call("/execute/sync", script=script, args=arguments)

    def element(self, selector):
        found = self.call("/element", using="css selector", value=selector)
        return "/element/" + next(iter(found.values()))

    def click(self, selector):
        self.call(self.element(selector) + "/click")

    def type(self, selector, text):
        self.call(self.element(selector) + "/value", text=str(text))

    def press(self, keys):
        """Types into whatever has the focus."""
        actions = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("/actions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def texts(self, selector):
        """The text of each match that a user can see."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .filter((found) => found.checkVisibility()).map((found) => found.textContent)"""
        return self.run(script, selector)

    def expect(self, selector, texts):
        """Waits until the visible matches have these texts."""
        wait_for(texts, lambda: self.texts(selector))

    def overflows(self):
        return self.run("const e = document.documentElement; return e.scrollWidth > e.clientWidth")

    def is_dark(self):
        colour = self.run("return getComputedStyle(document.body).backgroundColor")
        return all(int(part) < 64 for part in re.findall(r"\d+", colour))

    def complaints(self):
        """Script errors and breaches of the policy, since the last call."""
        log = self.call("/se/log", type="browser")
        return [entry["message"] for entry in log if entry["source"] != "network"]

    def screenshot(self, path):
        picture = self.devtools("Page.captureScreenshot")["data"]
        pathlib.Path(path).write_bytes(base64.b64decode(picture))


def wait_for(expected, look):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (found := look()) != expected:
        if time.monotonic() > deadline:
            raise AssertionError(f"expected {expected!r}, but found {found!r}")
        time.sleep(0.05)
