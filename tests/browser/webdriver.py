"""Drives headless Chromium through chromedriver, by the W3C WebDriver protocol."""

import base64
import http.client
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ENTER, ESCAPE, DOWN, CONTROL, RELEASE, DELETE = "\ue007", "\ue00c", "\ue015", "\ue009", "\ue000", "\ue003"

DEADLINE = 60
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    """One window. Elements are named by CSS selectors, and waited for."""

    def __init__(self, port: int, downloads: Path) -> None:
        self._port, self._session = port, "/session"
        options = {
            "binary": _find("chromium", "chromium-browser", "google-chrome"),
            # Chromium refuses to start as root with its sandbox.
            "args": FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []),
            "prefs": {"download.default_directory": str(downloads)},
        }
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "WARNING"}}
        self._session += "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]
        self.call("/timeouts", {"implicit": DEADLINE * 1000})

    def call(self, path: str, body: dict[str, Any] | None = None, method: str = "POST") -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=2 * DEADLINE)
        connection.request(method, self._session + path, json.dumps(body or {}) if method == "POST" else None)
        response = connection.getresponse()
        value = json.load(response)["value"]
        connection.close()
        if response.status != 200:
            raise RuntimeError(f"{path} {body}: {value['message']}")
        return value

    def click(self, selector: str) -> None:
        self.call(self._element(selector) + "/click")

    def type(self, selector: str, keys: str) -> None:
        self.call(self._element(selector) + "/value", {"text": keys})

    def retype(self, selector: str, keys: str) -> None:
        self.type(selector, CONTROL + "a" + RELEASE + DELETE + keys)

    def evaluate(self, expression: str, *arguments: str) -> Any:
        return self.call("/execute/sync", {"script": f"return {expression}", "args": arguments})

    def texts(self, selector: str) -> list[str]:
        """The text of each visible match, with single spaces."""
        matches = "[...document.querySelectorAll(arguments[0])].filter(match => match.checkVisibility())"
        texts = self.evaluate(matches + ".map(match => match.innerText ?? match.textContent)", selector)
        return [" ".join(text.split()) for text in texts]

    def expect(self, selector: str, pattern: str) -> None:
        """Waits until the texts of the matches, joined by ` | `, hold the pattern."""
        deadline = time.monotonic() + DEADLINE
        while not re.search(pattern, text := " | ".join(self.texts(selector))):
            assert time.monotonic() < deadline, f"{selector} shows {text!r}, and never {pattern!r}"
            time.sleep(0.05)

    def emulate(self, width: int, height: int, scheme: str) -> None:
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.call("/goog/cdp/execute", {"cmd": "Emulation.setDeviceMetricsOverride", "params": metrics})
        media = {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
        self.call("/goog/cdp/execute", {"cmd": "Emulation.setEmulatedMedia", "params": media})

    def screenshot(self) -> bytes:
        return base64.b64decode(self.call("/screenshot", method="GET"))

    def complaints(self) -> list[str]:
        """What the console has shown since the last call: exceptions, failed requests, breaches of the policy."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]

    def _element(self, selector: str) -> str:
        (reference,) = self.call("/element", {"using": "css selector", "value": selector}).values()
        return f"/element/{reference}"


@contextmanager
def announcing(command: list[str], pattern: str) -> Iterator[str]:
    """Runs a server for the length of the block, which gets the group of `pattern` in its output."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(match[1] for line in process.stdout or [] if (match := re.search(pattern, line)))
        finally:
            process.terminate()


@contextmanager
def chromium(downloads: Path) -> Iterator[Browser]:
    with announcing([_find("chromedriver"), "--port=0"], r"successfully on port (\d+)") as port:
        browser = Browser(int(port), downloads)
        try:
            yield browser
        finally:
            browser.call("", method="DELETE")


def _find(*names: str) -> str:
    path = next(filter(None, map(shutil.which, names)), None)
    return path or sys.exit(f"{names[0]} is not on the PATH; on Debian, install chromium and chromium-driver")
