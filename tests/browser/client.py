"""A client that speaks Streamlit's own protocol as a browser does, but draws nothing."""

import json
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

from queuemodels.scenario import Scenario
from queuemodels.scenario.links import from_token, to_token


def stops_of(low: float, high: float, step: float) -> list[float]:
    return [float(f"{low + n * step:.12g}") for n in range(int((high - low) / step + 1e-9) + 1)]


class Client:
    def __init__(self, connection: Any, page: str, query: str) -> None:
        self.connection, self.page, self.query = connection, page, query
        self.widgets: dict[str, Any] = {}  # as last sent, by key
        self.states: dict[str, WidgetState] = {}
        self.faults: list[str] = []
        self.outbox: list[dict[str, Any]] = []
        self.last_id = 0
        self.shown: dict[str, Any] = {}  # the explorer's page
        self.response: dict[str, Any] = {}
        self.fragment = self.page_hash = ""

    @property
    def scenario(self) -> Scenario:
        """What the address bar would hold."""
        return from_token(self.query.removeprefix("s="))

    def set(self, key: str, **value: Any) -> None:
        self.states[key] = WidgetState(id=self.widgets[key].id, **value)

    def send(self, kind: str, key: str, value: Any = None) -> None:
        self.last_id += 1
        self.outbox.append({"id": self.last_id, "kind": kind, "key": key, "value": value})
        self.post({"session": self.shown["session"], "messages": self.outbox})

    def post(self, outbox: Any) -> None:
        self.set(f"explorer-{self.page}", json_value=json.dumps({"outbox": outbox}))

    async def request_frames(self, key: str, frames: list[float], have: list[str]) -> None:
        """Ask for frames, without waiting for them."""
        self.last_id += 1
        request = {"id": self.last_id, "revision": self.shown["revision"], "key": key}
        request |= {"frames": frames, "have": have}
        self.set(f"prefetch-{self.page}", json_value=json.dumps({"request": request}))
        await self.start_run(self.fragment)

    async def prefetch(self, key: str, values: list[float]) -> AsyncIterator[dict[str, Any]]:
        """Each resource as it comes, asked for as a browser does, until none is left."""
        wanted, have = list(values), []
        awaited = self.response.get("request") if self.has_response() else 0
        while True:
            while not self.has_response() or self.response["request"] != awaited:
                await self.read()
            for resource in self.response["resources"]:
                if resource["kind"] != "frame" and resource.get("isComplete", True):
                    have.append(f"{resource['kind']} {resource['key']}".strip())
                elif resource["kind"] == "frame" and resource["value"] in wanted:
                    wanted.remove(resource["value"])
                yield resource
            if not wanted and not self.response["hasMore"]:
                return
            await self.request_frames(key, wanted[:48], have)
            awaited = self.last_id

    def has_response(self) -> bool:
        return self.response.get("revision") == self.shown["revision"]

    def sliders(self) -> dict[str, list[float]]:
        """The stops of each."""
        rows = [row for section in self.shown["panel"] for row in section["rows"]]
        return {row["key"]: stops_of(**row["track"]) for row in rows if row.get("track")}

    async def start_run(self, fragment: str = "") -> None:
        message = BackMsg()
        message.rerun_script.fragment_id = fragment
        message.rerun_script.page_script_hash = self.page_hash
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.widget_states.widgets.extend(self.states.values())
        await self.connection.send(message.SerializeToString())

    async def rerun(self) -> None:
        await self.start_run()
        await self.read_run()

    async def read_run(self) -> None:
        """Read until a run has finished without being cut short."""
        while not await self.read():
            pass

    async def read_answer(self) -> None:
        """Read until the page has every message that was sent."""
        while self.outbox:
            await self.read()

    async def read(self) -> bool:
        """Take one message, and say whether it ends a run."""
        message = ForwardMsg.FromString(await self.connection.recv())
        element = message.delta.new_element
        if message.HasField("navigation"):
            self.page_hash = message.navigation.page_script_hash
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        if element.HasField("exception") or element.alert.format == element.alert.ERROR:
            self.faults.append(element.exception.message or element.alert.body)
        kind = element.WhichOneof("type")
        widget = getattr(element, kind) if kind else message.delta.add_block
        if key := re.fullmatch(r"\$\$ID-\w+-(.+?)(-\d+)?", getattr(widget, "id", "")):
            self.widgets[key[1]] = widget
            if key[1].startswith("explorer-"):
                self.shown = json.loads(widget.json)
                self.outbox = [m for m in self.outbox if m["id"] > self.shown["handled"]]
            elif key[1].startswith("prefetch-"):
                self.response, self.fragment = json.loads(widget.json), message.delta.fragment_id
        ends = (message.FINISHED_SUCCESSFULLY, message.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
        return message.HasField("script_finished") and message.script_finished in ends


@asynccontextmanager
async def connected(port: int, scenario: Scenario | str) -> AsyncIterator[Client]:
    """A client that has opened the scenario's link, or a model's page."""
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, compression=None) as connection:
        if isinstance(scenario, str):
            client = Client(connection, scenario, "")
        else:
            client = Client(connection, scenario.model, f"s={to_token(scenario)}")
        await client.rerun()
        yield client
