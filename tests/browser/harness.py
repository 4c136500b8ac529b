"""Real servers on loopback, and a real Chromium to visit them."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection

from playwright.sync_api import expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from queuemodels.scenario.links import from_token, to_token
from tests.cases import ROOT

THUMB = "s => (s.value - s.min) / (s.max - s.min)"
PATIENCE = 30_000  # milliseconds
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def dashboard(port):
    return [sys.executable, "-m", "queuemodels", "--headless", "--port", str(port)]


def script(path, port):
    return [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        str(path),
        "--server.headless=true",
        f"--server.port={port}",
    ]


class Server:
    def __init__(self, command=dashboard, port=None, prefix="", cwd=ROOT, **options):
        self.port, self.prefix = port or free_port(), prefix
        self.url = f"http://127.0.0.1:{self.port}{prefix}"
        self.log = tempfile.TemporaryFile("a+")  # noqa: SIM115
        self.process = subprocess.Popen(
            command(self.port), cwd=cwd, stdout=self.log, stderr=self.log, **options
        )

    def __enter__(self):
        for _ in range(3000):
            assert self.process.poll() is None, self.output()
            connection = HTTPConnection("127.0.0.1", self.port, timeout=5)
            try:
                connection.request("GET", f"{self.prefix}/_stcore/health")
                if connection.getresponse().status == 200:
                    return self
            except OSError:
                pass
            finally:
                connection.close()
            time.sleep(0.02)
        self.process.kill()
        raise TimeoutError(self.output())

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.process.kill()

    def output(self):
        self.log.seek(0)
        return self.log.read()

    def link(self, scenario):
        return f"{self.url}/{scenario.model}?s={to_token(scenario)}"


def launch(kind):
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    return kind.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield launch(playwright.chromium)


def point_at(page, box, share, steps=1):
    page.mouse.move(
        box["x"] + 7 + share * (box["width"] - 14), box["y"] + box["height"] / 2, steps=steps
    )


class Visitor:
    """One browser tab. Leaving it checks that nothing broke and nothing left this machine."""

    def __init__(self, browser, **options):
        self.context = browser.new_context(
            **{"viewport": {"width": 1280, "height": 720}, **options}
        )
        self.page, self.faults = self.context.new_page(), []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda request: self._check_address(request.url))
        self.page.on("websocket", self._watch)
        self.awaits_run = False
        self.answer = self.page.locator(".qm-answer")

    def _watch(self, connection):
        """The page looks idle between asking for a run and its start, so that gap is tracked."""

        def sent(frame):
            self.awaits_run |= BackMsg.FromString(frame).HasField("rerun_script")

        def received(frame):
            self.awaits_run &= not ForwardMsg.FromString(frame).HasField("new_session")

        self._check_address(connection.url)
        connection.on("framesent", sent)
        connection.on("framereceived", received)

    def _check_address(self, url):
        if not url.startswith(("http://127.0.0.1:", "ws://127.0.0.1:", "data:", "blob:", "file:")):
            self.faults.append(f"outbound request to {url}")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()
        assert self.faults == []

    @property
    def scenario(self):
        """What the address bar holds."""
        return from_token(self.page.url.split("?s=")[1])

    def open(self, url):
        self.page.goto(url)
        self.page.locator("h1").wait_for()
        self.settle()

    def settle(self):
        deadline, quiet = time.monotonic() + 180, 0
        while quiet < 2:
            assert time.monotonic() < deadline, "the page never came to rest"
            # The page's own clock, so that a slider's delayed message has gone however slow it is.
            self.page.evaluate("new Promise(done => setTimeout(done, 250))")
            is_idle = self.page.locator('[data-test-script-state="notRunning"]').count()
            is_drawn = not self.page.locator('[data-resting="false"], [aria-busy="true"]').count()
            quiet = quiet + 1 if is_idle and is_drawn and not self.awaits_run else 0
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def click(self, role, name, **options):
        self.page.get_by_role(role, name=name, **options).first.click()
        self.settle()

    def press(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        if box.evaluate("box => box.tagName") == "SELECT":
            labels = box.locator("option").all_inner_texts()
            box.select_option(label=next(label for label in labels if option in label))
            self.settle()
            return
        box.scroll_into_view_if_needed()  # scrolling closes an open list
        self.settle()
        box.click()
        box.fill(option)
        self.click("option", option)

    def box(self, label):
        numbers, texts = (self.page.get_by_role(r, name=label) for r in ("spinbutton", "textbox"))
        return numbers.or_(texts).first

    def type(self, label, text):
        self.box(label).fill(str(text))
        self.box(label).press("Enter")
        self.settle()

    def slide(self, label, steps):
        slider = self.page.get_by_role("slider", name=label).first
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.settle()

    def slider(self, label):
        return self.page.get_by_role("slider", name=label).first

    def grab(self, label):
        """Press on a slider's thumb. Returns what moves it to a share of its track."""
        slider = self.slider(label)
        slider.hover()
        self.settle()
        move = partial(point_at, self.page, slider.bounding_box())
        move(slider.evaluate(THUMB))
        self.page.mouse.down()
        return move

    def upload(self, name, data):
        self.page.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": data}
        )
        self.page.wait_for_timeout(500)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return started.value.path().read_bytes()

    def chart(self, index=0):
        found = self.page.locator(".qm-chart:visible").nth(index)
        found.locator(".main-svg").first.wait_for()
        return found

    def errors(self):
        return self.page.locator('[data-testid="stAlertContentError"], .qm-problem')
