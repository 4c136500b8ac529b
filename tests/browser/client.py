"""A client that speaks Streamlit's own protocol as a browser does, but draws nothing."""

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


class Client:
    def __init__(self, connection: Any, page: str, query: str) -> None:
        self.connection, self.page, self.query = connection, page, query
        self.widgets: dict[str, Any] = {}  # as last sent, by key
        self.states: dict[str, WidgetState] = {}
        self.received = b""
        self.faults: list[str] = []

    @property
    def scenario(self) -> Scenario:
        """What the address bar would hold."""
        return from_token(self.query.removeprefix("s="))

    def set(self, key: str, **value: Any) -> None:
        self.states[key] = WidgetState(id=self.widgets[key].id, **value)

    def slide(self, key: str, value: float) -> None:
        self.set(f"slider-{self.page}-{key}", double_array_value={"data": [value]})

    async def request(self) -> None:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.widget_states.widgets.extend(self.states.values())
        await self.connection.send(message.SerializeToString())

    async def rerun(self) -> None:
        await self.request()
        await self.read_run()

    async def read_run(self) -> None:
        """Read until a run has finished without being cut short."""
        parts = []
        while True:
            parts.append(await self.connection.recv())
            message = ForwardMsg.FromString(parts[-1])
            element = message.delta.new_element
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            if element.HasField("exception") or element.alert.format == element.alert.ERROR:
                self.faults.append(element.exception.message or element.alert.body)
            kind = element.WhichOneof("type")
            widget = getattr(element, kind) if kind else message.delta.add_block
            if key := re.fullmatch(r"\$\$ID-\w+-(.+?)(-\d+)?", getattr(widget, "id", "")):
                self.widgets[key[1]] = widget
            if (
                message.HasField("script_finished")
                and message.script_finished == message.FINISHED_SUCCESSFULLY
            ):
                self.received = b"".join(parts)
                return


@asynccontextmanager
async def connected(port: int, scenario: Scenario) -> AsyncIterator[Client]:
    """A client that has opened the scenario's link."""
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, compression=None) as connection:
        client = Client(connection, scenario.model, f"s={to_token(scenario)}")
        await client.rerun()
        yield client
