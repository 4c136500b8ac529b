"""A real drag in Chromium, and how often the answer and each chart are new during it."""

import asyncio
import os
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

from playwright.async_api import async_playwright

from queuemodels.models import MODELS
from tests.browser.harness import THUMB, launch

SCREEN = {"width": 1440, "height": 900}
CHOSEN = os.environ.get("REDRAW_MODELS", " ".join(MODELS)).split()
_SECONDS, _MOVES_A_SECOND = 3, 120
_SPEED = 0.75  # tracks a second, so that a slider of 100 stops is at a new one for every refresh
# Counts the screen refreshes by which each chart had drawn another frame. The cost curve counts
# only if the value that the answer is for has changed too.
_COUNT = """slider => {
  const box = slider.parentElement.querySelector(".qm-box"), drawn = new Set();
  const names = ["curve", "surface", "profile"];
  const note = ({target}) => drawn.add(names.find(name => target.closest(`.qm-${name}`)));
  document.addEventListener("qm-drawn", note);
  window.counts = {curve: 0, surface: 0, profile: 0};
  let counted = box.value, isCounting = true;
  window.stopCounting = () => (isCounting = false, counts);
  (function step() {
    if (box.value == counted) drawn.delete("curve");
    if (drawn.has("curve")) counted = box.value;
    for (const name of drawn) counts[name]++;
    drawn.clear();
    if (isCounting) requestAnimationFrame(step);
    else document.removeEventListener("qm-drawn", note);
  })();
}"""
# The stretch around the thumb that has answers, as shares of the track.
_ANSWERED = """s => {
  const share = x => (x - s.min) / (s.max - s.min), gaps = JSON.parse(s.dataset.gaps ?? "[]");
  return [Math.max(0.03, ...gaps.filter(g => g[1] <= s.value).map(g => share(g[1]) + 0.02)),
    Math.min(0.97, ...gaps.filter(g => g[0] >= s.value).map(g => share(g[0]) - 0.02))];
}"""


class Rates(NamedTuple):
    """A second."""

    curve: float
    surface: float
    profile: float

    def __str__(self) -> str:
        return ", ".join(f"{rate:.0f}" for rate in self)


@asynccontextmanager
async def browser_for_drags() -> AsyncIterator[Any]:
    async with async_playwright() as playwright:
        yield await launch(playwright.chromium)


async def rest(page: Any) -> None:
    await page.wait_for_timeout(200)
    await page.wait_for_selector('[data-resting="false"], [aria-busy="true"]', state="detached")


async def opened(browser: Any, url: str) -> Any:
    page = await browser.new_page(viewport=SCREEN)
    await page.goto(url)
    await page.wait_for_selector(".qm-profile .js-line", state="attached")
    await rest(page)
    return page


async def dragged_keys(page: Any) -> list[str]:
    """The first price, and the first input of the system that is not a whole number."""
    rows = await page.locator(".qm-row .qm-slider:visible").evaluate_all(
        "all => all.map(s => [s.closest('.qm-row').dataset.key, (s.max - s.min) / s.step])"
    )
    smooth = [key for key, stops in rows if stops > 90 and not key.endswith("machines")]
    return [next(k for k in smooth if k.startswith(section)) for section in ("costs.", "system.")]


async def drag(page: Any, slider: Any, hover_seconds: float = 1) -> tuple[Rates, list[float]]:
    """To and fro over the stretch that has answers, which is also given. No move is awaited."""
    await slider.scroll_into_view_if_needed()
    box, start = await slider.bounding_box(), await slider.evaluate(THUMB)
    low, high = await slider.evaluate(_ANSWERED)
    session, sent = await page.context.new_cdp_session(page), []

    def mouse(kind: str, share: float, buttons: int = 1) -> Any:
        event = {"type": kind, "buttons": buttons, "button": "left" if buttons else "none"}
        event |= {"x": box["x"] + 7 + share * (box["width"] - 14), "y": box["y"] + 12}
        return session.send("Input.dispatchMouseEvent", event | {"clickCount": 1})

    await mouse("mouseMoved", start, buttons=0)
    await asyncio.sleep(hover_seconds)
    await slider.evaluate(_COUNT)
    await mouse("mousePressed", start)
    began, share = time.perf_counter(), start
    while (elapsed := time.perf_counter() - began) < _SECONDS:
        share = high - abs((start - low + _SPEED * elapsed) % (2 * (high - low)) - (high - low))
        sent.append(asyncio.create_task(mouse("mouseMoved", share)))
        await asyncio.sleep(1 / _MOVES_A_SECOND)
    counts = await page.evaluate("stopCounting()")
    elapsed = time.perf_counter() - began
    await asyncio.gather(*sent, mouse("mouseReleased", share))
    return Rates(*(counts[name] / elapsed for name in Rates._fields)), [low, high]
