"""Watch in Chromium: how soon it starts, how smoothly it plays, and the work on the server."""

import time
from typing import Any

import psutil

from benchmarks.timing import ms, row
from queuemodels.models import MODELS
from tests.browser.harness import Server, Visitor, chromium

_PLAY_SECONDS = 4
# From the click on the tab to the refresh after the clock has first moved.
_START = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const began = performance.now();
  [...document.querySelectorAll("[role=tab]")].find((tab) => tab.textContent == "Watch").click();
  while (!parseFloat(document.querySelector(".qm-clock")?.textContent)) await frame();
  await frame();
  return (performance.now() - began) / 1000;
}"""
# Screen refreshes a second: all of them, and those for which a lane's canvas was drawn anew.
_FRAMES = """async (seconds) => {
  const pen = document.querySelector(".qm-lane canvas")?.getContext("2d");
  let [refreshes, drawn, isDrawn] = [0, 0, false];
  if (pen) {
    const clear = pen.clearRect.bind(pen);
    pen.clearRect = (...box) => { isDrawn = true; clear(...box); };
  }
  const began = performance.now();
  while (performance.now() - began < 1000 * seconds) {
    await new Promise(requestAnimationFrame);
    [refreshes, drawn, isDrawn] = [refreshes + 1, drawn + isDrawn, false];
  }
  const elapsed = (performance.now() - began) / 1000;
  return [refreshes / elapsed, drawn / elapsed];
}"""


def _cpu_seconds(server: Any) -> float:
    times = psutil.Process(server.process.pid).cpu_times()
    return float(times.user + times.system)


def _await_rest(server: Any) -> None:
    """A server is warm once it has compiled and loaded its simulators."""
    while True:
        before = _cpu_seconds(server)
        time.sleep(1)
        is_compiling = psutil.Process(server.process.pid).children()
        if not is_compiling and _cpu_seconds(server) - before < 0.05:
            return


def _play(browser: Any, server: Any, model: str) -> None:
    with Visitor(browser) as visitor:
        messages: list[object] = []
        visitor.page.on(
            "websocket", lambda socket: socket.on("framesent", lambda x: messages.append(x))
        )
        visitor.open(f"{server.url}/{model}")
        before = _cpu_seconds(server)
        still = visitor.page.evaluate(_FRAMES, _PLAY_SECONDS / 2)[0]
        cpu_at_rest = (_cpu_seconds(server) - before) / (_PLAY_SECONDS / 2)
        start = visitor.page.evaluate(_START)
        visitor.settle()
        messages.clear()
        before = _cpu_seconds(server)
        frames = visitor.page.evaluate(_FRAMES, _PLAY_SECONDS)[1]
        cpu = (_cpu_seconds(server) - before) / _PLAY_SECONDS
        ratio, load = f"{frames / still:.2f}", f"{cpu:.1%}, {cpu_at_rest:.1%}"
        row(f"`{model}`", ms(start), f"{frames:.0f}", ratio, len(messages), load)


def main() -> None:
    with Server() as server, chromium() as browser:
        with Visitor(browser) as first:
            first.open(f"{server.url}/{next(iter(MODELS))}")
            first.click("tab", "Watch")
        _await_rest(server)
        row("Model", "Starts in", "Frames a second", "Of a still page", "Requests", "Server CPU")
        for model in MODELS:
            _play(browser, server, model)
