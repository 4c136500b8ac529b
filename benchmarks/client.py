"""A client that speaks Streamlit's own protocol as a browser does, but draws nothing."""

import re
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState


class Client:
    def __init__(self, connection: Any, page: str, query: str) -> None:
        self.connection, self.page, self.query = connection, page, query
        self.ids: dict[str, str] = {}  # by the widget's key
        self.states: dict[str, WidgetState] = {}
        self.received = b""
        self.faults: list[str] = []

    def set(self, key: str, **value: Any) -> None:
        self.states[key] = WidgetState(id=self.ids[key], **value)

    async def request(self) -> None:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.widget_states.widgets.extend(self.states.values())
        await self.connection.send(message.SerializeToString())

    async def rerun(self) -> None:
        """Ask for a run, and read until one has finished."""
        await self.request()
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
            found = (
                getattr(getattr(element, kind), "id", "") if kind else message.delta.add_block.id
            )
            if key := re.fullmatch(r"\$\$ID-\w+-(.+?)(-\d+)?", found):
                self.ids[key[1]] = found
            if (
                message.HasField("script_finished")
                and message.script_finished == message.FINISHED_SUCCESSFULLY
            ):
                self.received = b"".join(parts)
                return
