"""The server keeps to this machine, and says when Streamlit is not the one that it knows."""

import re
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest
import streamlit
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from diagnosis.ui import server
from tools.harness import ROOT, serve

# Runs `streamlit` in a process where every attempt to reach an address is noted and fails.
WATCHED = """
import runpy, sys

log = sys.argv.pop(1)

def refuse(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname"):
        with open(log, "a") as stream:
            print(event, arguments, file=stream)
        raise OSError("no network in this test")

sys.addaudithook(refuse)
runpy.run_module("streamlit", run_name="__main__")
"""


def test_streamlit_run_looks_up_no_address(tmp_path):
    (log := tmp_path / "attempts").touch()
    command = [sys.executable, "-c", WATCHED, log, "run", ROOT / "app.py", "--server.headless=true"]
    command += ["--server.corsAllowedOrigins=http://friend.invalid", "--server.port"]
    with serve(command=command, folder=tmp_path) as app:
        stream = app.url.replace("http", "ws") + "/_stcore/stream"
        for origin in "http://stranger.invalid", "null", "http://[":
            with pytest.raises(InvalidStatus, match="403"), ExitStack() as stack:
                stack.enter_context(connect(stream, origin=origin, proxy=None, open_timeout=60))
        for origin in app.url, "http://localhost:1", "http://friend.invalid", None:
            with connect(stream, origin=origin, proxy=None, open_timeout=60) as connection:
                assert connection.response.status_code == 101
    assert log.read_text() == ""


def test_another_streamlit_is_refused_with_the_remedy(monkeypatch):
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    major, minor = server.STREAMLIT.split(".")
    assert f"streamlit>={server.STREAMLIT},<{major}.{int(minor) + 1}" in needs
    monkeypatch.setattr(streamlit, "__version__", "1.680.0")
    with pytest.raises(SystemExit, match=r"1\.680\.0 is installed\. Run: pip install"):
        server.run("127.0.0.1", None, headless=True)


def test_streamlit_still_has_the_page_parts_that_we_name():
    ours = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("diagnosis/**/*.[cj]s*"))
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    missing = set(re.findall(r"\bst[A-Z]\w+", ours))
    assert missing
    for path in scripts:
        missing -= set(re.findall(r"st[A-Z]\w+", path.read_text(encoding="utf-8")))
    assert missing == set()


def test_a_run_that_starts_during_an_upload_does_not_lose_it(monkeypatch):
    from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
    from streamlit.runtime import forward_msg_queue as queues

    from diagnosis.ui.server import keep_answers_to_uploads

    def survives():
        queue, answer = queues.ForwardMsgQueue(), ForwardMsg()
        answer.file_urls_response.response_id = "1"
        queue.enqueue(answer)
        queue.clear(retain_lifecycle_msgs=True)
        return not queue.is_empty()

    monkeypatch.setattr(queues, "_is_retained_on_clear", queues._is_retained_on_clear)
    assert not survives(), "Streamlit has mended this, so keep_answers_to_uploads can go"
    keep_answers_to_uploads()
    assert survives()
