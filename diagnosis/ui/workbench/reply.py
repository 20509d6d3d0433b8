"""Puts together the server's reply to the workbench.

Its parts share one time limit, so the most important ones are worked out first.
"""

from diagnosis.model.wording import counted
from diagnosis.ui.workbench import alternatives, features, product, result, totals
from diagnosis.ui.workbench.scene import Part, Scene


def reply(scene: Scene) -> Part:
    """Slower parts are left out, and `pending`, until the browser has drawn this and asks again."""
    answer, tab = scene.answer, scene.view.tab
    slow = bool(scene.attribute) or tab != "diagnosis" or features.has_details(scene)
    pending = slow and not scene.detailed
    shown = "" if pending else tab
    data = {
        "revision": answer.revision,
        "pending": pending,
        "has_values": scene.model.kind.has_values,
        "base_name": scene.model.kind.labels.base,
        "requirements": _requirements(scene),
        "given_up": answer.given_up,
        "unchecked": answer.unchecked,
        "base": _base(scene),
        "headline": result.headline(scene),
        "run": result.run(scene),
        "files": product.downloads(scene),
        "alternatives": alternatives.part(scene) if shown == "alternatives" else None,
        "product": product.part(scene) if shown == "product" else None,
        "cards": result.cards(scene),
        "changes": result.changes(scene),
        "totals": totals.part(scene),
        **features.parts(scene),
        "warnings": result.warnings(scene),
    }
    taking = product.offers(scene) if tab == "product" else []
    return data | {"offers": taking or result.offers(scene)}


def _requirements(scene: Scene) -> list[tuple[object, ...]]:
    """The browser spells a plain one by itself, which keeps a long list short."""
    numbers = scene.outline.numbers
    rows: list[tuple[object, ...]] = []
    for item in scene.answer.selection.items:
        name = item.requirement.feature
        row = numbers.get(name, 0), item.requirement.selected, item.protected
        plain = row[0] and not item.value
        rows.append(row if plain else (*row, scene.spell(item.exact), item.value, name))
    return rows


def _base(scene: Scene) -> Part | None:
    selection, numbers = scene.answer.selection, scene.outline.numbers
    if not (base := selection.base):
        return None
    return {
        "name": base.source.replace("\\", "/").rpartition("/")[2] or "your configuration",
        "size": counted(len(base.settings), "setting"),
        "protected": selection.protected_features,
        "changed": [numbers[name] for name in scene.answer.changed if name in numbers],
    }
