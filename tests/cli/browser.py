"""Drives headless Chromium through ChromeDriver, which listens on the loopback interface."""
import base64
import json
import os
import re
import shutil
import subprocess
import tempfile
import urllib.request

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
CHROMEDRIVER = shutil.which("chromedriver")
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--window-size=1400,800"]
ENTER, TAB, ESCAPE = "\ue007", "\ue004", "\ue00c"


class Browser:
    def __init__(self):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.driver = subprocess.Popen([CHROMEDRIVER, "--port=0"], stdout=subprocess.PIPE, text=True)
        try:
            started = next(line for line in self.driver.stdout if "started successfully" in line)
            port = re.search(r"port (\d+)", started)[1]
            self.address = f"http://127.0.0.1:{port}/session"
            flags = [*FLAGS, f"--user-data-dir={self.profile.name}", *["--no-sandbox"] * (os.geteuid() == 0)]
            wanted = {"goog:chromeOptions": {"binary": CHROMIUM, "args": flags}, "timeouts": {"script": 300_000},
                      "goog:loggingPrefs": {"browser": "ALL"}}
            self.address += "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]
        except BaseException:
            self.stop_driver()
            raise

    def call(self, path, body=None, method=None):
        request = urllib.request.Request(self.address + path, None if body is None else json.dumps(body).encode(),
                                         method=method)
        with self.opener.open(request, timeout=600) as response:
            return json.load(response)["value"]

    def stop_driver(self):
        self.driver.terminate()
        self.driver.communicate()
        self.profile.cleanup()

    def close(self):
        try:
            self.call("", method="DELETE")
        finally:
            self.stop_driver()

    def open(self, path):
        self.call("/url", {"url": path.as_uri()})

    def value(self, expression):
        """Once the page has settled. In the expression, `all` lists the elements that a selector picks."""
        script = f"""const all = (selector) => [...document.querySelectorAll(selector)];
            const frame = () => new Promise(requestAnimationFrame);
            return frame().then(frame).then(frame).then(() => {expression});"""
        return self.call("/execute/sync", {"script": script, "args": []})

    def texts(self, selector):
        return self.value(f"all({json.dumps(selector)}).map((node) => node.textContent)")

    def click(self, selector):
        (element,) = self.call("/element", {"using": "css selector", "value": selector}).values()
        self.call(f"/element/{element}/click", {})

    def press(self, keys):
        strokes = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": strokes}]})

    def set_color_scheme(self, scheme):
        self.call("/goog/cdp/execute", {"cmd": "Emulation.setEmulatedMedia",
                                        "params": {"features": [{"name": "prefers-color-scheme", "value": scheme}]}})

    def console(self):
        """Errors, refused requests and anything else logged since the last call."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]

    def screenshot(self):
        self.value("null")
        return base64.b64decode(self.call("/screenshot"))

    def pdf(self):
        return base64.b64decode(self.call("/goog/cdp/execute", {
            "cmd": "Page.printToPDF", "params": {"preferCSSPageSize": True}})["data"])
