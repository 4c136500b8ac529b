"""Thirty visitors dragging sliders, beside a simulation and a large surface."""

import asyncio
import contextlib
import json
import os
import random
import re
import time
from collections.abc import AsyncIterator
from typing import Any

import numpy as np
import psutil

import queuemodels as qm
from benchmarks.timing import ms, row
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset
from tests.browser.client import Client, connected
from tests.browser.harness import Server

_VISITORS = 30
_DRAG_SECONDS = 4  # one with the pointer at rest on the slider, and three of dragging
_SECONDS = int(os.environ.get("CLASSROOM_SECONDS", "60"))


async def _prefetch(client: Client, key: str, stops: list[float], seconds: float) -> int:
    """Ask for all that a browser would, for this long. Gives how many frames came."""
    frames = 0
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            async for resource in client.prefetch(key, stops):
                frames += resource["kind"] == "frame"
            await asyncio.sleep(seconds)
    return frames


class Classroom:
    """On the examples as they open; or with every visitor's own currency, so sharing nothing."""

    def __init__(self, server: Any, on_examples: bool) -> None:
        self.server, self.on_examples = server, on_examples
        self.end = time.monotonic() + _SECONDS
        self.waits: list[float] = []
        self.frames: list[int] = []
        self.faults: list[str] = []
        self.memory: list[float] = []

    @contextlib.asynccontextmanager
    async def visit(self, scenario: qm.Scenario) -> AsyncIterator[Client]:
        async with connected(self.server.port, scenario) as client:
            try:
                yield client
            finally:
                self.faults += client.faults

    async def student(self, number: int) -> None:
        rng, mark = random.Random(number), f"visitor{number:02}"
        model = list(MODELS)[number % len(MODELS)]
        own = {} if self.on_examples else {"currency": mark}
        scenario = opening_preset(model).replace(own)
        await asyncio.sleep(rng.uniform(0, 10))
        async with self.visit(scenario) as client:
            key, stops = next(x for x in client.sliders().items() if x[0].startswith("costs."))
            start = scenario.costs[key.removeprefix("costs.")]
            while time.monotonic() < self.end:
                await asyncio.sleep(rng.uniform(2, 4))
                wanted = rng.sample(stops, len(stops))
                self.frames.append(await _prefetch(client, key, wanted, _DRAG_SECONDS))
                value = rng.choice([stop for stop in stops if 0.5 < stop / start < 1.5])
                client.send("slide", key, value)
                started = time.monotonic()
                await client.start_run()
                await client.read_answer()
                self.waits.append(time.monotonic() - started)
                marks = set(re.findall(r"visitor\d\d", json.dumps([client.shown, client.response])))
                if marks != set(own.values()) or client.scenario != scenario.replace({key: value}):
                    self.faults.append(f"{mark} saw inputs that were not theirs")
                if client.shown["answer"]["isProblem"]:
                    self.faults.append(client.shown["answer"]["text"])

    async def simulate(self) -> None:
        """Keeps a long simulation running."""
        scenario = qm.preset("startup", "realistic")
        async with self.visit(scenario) as client:
            client.send("view", "tab", "Check")
            await client.rerun()
            client.set("precision", string_value="±0.1%")
            while (left := self.end - time.monotonic()) > 0:
                client.send("slide", "costs.holding", scenario.costs["holding"] + left / 1000)
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(client.rerun(), left)

    async def refine_a_surface(self) -> None:
        async with self.visit(qm.preset("working_breakdowns")) as client:
            client.send("surface", "reoptimise", True)
            client.send("surface", "points", "250")
            await client.rerun()
            await _prefetch(client, "", [], self.end - time.monotonic())

    async def run(self) -> None:
        process = psutil.Process(self.server.process.pid)
        for model in MODELS:  # the clock starts once the server has imported and loaded all
            async with connected(self.server.port, model):
                self.end = time.monotonic() + _SECONDS
        async with asyncio.timeout(_SECONDS + 120), asyncio.TaskGroup() as group:
            for number in range(_VISITORS):
                group.create_task(self.student(number))
            group.create_task(self.simulate())
            group.create_task(self.refine_a_surface())
            while time.monotonic() < self.end:
                await asyncio.sleep(1)
                self.memory.append(process.memory_info().rss / 2**20)


def _measure(server: Server, on_examples: bool) -> list[str]:
    classroom = Classroom(server, on_examples)
    asyncio.run(classroom.run())
    faults = classroom.faults + re.findall(r"Traceback.*", server.output())
    return [
        f"{len(classroom.waits):,}",
        f"{np.median(classroom.frames):.0f}",
        ", ".join(map(ms, np.quantile(classroom.waits, [0.5, 0.95, 1]))),
        f"{max(classroom.memory):.0f} MB",
        " ".join([str(len(faults)), *set(faults)]),
    ]


def main() -> None:
    titles = (
        "Drags",
        "Frames for a drag, median",
        "From letting go to the final answer: median, 95%, worst",
        "Peak memory",
        "Errors, or another visitor's inputs seen",
    )
    with Server() as server:
        first, second = _measure(server, on_examples=True), _measure(server, on_examples=True)
    with Server() as server:
        own = _measure(server, on_examples=False)
    row("What", "On the examples, a new server", "Its second minute", "On their own inputs")
    for cells in zip(titles, first, second, own, strict=True):
        row(*cells)
