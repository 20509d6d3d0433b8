"""The result's third tab: a complete product, such as the cheapest, and its downloads."""

from collections.abc import Sequence
from typing import NamedTuple

from diagnosis import best_product, total
from diagnosis.model import Requirement
from diagnosis.model.wording import counted
from diagnosis.solving import Stop
from diagnosis.ui.workbench.downloads import files
from diagnosis.ui.workbench.scene import TRY_AGAIN, Part, Scene, blank, offer

_FEATURES = 150
_SEARCH_SECONDS = 2.0


class Product(NamedTuple):
    values: Sequence[Requirement]
    proven: bool = True


def product_on_show(scene: Scene) -> Product | None:
    """None if there was no time to find one."""
    answer, attribute, goal = scene.answer, scene.attribute, scene.goal
    if answer.failure:
        return None
    if goal == "plain" or not attribute:
        values = answer.product(scene.model, scene.stop)
        return None if values is None else Product(values)

    def search() -> Product:
        kept, stop = [*answer.protected, *answer.kept], Stop(_SEARCH_SECONDS, scene.stop)
        best = best_product(scene.model, kept, attribute.name, maximize=goal == "most", cancel=stop)
        return Product(best.product, best.proven)

    return answer.remember(("best", attribute.name, goal), scene.stop, search)


def goal_label(scene: Scene, goal: str) -> str:
    if goal == "plain" or not scene.attribute:
        return "Fewest changes" if scene.answer.changes else "Simplest"
    word = scene.attribute.superlative(maximize=goal == "most")
    return word.capitalize() or {"least": "Lowest", "most": "Highest"}[goal]


def product_name(scene: Scene) -> str:
    if scene.goal == "plain" or not scene.attribute:
        return "your changed product" if scene.answer.changes else "your product"
    if word := scene.attribute.superlative(maximize=scene.goal == "most"):
        return f"the {word} product"
    return f"the product with the {goal_label(scene, scene.goal).lower()} {scene.attribute.name}"


def part(scene: Scene) -> Part:
    answer, attribute, model = scene.answer, scene.attribute, scene.model
    if not (shown := product_on_show(scene)):
        again = [] if answer.failure else [TRY_AGAIN]
        return blank("No product yet", answer.failure or "There was no time to find one.", *again)
    numbers, asked = model.names.numbers, {item.feature for item in answer.kept}
    amounts = attribute.values if attribute else {}
    chosen = [
        (item, number)
        for item in shown.values
        if item.selected
        if not (number := numbers.get(item.feature, 0))
        or item.feature in asked
        or number in amounts
        or not model.feature(number).abstract
    ]
    if len(chosen) > _FEATURES:
        chosen.sort(
            key=lambda one: (one[0].feature not in asked, one[0].feature not in answer.changed)
        )
    name = product_name(scene)
    title = name[0].upper() + name[1:]
    if attribute:
        title += f": {attribute.words(total(model, shown.values, attribute.name))}"
    return {
        "title": title,
        "note": _product_note(scene, shown, sum(item.feature not in asked for item, _ in chosen)),
        "features": [
            (
                scene.spell(item),
                item.feature in asked,
                attribute.words(amounts[number]) if attribute and number in amounts else "",
            )
            for item, number in chosen[:_FEATURES]
        ],
        "unlisted": max(0, len(chosen) - _FEATURES),
        "downloads": {what: list(formats) for what, formats in files(scene, shown.values).items()},
    }


def offers(scene: Scene) -> list[Part]:
    """Where a base has values beyond on and off, a product of the Boolean model cannot be one."""
    if scene.model.kind.has_values or scene.answer.failure or scene.answer.result.stopped:
        return []
    title = "Makes it your base. From then on you see what must change in it."
    attribute = scene.attribute.name if scene.attribute else ""
    return [offer("Start from this product", "start", scene.goal, attribute, title=title)]


def _product_note(scene: Scene, shown: Product, added: int) -> str:
    if scene.goal != "plain":
        proof = "Proven optimal." if shown.proven else "The best so far, not proven optimal."
        caveat = ", however far from your base" if scene.answer.changes else ""
        return f"{proof} It has all that you keep{caveat}."
    if scene.answer.changes:
        return f"Your base with {counted(len(scene.answer.changed), 'change')}."
    if note := scene.model.kind.labels.product_without_base:
        return note
    return f"It has all that you keep and adds {counted(added, 'feature')}, none needless."


def downloads(scene: Scene) -> list[Part]:
    """The files that the user has asked for and not yet received. One that cannot be written
    has no `text`."""
    return [
        {"serial": serial, "name": label, "mime": "", "text": None} | _file(scene, what, label)
        for serial, what, label in scene.view.downloads
    ]


def _file(scene: Scene, what: str, label: str) -> Part:
    shown = product_on_show(scene)
    if not (found := shown and files(scene, shown.values).get(what, {}).get(label)):
        return {}
    key = what, label, scene.goal, scene.view.attribute
    text = scene.answer.remember(key, scene.stop, found.write)
    return {"name": found.name, "mime": found.mime, "text": text}
