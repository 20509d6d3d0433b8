"""The files that an answer can be saved as."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from diagnosis.formats.requirements.writers import writers
from diagnosis.kconfig import write_config
from diagnosis.model import Requirement
from diagnosis.ui import look
from diagnosis.ui.workbench.scene import Scene

CHANGES, FRAGMENT = "The changes", "Kernel fragment"


class File(NamedTuple):
    name: str
    mime: str
    write: Callable[[], str]


def files(scene: Scene, product: Sequence[Requirement]) -> dict[str, dict[str, File]]:
    """By what they hold, and then by their format."""
    answer, model, selection = scene.answer, scene.model, scene.answer.selection
    stem, lost = look.file_stem(model), set(answer.given_up)

    def config(name: str, write: Callable[[], str]) -> File:
        return File(f"{stem}-{name}.config", "text/plain", write)

    def formats(name: str, items: Sequence[Requirement]) -> dict[str, File]:
        found = {
            label: File(f"{stem}-{name}.{one.suffix}", one.mime, partial(one.write, model, items))
            for label, one in writers(model).items()
        }
        if model.kconfig:
            found[FRAGMENT] = config(name, lambda: write_config(_options(scene, items)))
        return found

    wanted = [item.exact for item in selection.items]
    lists = {
        "The product": formats("product", product),
        "What you keep": formats("repaired", [r for at, r in enumerate(wanted) if at not in lost]),
        "All requirements": formats("requirements", wanted),
    }
    if not ((changes := answer.changes) and selection.base):
        return lists
    if not model.kconfig_data:
        changed = [Requirement(item.feature, item.selected) for item in answer.changed.values()]
        return {CHANGES: formats("changes", changed)} | lists
    whole = config("product", partial(write_config, product, selection.base.header))
    fragment = config("changes", lambda: changes.fragment)
    return {CHANGES: {FRAGMENT: fragment}} | lists | {"The product": {".config": whole}}


def _options(scene: Scene, items: Sequence[Requirement]) -> list[Requirement]:
    """Without the model's folders, which the kernel does not know."""
    folders = {entry.name for entry in scene.outline.entries.values() if entry.kind == "folder"}
    return [item for item in items if item.feature not in folders]
