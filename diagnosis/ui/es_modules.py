"""Hands a graph of ES modules to the browser as one script, with no build step and no request.

Each module stays a module with its own scope: the script gives it a blob URL, and puts those
URLs in place of the relative paths that it imports. Modules may not import each other in a circle.
What several components use is in `ui/js/`, and each component gets its own copy of it.
"""

import json
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

_IMPORT = re.compile(r'^((?:import|export)\b[^;"]*\bfrom\s+)"(\.\.?/[^"]+)";', re.MULTILINE)

_LOADER = """
const urls = [];
for (const source of %s) {
  const text = source.replace(/"module:(\\d+)"/g, (_, number) => `"${urls[number]}"`);
  urls.push(URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
}
const entry = await import(urls.at(-1));
export default entry.default;
"""


@cache
def script(entry: Path) -> str:
    """A module whose default export is that of `entry`, which it also knows by that name.

    The text is safe inside an HTML `<script type="module">`.
    """
    sources: dict[Path, str] = {}
    imports: dict[Path, list[Path]] = {}
    todo = [entry.resolve()]
    while todo:
        if (path := todo.pop()) not in sources:
            sources[path] = path.read_text(encoding="utf-8")
            imports[path] = [_target(path, found) for found in _IMPORT.finditer(sources[path])]
            todo += imports[path]
    order = list(TopologicalSorter(imports).static_order())

    def linked(path: Path) -> str:
        text = _IMPORT.sub(
            lambda found: f'{found[1]}"module:{order.index(_target(path, found))}";', sources[path]
        )
        return f"{text}\n//# sourceURL={path.parent.name}/{path.name}"

    return _LOADER % json.dumps([*map(linked, order)]).replace("<", "\\u003c")


def _target(importer: Path, found: re.Match[str]) -> Path:
    return (importer.parent / found[2]).resolve()
