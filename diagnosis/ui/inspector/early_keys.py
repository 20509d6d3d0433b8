"""Puts js/early_keys.js into the app's HTML page, so that keys count from the first moment.

A component would be too late for that: it runs only once Streamlit has loaded and connected.
"""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from diagnosis.ui.inspector import assets

# Without these, the page comes whole and uncompressed.
_LEFT_OUT = b"accept-encoding", b"if-none-match", b"if-modified-since", b"range"


def noting_keys(app: ASGIApp) -> ASGIApp:
    """ASGI middleware."""

    async def with_script(scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "GET" and "text/html" in Headers(scope=scope).get("accept", ""):
            scope["headers"] = [pair for pair in scope["headers"] if pair[0] not in _LEFT_OUT]
            send = _adding_script(send)
        await app(scope, receive, send)

    return with_script


def _adding_script(send: Send) -> Send:
    start: Message = {}
    parts: list[bytes] = []

    async def amended(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = Headers(raw=message["headers"])
            is_page = headers.get("content-type", "").startswith("text/html")
            if is_page and "content-disposition" not in headers:
                return start.update(message)
        if not start:
            return await send(message)
        parts.append(message.get("body", b""))
        if not message.get("more_body"):
            script = f"<script>{assets.early_keys()}</script></head>"
            body = b"".join(parts).replace(b"</head>", script.encode(), 1)
            MutableHeaders(scope=start)["content-length"] = str(len(body))
            await send(start)
            await send({"type": "http.response.body", "body": body})
        return None

    return amended
