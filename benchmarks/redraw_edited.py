"""The drags of ``redraw`` after an edit, when every frame is made for this visitor alone."""

import asyncio

from benchmarks.dragging import CHOSEN, browser_for_drags, drag, dragged_keys, opened, rest
from benchmarks.timing import row
from tests.browser.harness import Server


async def _run(server: Server) -> None:
    async with browser_for_drags() as browser:
        row("Model", "Slider", "Answer and curve, surface, sensitivity, after an edit")
        for model in CHOSEN:
            page = await opened(browser, f"{server.url}/{model}")
            keys = await dragged_keys(page)
            boxes = [page.locator(f'[data-key="{key}"] .qm-box') for key in keys]
            values = [float((await box.input_value()).replace(",", "")) for box in boxes]
            for key in keys:
                for box, value in zip(boxes, values, strict=True):
                    await box.fill(f"{1.01 * value:.6g}")
                    await box.press("Enter")
                await rest(page)
                rates, _ = await drag(page, page.locator(f'[data-key="{key}"] .qm-slider'))
                row(f"`{model}`", f"`{key}`", rates)
                await page.mouse.move(0, 0)
                await rest(page)
            await page.close()


def main() -> None:
    with Server() as server:
        asyncio.run(_run(server))
