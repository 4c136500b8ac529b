"""Drags on the opening examples, which another visitor has dragged before, against a bare page."""

import asyncio
import json
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from benchmarks.dragging import (
    CHOSEN,
    SCREEN,
    Rates,
    browser_for_drags,
    drag,
    dragged_keys,
    opened,
    rest,
)
from benchmarks.timing import row
from tests.browser.client import connected
from tests.browser.harness import Server
from tests.cases import ROOT

_SIZES = "all => all.map(chart => ({width: chart.clientWidth, height: chart.clientHeight}))"


async def _earlier_visit(server: Server, model: str, key: str) -> dict[str, Any]:
    """It leaves the slider's frames in the shared cache, and gives the bare page the same ones."""
    async with connected(server.port, model) as client:
        resources = [r async for r in client.prefetch(key, client.sliders()[key])]
    charts = {r["kind"]: r["chart"] for r in resources if "chart" in r and r["key"] in ("", key)}
    frames = sorted((r for r in resources if r["kind"] == "frame"), key=lambda r: r["value"])
    return {"frames": frames, **charts}


async def _bare_drag(page: Any, given: dict[str, Any]) -> Rates:
    await page.evaluate("text => show(JSON.parse(text))", json.dumps(given))
    return (await drag(page, page.get_by_role("slider"), hover_seconds=0))[0]


async def _measure(browser: Any, server: Server, bare: Any, model: str) -> None:
    page = await opened(browser, f"{server.url}/{model}")
    presets = page.get_by_role("combobox", name="Start from")
    example, sizes = (
        await presets.input_value(),
        await page.locator(".qm-chart").evaluate_all(_SIZES),
    )
    for key in await dragged_keys(page):
        given = await _earlier_visit(server, model, key)
        slider = page.locator(f'[data-key="{key}"] .qm-slider')
        given |= {"sizes": sizes, "start": float(await slider.input_value())}
        ours, given["stretch"] = await drag(page, slider)
        await page.mouse.move(0, 0)
        await rest(page)
        await presets.select_option(example)
        await rest(page)
        theirs = await _bare_drag(bare, given)
        row(f"`{model}`", f"`{key}`", ours, theirs, f"{ours.curve / theirs.curve:.2f}")
    await page.close()


async def _run(server: Server) -> None:
    async with browser_for_drags() as browser:
        bare = await browser.new_page(viewport=SCREEN)
        await bare.set_content(Path(__file__).with_name("bare_player.html").read_text())
        await bare.add_script_tag(content=get_plotlyjs())
        internals = (ROOT / "queuemodels/ui/browser/internals.js").read_text()
        await bare.add_script_tag(content=internals.replace("export ", ""))
        row("Model", "Slider", "Answer and curve, surface, sensitivity", "Bare page", "Ratio")
        for model in CHOSEN:
            await _measure(browser, server, bare, model)


def main() -> None:
    with Server() as server:
        asyncio.run(_run(server))
