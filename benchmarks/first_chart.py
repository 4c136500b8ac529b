"""A typed value and a cold start, in Chromium against bare pages."""

import compileall
import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import queuemodels as qm
from benchmarks.timing import ms, row
from queuemodels.models import MODELS
from queuemodels.reporting.reports import opening_charts
from queuemodels.scenario.core import find_parameter
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Server, chromium, script

_TYPED, _STARTS = 3, 5
_SCREEN = {"width": 1440, "height": 900}
_CHOSEN = os.environ.get("REDRAW_MODELS", " ".join(MODELS)).split()
# From Enter going down to the refresh after the answer and all three charts have changed.
_WATCH = """() => {
  const drawing = plot => [...plot.querySelectorAll(".cartesianlayer :is(path, image)")].map(
    part => ["d", "transform", "href"].map(name => part.getAttribute(name))).join()
    + plot.textContent;
  const parts = () => [document.querySelector(".qm-answer")?.textContent,
    ...[...document.querySelectorAll(".js-plotly-plot")].map(drawing)];
  const before = parts();
  window.redrawn = new Promise((resolve, reject) => document.addEventListener("keydown", event => {
    setTimeout(reject, 30000, new Error("Part of the page did not change."));
    const look = () => {
      const now = parts();
      const done = now.length == 4 && now.every((part, i) => part && part != before[i]);
      requestAnimationFrame(done ? () => resolve(performance.now() - event.timeStamp) : look);
    };
    look();
  }, {once: true, capture: true}));
}"""


def _opened(browser: Any, url: str) -> Any:
    # A plain page, because a Visitor would add the cost of relaying every message to this process.
    page = browser.new_page(viewport=_SCREEN)
    page.goto(url)
    page.locator(".js-plotly-plot").nth(2).locator(".scatterlayer path").first.wait_for(
        state="attached"
    )
    _rest(page)
    return page


def _rest(page: Any) -> None:
    page.wait_for_timeout(300)
    page.wait_for_selector('[data-resting="false"]', state="detached")


def _type(page: Any, box: Any, value: float) -> float:
    box.fill(f"{value:g}")
    _rest(page)
    page.evaluate(_WATCH)
    page.keyboard.press("Enter")
    took = page.evaluate("window.redrawn") / 1000
    _rest(page)
    return took


def _store_figures(scenario: qm.Scenario, key: str, values: list[float], folder: str) -> None:
    for position, value in enumerate(values):
        curve, *_, surface, profile = opening_charts(qm.solve(scenario.replace({key: value})))
        figures = ",".join(chart.to_json() for chart in (curve, surface, profile))
        Path(folder, f"{scenario.model}-{position}.json").write_text(f"[{figures}]")


def _measure(browser: Any, model: str, ours: Server, bare: Server, folder: str) -> None:
    scenario = opening_preset(model)
    parameter = find_parameter(scenario, f"costs.{next(iter(scenario.costs))}")
    values = [(parameter.value or 1) * (1 + step / 10) for step in range(_TYPED + 1)]
    _store_figures(scenario, parameter.key, values, folder)
    page = _opened(browser, f"{ours.url}/{model}")
    line = page.locator(f'[data-key="{parameter.key}"]')
    other = _opened(browser, f"{bare.url}/?model={model}&ready={len(values)}")
    # The two take turns, so that drift in speed affects both alike.
    pairs = [
        (
            _type(page, line.get_by_role("textbox"), x),
            _type(other, other.get_by_role("spinbutton"), i),
        )
        for i, x in enumerate(values[1:], 1)
    ]
    _compare(f"Typed value to the whole page, `{model}`", pairs)
    page.close()
    other.close()


def _compare(title: str, pairs: list[tuple[float, float]]) -> None:
    mine, theirs = map(statistics.median, zip(*pairs, strict=True))
    row(title, ms(mine), f"bare page {ms(theirs)}", f"{mine / theirs:.2f}× the time")


def _cold_start(browser: Any, start: Any, address: str) -> float:
    with browser.new_page(viewport=_SCREEN) as page:
        started = time.perf_counter()
        with start() as server:
            page.goto(server.url + address)
            page.wait_for_selector(".js-line", state="attached")
            return time.perf_counter() - started


def main() -> None:
    # As an install does. Streamlit has its bytecode, even where Python is told to write none.
    compileall.compile_dir(Path(qm.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = Path(__file__).with_name("bare_page.py")
        start_bare = partial(Server, partial(script, page), env={**os.environ, "FIGURES": folder})
        with Server() as ours, start_bare() as bare:
            for model in _CHOSEN:
                _measure(browser, model, ours, bare, folder)
        model = _CHOSEN[0]
        starts = (Server, f"/{model}"), (start_bare, f"/?model={model}")
        pairs = [
            (_cold_start(browser, *starts[0]), _cold_start(browser, *starts[1]))
            for _ in range(_STARTS)
        ]
        _compare(f"Cold start to first chart, `{model}`", pairs)
