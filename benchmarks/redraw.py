"""A drag, a typed value and a cold start, in Chromium against bare pages."""

import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

import queuemodels as qm
from benchmarks.timing import ms, row
from queuemodels.analysis.curves import cost_curves, curve_along, try_solve
from queuemodels.charts.curves import cost_chart, cost_window
from queuemodels.models import MODELS
from queuemodels.reporting.reports import opening_charts
from queuemodels.scenario.core import find_parameter
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.parameters import Parameter
from queuemodels.ui.explorer.sliders import track_to
from tests.browser.harness import THUMB, Server, chromium, point_at, script

_DRAG_SECONDS = 3
_TYPED = 5
_SCREEN = {"width": 1440, "height": 900}
_CHOSEN = os.environ.get("REDRAW_MODELS", " ".join(MODELS)).split()
# Counts the screen refreshes at which both the answer and the cost curve are new.
_COUNT = """() => {
  const look = () => [document.querySelector(".qm-answer")?.textContent,
    [...document.querySelectorAll(".qm-curve .js-line")].map(l => l.getAttribute("d")).join()];
  let before = look();
  window.redraws = 0;
  const step = () => {
    const now = look();
    if (now[0] != before[0] && now[1] != before[1]) { redraws++; before = now; }
    window.counting = requestAnimationFrame(step);
  };
  step();
}"""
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


def _drag(page: Any, slider: Any) -> float:
    """Redraws a second while the thumb goes to the far end and back to the near one."""
    move, start = partial(point_at, page, slider.bounding_box()), slider.evaluate(THUMB)
    move(start)
    page.wait_for_timeout(1000)
    page.evaluate(_COUNT)
    page.mouse.down()
    began, way = time.perf_counter(), (0.95 - start) + 0.9
    while (elapsed := time.perf_counter() - began) < _DRAG_SECONDS:
        move(0.95 - abs(start + way * elapsed / _DRAG_SECONDS - 0.95))
    count = page.evaluate("cancelAnimationFrame(counting), redraws")
    page.mouse.up()
    return count / elapsed


def _bare_drag(browser: Any, scenario: qm.Scenario, parameter: Parameter) -> float:
    """The same answers and cost curves, on a page that has nothing else."""
    decision, curve = next(iter(cost_curves(qm.solve(scenario)).items()))
    span, window = (curve.values[0], curve.values[-1]), cost_window(curve, False)
    now, frames = parameter.value or 1, {}
    for value in track_to(parameter.domain, 2 * now).stops().tolist():
        if try_solve(scenario, {parameter.key: value}):
            solution = qm.solve(scenario.replace({parameter.key: value}))
            chart = cost_chart(curve_along(solution, decision, span=span), window=window)
            frames[value] = {"answer": str(solution), "figure": chart.to_json()}
    page = browser.new_page(viewport=_SCREEN)
    page.set_content(Path(__file__).with_name("bare_player.html").read_text())
    page.add_script_tag(content=get_plotlyjs())
    start = sum(value < now for value in frames)
    page.evaluate("given => { play(...given) }", [list(frames.values()), start])
    page.wait_for_selector(".js-line", state="attached")
    rate = _drag(page, page.get_by_role("slider"))
    page.close()
    return rate


def _opened(browser: Any, url: str) -> Any:
    # A plain page, because a Visitor would add the cost of relaying every message to this process.
    page = browser.new_page(viewport=_SCREEN)
    page.goto(url)
    page.locator(".js-plotly-plot").nth(2).locator(".js-line").first.wait_for(state="attached")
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
    theirs = _bare_drag(browser, scenario, parameter)
    page = _opened(browser, f"{ours.url}/{model}")
    line = page.locator(f'[data-key="{parameter.key}"]')
    mine = _drag(page, line.get_by_role("slider"))
    rates = f"{mine:.1f} redraws a second", f"bare page {theirs:.1f}"
    row(f"Drag, `{model}`", *rates, f"{mine / theirs:.2f}× as often")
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
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = Path(__file__).with_name("bare_page.py")
        start_bare = partial(Server, partial(script, page), env={**os.environ, "FIGURES": folder})
        with Server() as ours, start_bare() as bare:
            for model in _CHOSEN:
                _measure(browser, model, ours, bare, folder)
        model = _CHOSEN[0]
        starts = (Server, f"/{model}"), (start_bare, f"/?model={model}")
        pairs = [
            (_cold_start(browser, *starts[0]), _cold_start(browser, *starts[1])) for _ in range(2)
        ]
        _compare(f"Cold start to first chart, `{model}`", pairs)
