"""Slider to redraw, and cold start, in Chromium against a bare Streamlit page."""

import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import queuemodels as qm
from benchmarks.solvers import joint_scenarios
from benchmarks.timing import ms, row, seconds
from queuemodels.analysis.curves import cost_curve
from queuemodels.charts.curves import cost_chart
from queuemodels.models import MODELS
from queuemodels.scenario.core import find_parameter
from queuemodels.ui.widgets import slider_range
from tests.browser.harness import Server, Visitor, chromium, script

_MOVES = 20
# From the key going down to the frame after every chart's lines have changed.
_WATCH = """count => {
  const lines = () => [...document.querySelectorAll(".js-plotly-plot")].map(
    plot => [...plot.querySelectorAll(".js-line")].map(line => line.getAttribute("d")).join());
  const before = lines();
  window.redrawn = new Promise(resolve => document.addEventListener("keydown", event => {
    const look = () => {
      const now = lines();
      const done = now.length == count && now.every((d, i) => d && d != before[i]);
      requestAnimationFrame(done ? () => resolve(performance.now() - event.timeStamp) : look);
    };
    look();
  }, {once: true, capture: true}));
}"""


def _prepare(model: str, folder: str) -> tuple[str, int]:
    """Store the figures that the page will draw; give its slider's label and their number."""
    scenario = qm.preset(model)
    parameter = find_parameter(scenario, f"costs.{next(iter(scenario.costs))}")
    start = parameter.value or 0
    step = slider_range(parameter, start, 1)[2]
    for position in range(_MOVES + 1):
        solution = qm.solve(scenario.replace({parameter.key: start + position * step}))
        figures = [cost_chart(cost_curve(solution, key)).to_json() for key in solution.policy]
        Path(folder, f"{model}-{position}.json").write_text(f"[{','.join(figures)}]")
    return parameter.label, len(figures)


def _redraws(browser: Any, sliders: dict[str, str], charts: int) -> list[float]:
    """The median for each address. They take turns, so that drift in speed affects all alike."""
    # Plain pages, because a Visitor would add the cost of relaying every message to this process.
    pages = [browser.new_page(viewport={"width": 1280, "height": 720}) for _ in sliders]
    for page, (url, label) in zip(pages, sliders.items(), strict=True):
        page.goto(url)
        page.wait_for_selector(".js-line", state="attached")
        page.wait_for_timeout(1500)
        page.get_by_role("slider", name=label).focus()
    times = [[_move(page, charts) for page in pages] for _ in range(_MOVES)]
    for page in pages:
        page.close()
    return [statistics.median(column) for column in zip(*times, strict=True)]


def _move(page: Any, charts: int) -> float:
    page.wait_for_timeout(700)
    page.evaluate(_WATCH, charts)
    page.keyboard.press("ArrowRight")
    return page.evaluate("window.redrawn") / 1000


def _cold_start(browser: Any, start: Any, address: str) -> float:
    with Visitor(browser) as visitor:
        started = time.perf_counter()
        with start() as server:
            visitor.page.goto(server.url + address)
            visitor.page.wait_for_selector(".js-line", state="attached")
            return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = Path(__file__).with_name("bare_page.py")
        start_bare = partial(Server, partial(script, page), env={**os.environ, "FIGURES": folder})
        bare_times = {}
        with Server() as ours, start_bare() as bare:
            for model in MODELS:
                label, charts = _prepare(model, folder)
                sliders = {
                    f"{ours.url}/{model}": label,
                    f"{bare.url}/?model={model}&ready={_MOVES + 1}": "Position",
                }
                mine, theirs = _redraws(browser, sliders, charts)
                bare_times[model] = theirs
                row(
                    f"Slider to redraw, `{model}`",
                    ms(mine),
                    f"bare page {ms(theirs)}",
                    f"{mine / theirs:.2f}× the time",
                )
        for name, scenario in joint_scenarios().items():
            mine, theirs = seconds(partial(qm.solve, scenario)), bare_times[scenario.model]
            row(
                f"Joint optimum, {name}",
                ms(mine),
                f"bare page {ms(theirs)}",
                f"{mine / theirs:.2f}× the time",
            )
        for model in ("startup", "working_breakdowns"):
            pairs = [
                (
                    _cold_start(browser, Server, f"/{model}"),
                    _cold_start(browser, start_bare, f"/?model={model}"),
                )
                for _ in range(3)
            ]
            mine, theirs = map(statistics.median, zip(*pairs, strict=True))
            row(
                f"Cold start to first chart, `{model}`",
                ms(mine),
                f"bare page {ms(theirs)}",
                f"{mine / theirs:.2f}× the time",
            )
