"""Thirty visitors moving sliders for five minutes, beside a simulation and a large surface."""

import asyncio
import contextlib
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
from tests.browser.client import Client, connected
from tests.browser.harness import Server

_VISITORS = 30
_SECONDS = int(os.environ.get("CLASSROOM_SECONDS", "300"))


class Classroom:
    def __init__(self, server: Any) -> None:
        self.server, self.end = server, time.monotonic() + _SECONDS
        self.waits: list[float] = []
        self.faults: list[str] = []
        self.memory: list[float] = []
        self.heavy_runs = {"Simulation": 0, "Surface": 0}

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
        scenario = qm.preset(model, ("paper", "realistic")[number % 2]).replace({"currency": mark})
        name, start = next(iter(scenario.costs.items()))
        await asyncio.sleep(rng.uniform(0, 10))
        async with self.visit(scenario) as client:
            while time.monotonic() < self.end:
                await asyncio.sleep(rng.uniform(2, 4))
                value = round(start * rng.uniform(0.5, 1.5), 3)
                client.slide(f"costs.{name}", value)
                started = time.monotonic()
                await client.rerun()
                self.waits.append(time.monotonic() - started)
                is_own = set(re.findall(rb"visitor\d\d", client.received)) == {mark.encode()}
                if not is_own or client.scenario != scenario.replace({f"costs.{name}": value}):
                    self.faults.append(f"{mark} saw inputs that were not theirs")

    async def heavy_user(self, tab: str, scenario: qm.Scenario) -> None:
        """Keeps a long job running, and changes its inputs every 40 s."""
        async with self.visit(scenario) as client:
            client.set("tab", string_value=tab)
            await client.rerun()
            if tab == "Simulation":
                client.set("precision", string_value="±0.1%")
            else:
                client.set("surface-free", bool_value=True)
                with contextlib.suppress(TimeoutError):  # long enough for the next box to appear
                    await asyncio.wait_for(client.rerun(), 4)
                client.set("surface-points", double_value=250)
            while (left := self.end - time.monotonic()) > 0:
                self.heavy_runs[tab] += 1
                holding = scenario.costs["holding"] * (1 + self.heavy_runs[tab] / 1000)
                client.slide("costs.holding", holding)
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(client.rerun(), min(left, 40))

    async def run(self) -> None:
        process = psutil.Process(self.server.process.pid)
        async with asyncio.timeout(_SECONDS + 120), asyncio.TaskGroup() as group:
            for number in range(_VISITORS):
                group.create_task(self.student(number))
            group.create_task(self.heavy_user("Simulation", qm.preset("startup", "realistic")))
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
    row("Slider updates", f"{len(classroom.waits):,}")
    row(
        "Heavy jobs started",
        ", ".join(f"{n} {tab.lower()}s" for tab, n in classroom.heavy_runs.items()),
    )
    row("Errors, or another visitor's inputs seen", len(faults), *set(faults))
    row("Time to update: median, 95%, worst", ", ".join(map(ms, (median, most, worst))))
    peaks = (f"{part.max():.0f}" for part in np.array_split(np.array(classroom.memory), 5))
    row("Peak memory in each fifth of the run", ", ".join(peaks) + " MB")
