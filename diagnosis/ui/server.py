"""Starts Streamlit on the app script. .streamlit/config.toml beside it has the other options.

Left alone, Streamlit asks a service on the internet for this machine's address: for its welcome
message, and to judge a connection from another site. Both are done here instead.
"""

import signal
import socket
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import forward_msg_queue

from diagnosis.paths import APP_HOME
from diagnosis.solving.background import Background

if TYPE_CHECKING:
    from starlette.middleware import Middleware
    from starlette.types import ASGIApp, Receive, Scope, Send

# The style sheets and scripts name parts of Streamlit's pages, which any release may rename.
# pyproject.toml has the same range.
STREAMLIT = "1.68"

_EVERYWHERE = ("0.0.0.0", "::")
_THIS_MACHINE = ("localhost", "127.0.0.1", "0.0.0.0")
_SIOCGIFADDR = 0x8915  # Asks Linux for an interface's address.


def require_tested_streamlit() -> None:
    if st.__version__.split(".")[:2] != STREAMLIT.split("."):
        sys.exit(
            f"The app needs Streamlit {STREAMLIT}, and {st.__version__} is installed. "
            f'Run: pip install "streamlit=={STREAMLIT}.*"'
        )


def run(host: str, port: int | None, *, headless: bool) -> None:
    require_tested_streamlit()
    options = {"server.address": host, "browser.gatherUsageStats": False}
    options |= {"server.port": port} if port else {}
    options |= {"server.headless": True} if headless else {}
    sys.argv = [str(APP_HOME / "app.py")]  # Streamlit reads the options file beside this path.
    for number in signal.SIGINT, signal.SIGTERM:  # The server passes them on once it has stopped.
        signal.signal(number, lambda *_: sys.exit(0))
    try:
        st.App(sys.argv[0], lifespan=announcing, middleware=middleware()).run(config=options)
    except SystemExit as end:
        if end.code:
            raise


@asynccontextmanager
async def announcing(app: object) -> AsyncIterator[None]:
    """Say where the app is, and open it, once the server listens."""
    keep_answers_to_uploads()
    address = st.get_option("server.address") or "0.0.0.0"
    url = _url("localhost" if address in _EVERYWHERE else address)
    print(f"FastDiagP is at {url}", flush=True)
    if address in _EVERYWHERE:
        others = " or ".join(map(_url, own_addresses() or [socket.gethostname()]))
        print(f"From other machines: {others}", flush=True)
    if not st.get_option("server.headless"):
        Background("browser", lambda: webbrowser.open(url))
    yield


def keep_answers_to_uploads() -> None:
    """A browser asks where to send a file before it uploads it. Streamlit drops the unsent answer
    if a run starts at that moment, as one does when a count arrives, and the file is then lost."""
    retained = forward_msg_queue._is_retained_on_clear

    def also_uploads(msg: ForwardMsg, fragment_ids_this_run: list[str] | None) -> bool:
        return msg.HasField("file_urls_response") or retained(msg, fragment_ids_this_run)

    forward_msg_queue._is_retained_on_clear = also_uploads


def _url(host: str) -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = f"[{host}]" if ":" in host else host
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{path}".rstrip("/")


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses on its networks, as the system itself knows them."""
    found = []
    if sys.platform == "linux":
        import fcntl

        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            for _, name in socket.if_nameindex():
                with suppress(OSError):
                    answer = fcntl.ioctl(probe, _SIOCGIFADDR, name.encode().ljust(40, b"\0"))
                    found.append(socket.inet_ntoa(answer[20:24]))
    else:
        with suppress(OSError):
            found = socket.gethostbyname_ex(socket.gethostname())[2]
    return [address for address in found if not address.startswith("127.")]


def middleware() -> list["Middleware"]:
    from starlette.middleware import Middleware  # Older releases of Streamlit come without it.

    from diagnosis.ui.html_page import amending

    return [Middleware(_refusing_other_sites), Middleware(amending)]


def _refusing_other_sites(app: "ASGIApp") -> "ASGIApp":
    async def guarded(scope: "Scope", receive: "Receive", send: "Send") -> None:
        headers = scope["headers"] if scope["type"] == "websocket" else ()
        origin, host = (
            next((value.decode("latin-1") for key, value in headers if key == name), None)
            for name in (b"origin", b"host")
        )
        if origin is None or _is_welcome(origin, host):
            await app(scope, receive, send)
        else:
            await send({"type": "websocket.close", "code": 1008})

    return guarded


def _is_welcome(origin: str, host: str | None) -> bool:
    """The origins that Streamlit accepts without a look-up."""
    if not st.get_option("server.enableCORS"):
        return True
    allowed = (*st.get_option("server.corsAllowedOrigins"), st.get_option("browser.serverAddress"))
    try:
        names = {urlsplit(url if "://" in url else f"//{url}").hostname for url in allowed}
        site = urlsplit(origin)
    except ValueError:
        return False
    return site.netloc == host or site.hostname in {*_THIS_MACHINE, *names} - {None}
