"""Adds our style sheets and one script to the HTML page that Streamlit serves.

An element or a component would be too late for either. The page would first be painted without the
styles and then jump, and keys that are pressed while Trace loads would be lost.
"""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from diagnosis.ui import look
from diagnosis.ui.inspector import assets

# Without these, the page comes whole and uncompressed.
_LEFT_OUT = b"accept-encoding", b"if-none-match", b"if-modified-since", b"range"


def amending(app: ASGIApp) -> ASGIApp:
    """ASGI middleware."""

    async def amended_app(scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "GET" and "text/html" in Headers(scope=scope).get("accept", ""):
            scope["headers"] = [pair for pair in scope["headers"] if pair[0] not in _LEFT_OUT]
            send = _amending(send)
        await app(scope, receive, send)

    return amended_app


def _amending(send: Send) -> Send:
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
            # In the head, the styles would lose against those that Streamlit adds there later.
            body = body.replace(b"</body>", f"<style>{look.page_css()}</style></body>".encode(), 1)
            MutableHeaders(scope=start)["content-length"] = str(len(body))
            await send(start)
            await send({"type": "http.response.body", "body": body})
        return None

    return amended
