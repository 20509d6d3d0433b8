"""A browser component as one HTML file that needs no server and asks the network for nothing."""

import json
from html import escape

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
</style>
{head}
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="module">
{script}
await entry.default({{ parentElement: document.body, data: {data} }});
</script>
</body>
</html>
"""


def document(title: str, script: str, data: object, head: str = "") -> str:
    """`script` is from `es_modules.script`, and is called with `data`. `head` is HTML."""
    given = json.dumps(data).replace("<", "\\u003c")
    return _PAGE.format(policy=_POLICY, title=escape(title), head=head, script=script, data=given)
