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
_SECONDS = int(os.environ.get("CLASSROOM_SECONDS", "75"))


async def _drag(client: Client, key: str, stops: list[float]) -> int:
    """Ask for frames as a browser does, until the hand lets go. Gives how many came."""
    frames: set[float] = set()
    have, awaited = [], 0
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(_DRAG_SECONDS):
            while True:
                expected = client.shown["revision"], awaited
                while (client.response.get("revision"), client.response.get("request")) != expected:
                    await client.read()
                for resource in client.response["resources"]:
                    if resource["kind"] == "frame":
                        frames.add(resource["value"])
                    elif resource.get("isComplete", True):
                        have.append(f"{resource['kind']} {resource.get('key', '')}".strip())
                wanted = [stop for stop in stops if stop not in frames]
                if not wanted and not client.response["hasMore"]:
                    await asyncio.sleep(_DRAG_SECONDS)
                await client.request_frames(key, wanted[:40], have)
                awaited = client.last_id
    return len(frames)


class Classroom:
    def __init__(self, server: Any) -> None:
        self.server, self.end = server, time.monotonic() + _SECONDS
        self.waits: list[float] = []
        self.frames: list[int] = []
        self.faults: list[str] = []
        self.memory: list[float] = []
        self.heavy_runs = {"Check": 0, "Surface": 0}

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
        scenario = opening_preset(model).replace({"currency": mark})
        name, start = next(iter(scenario.costs.items()))
        key = f"costs.{name}"
        await asyncio.sleep(rng.uniform(0, 10))
        async with self.visit(scenario) as client:
            while time.monotonic() < self.end:
                await asyncio.sleep(rng.uniform(2, 4))
                stops = [round(start * rng.uniform(0.5, 1.5), 6) for _ in range(100)]
                self.frames.append(await _drag(client, key, stops))
                client.send("slide", key, stops[0])
                started = time.monotonic()
                await client.start_run()
                await client.read_answer()
                self.waits.append(time.monotonic() - started)
                seen = json.dumps([client.shown, client.response])
                is_own = set(re.findall(r"visitor\d\d", seen)) == {mark}
                if not is_own or client.scenario != scenario.replace({key: stops[0]}):
                    self.faults.append(f"{mark} saw inputs that were not theirs")
                if client.shown["answer"]["isProblem"]:
                    self.faults.append(client.shown["answer"]["text"])

    async def heavy_user(self, tab: str, scenario: qm.Scenario) -> None:
        """Keeps a long job running, and changes its inputs every 40 s."""
        async with self.visit(scenario) as client:
            client.send("view", "tab", tab)
            await client.rerun()
            if tab == "Check":
                client.set("precision", string_value="±0.1%")
            else:
                client.set("surface-free", bool_value=True)
                with contextlib.suppress(TimeoutError):  # long enough for the next box to appear
                    await asyncio.wait_for(client.rerun(), 4)
                client.set("surface-points", double_value=250)
            while (left := self.end - time.monotonic()) > 0:
                self.heavy_runs[tab] += 1
                holding = scenario.costs["holding"] * (1 + self.heavy_runs[tab] / 1000)
                client.send("slide", "costs.holding", holding)
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(client.rerun(), min(left, 40))

    async def run(self) -> None:
        process = psutil.Process(self.server.process.pid)
        async with asyncio.timeout(_SECONDS + 120), asyncio.TaskGroup() as group:
            for number in range(_VISITORS):
                group.create_task(self.student(number))
            group.create_task(self.heavy_user("Check", qm.preset("startup", "realistic")))
            group.create_task(self.heavy_user("Surface", qm.preset("working_breakdowns")))
            while time.monotonic() < self.end:
                await asyncio.sleep(1)
                self.memory.append(process.memory_info().rss / 2**20)


def main() -> None:
    with Server() as server:
        classroom = Classroom(server)
        asyncio.run(classroom.run())
        faults = classroom.faults + re.findall(r"Traceback.*", server.output())
    median, most, worst = np.quantile(classroom.waits, [0.5, 0.95, 1])
    row("Drags", f"{len(classroom.waits):,}")
    row("Frames for a drag: median", f"{np.median(classroom.frames):.0f}")
    row(
        "Heavy jobs started",
        ", ".join(f"{n} on {tab}" for tab, n in classroom.heavy_runs.items()),
    )
    row("Errors, or another visitor's inputs seen", len(faults), *set(faults))
    row("Release to final answer: median, 95%, worst", ", ".join(map(ms, (median, most, worst))))
    peaks = (f"{part.max():.0f}" for part in np.array_split(np.array(classroom.memory), 5))
    row("Peak memory in each fifth of the run", ", ".join(peaks) + " MB")
