"""A session of the app without a browser: it speaks Streamlit's protocol to a local server.

Thirty Chromiums on one machine would measure Chromium.
"""

import json
from collections.abc import Sequence
from contextlib import ExitStack
from time import perf_counter
from typing import Any, Self
from urllib.parse import urlencode

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from diagnosis.configurator.links import to_query
from diagnosis.configurator.selection import Selection

_PATIENCE_SECONDS = 120


class Student:
    """`data` is what the workbench last showed, `received` every byte that the server sent."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._stack = ExitStack()
        address = url.replace("http", "ws", 1) + "/_stcore/stream"
        self._socket = self._stack.enter_context(connect(address, max_size=None, proxy=None))
        self._session = self._workbench = self._uploader = ""
        self._serial = 0
        self._rows: list[int] = []
        self.names: list[str] = []
        self.data: dict[str, Any] = {}
        self.received = bytearray()
        self.answered = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _next(self) -> ForwardMsg:
        raw = self._socket.recv(_PATIENCE_SECONDS, decode=False)
        self.received += raw
        message = ForwardMsg()
        message.ParseFromString(raw)
        return message

    def _run(self, page: str, query: str = "", *widgets: WidgetState) -> None:
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = page, query
        request.rerun_script.widget_states.widgets.extend(widgets)
        self._socket.send(request.SerializeToString())
        while True:
            message = self._next()
            element = message.delta.new_element
            self._session = message.new_session.initialize.session_id or self._session
            self._uploader = element.file_uploader.id or self._uploader
            if element.HasField("exception"):
                raise RuntimeError(element.exception.message)
            if element.bidi_component.component_name == "fastdiagp_workbench":
                self._workbench, self.answered = element.bidi_component.id, perf_counter()
                self.data = json.loads(element.bidi_component.json)
                self.names = (self.data["outline"] or {}).get("names", self.names)
            if message.HasField("script_finished") and not message.script_finished:
                return

    def open(self, selection: Selection) -> None:
        self._run("", urlencode(to_query(selection) or {}, doseq=True))

    def upload(self, name: str, data: bytes) -> None:
        """Upload a model on the Model page, and go back to Configure."""
        self._run("model")
        request = BackMsg()
        request.file_urls_request.session_id = self._session
        request.file_urls_request.file_names.append(name)
        self._socket.send(request.SerializeToString())
        while not (places := self._next().file_urls_response.file_urls):
            pass
        with requests.Session() as http:
            http.trust_env = False
            token = http.get(f"{self._url}/_stcore/health").cookies["_streamlit_xsrf"]
            address, headers = self._url + places[0].upload_url, {"X-Xsrftoken": str(token)}
            http.put(address, files={"file": (name, data)}, headers=headers).raise_for_status()
        state = WidgetState(id=self._uploader)
        info = state.file_uploader_state_value.uploaded_file_info.add()
        info.name, info.size, info.file_id = name, len(data), places[0].file_id
        self._run("model", "", state)
        self._run("")

    def _send(self, details: str, *actions: Sequence[object]) -> None:
        self._serial += 1
        message = {
            "client": "student",
            "token": self.data["token"],
            "serial": self._serial,
            "model": self.data["model"],
            "view": {"rows": self._rows, "details": details},
            "actions": [[self._serial, *action] for action in actions],
        }
        state = WidgetState(id=self._workbench, json_value=json.dumps({"message": message}))
        self._run("", "", state)

    def pick(self, feature: str, selected: bool) -> None:
        number = self.names.index(feature)
        self._rows = list(range(max(1, number - 12), number + 12))
        self._send("", ["pick", number, selected, "", False])
        if self.data["headline"]["meaning"] == "warning":  # The click's time ran out.
            self._send("", ["longer"])
            while self.data["headline"]["title"].startswith("Searching"):
                self._send("")

    def look(self) -> None:
        """Ask for the answer's slower parts, as a browser does once it has drawn the rest."""
        if self.data["pending"]:
            self._send(self.data["revision"])

    def given_up(self) -> list[tuple[str, bool]]:
        rows = [self.data["requirements"][index] for index in self.data["given_up"]]
        return [(self.names[number], selected) for number, selected, *_ in rows]
