"""The files that an answer can be saved as."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from diagnosis.formats.requirements.writers import writers
from diagnosis.model import Requirement
from diagnosis.model.kinds import Writer
from diagnosis.ui import look
from diagnosis.ui.workbench.scene import Scene

CHANGES = "The changes"


class File(NamedTuple):
    name: str
    mime: str
    write: Callable[[], str]


def files(scene: Scene, product: Sequence[Requirement]) -> dict[str, dict[str, File]]:
    """By what they hold, and then by their format."""
    answer, model, selection = scene.answer, scene.model, scene.answer.selection
    stem, lost = look.file_stem(model), set(answer.given_up)

    def formats(
        name: str, items: Sequence[Requirement], own: Mapping[str, Writer] | None = None
    ) -> dict[str, File]:
        return {
            label: File(f"{stem}-{name}.{one.suffix}", one.mime, partial(one.write, model, items))
            for label, one in (own or writers(model) | model.kind.writers()).items()
        }

    wanted = [item.exact for item in selection.items]
    lists = {
        "The product": formats("product", product),
        "What you keep": formats("repaired", [r for at, r in enumerate(wanted) if at not in lost]),
        "All requirements": formats("requirements", wanted),
    }
    if not (answer.changes and selection.base):
        return lists
    own = model.kind.result_writers(selection.base, answer.changes)
    changed = [Requirement(item.feature, item.selected) for item in answer.changed.values()]
    lists["The product"] = formats("product", product, own.get("product"))
    return {CHANGES: formats("changes", changed, own.get("changes"))} | lists
