"""The whole inspector as one HTML file that asks the network for nothing."""

import json
from dataclasses import asdict
from html import escape

from diagnosis.tracing import Trace
from diagnosis.tracing.record import TITLES
from diagnosis.ui.inspector import assets
from diagnosis.ui.inspector.data import packed
from diagnosis.ui.inspector.options import Options

_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; "
    "img-src blob: data:"
)

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; background: light-dark(#fcfcfe, #12141c); }}
body {{ margin: 10px 14px 0; }}
{css}
</style>
<script>{early_keys}</script>
</head>
<body>
<noscript>This page needs JavaScript to step through the run.</noscript>
<script type="module">
{script}
await entry.default({{ parentElement: document.body, data: {data} }});
</script>
</body>
</html>
"""


def page(trace: Trace) -> str:
    """The text of the file. Save it as UTF-8."""
    data = {"run": packed(trace), "options": asdict(Options(address="hash"))}
    return _PAGE.format(
        policy=_POLICY,
        title=escape(f"{TITLES[trace.algorithm]} on {trace.model}"),
        css=assets.css(),
        early_keys=assets.early_keys(),
        script=assets.script(),
        data=json.dumps(data),
    )
