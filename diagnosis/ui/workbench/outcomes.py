"""The result's other tabs: the ways out side by side, the finished product, and its files."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from diagnosis.api.totals import best_product, total
from diagnosis.formats.requirements.writers import Writer, writers
from diagnosis.kconfig import write_config
from diagnosis.model import Requirement
from diagnosis.model.changes import Setting
from diagnosis.model.wording import counted, listing
from diagnosis.solving import Stop
from diagnosis.ui import look
from diagnosis.ui.workbench.scene import TRY_AGAIN, Part, Scene, blank, offer

SIDE_BY_SIDE = 4
_ROWS, _FEATURES = 60, 150
_SEARCH_SECONDS = 2.0
_FILE_NAMES = {
    "The changes": "changes",
    "The product": "product",
    "What you keep": "repaired",
    "All requirements": "requirements",
}


def ways_out(scene: Scene, count: int) -> list[tuple[Requirement, ...]] | None:
    work = partial(scene.answer.alternatives, scene.model, count, scene.stop)
    return scene.answer.remember(("alternatives", count), scene.stop, work)


def alternatives(scene: Scene) -> Part:
    answer = scene.answer
    if answer.failure or not answer.result.minimal:
        return blank("The best way out is not known yet", "Once it is, the others follow.")
    if answer.changes and (scene.model.kconfig_data or not answer.given_up):
        advice = 'Under Changes, "Keep this as it is" and "instead" each give the next way.'
        return blank("Other ways come one at a time", advice)
    if not answer.given_up:
        advice = "When requirements clash, every way out is here."
        return blank("No conflict, so nothing to choose", advice)
    start = SIDE_BY_SIDE * max(0, scene.view.page)
    if (found := ways_out(scene, start + SIDE_BY_SIDE + 1)) is None:
        return blank("No time to find the alternatives", "Fewer requirements help.", TRY_AGAIN)
    if not (shown := [set(way) for way in found[start : start + SIDE_BY_SIDE]]):
        return blank("No way out keeps all that you must keep", "Release one of the pins.")
    common = set.intersection(*shown) if len(shown) > 1 else set()
    varying = set.union(*shown) - common
    listed = dict.fromkeys(answer.selection.requirements)
    rows, more = [item for item in listed if item in varying], len(found) > start + SIDE_BY_SIDE
    notes = [f"{len(rows) - _ROWS:,} more requirements differ."] * (len(rows) > _ROWS)
    if common:
        notes.append(
            f"Each also gives up {listing([scene.spell(r) for r in listed if r in common])}."
        )
    notes += ["There is no other way out that gives up nothing needless."] * (not more)
    return {
        "ways": [
            {"number": number + 1, "size": len(way), "action": ("choose", number)}
            for number, way in enumerate(shown, start)
        ],
        "rows": [(scene.spell(item), [item in way for way in shown]) for item in rows[:_ROWS]],
        "note": " ".join(notes),
        "more": more,
    }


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
        kept, stop = [*answer.held, *answer.kept], Stop(_SEARCH_SECONDS, scene.stop)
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


def product(scene: Scene) -> Part:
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
        "downloads": {what: list(formats) for what, formats in _files(scene, shown).items()},
    }


def product_offers(scene: Scene) -> list[Part]:
    """A product of the Boolean model is no .config, so it cannot be a kernel's base."""
    if scene.model.kconfig_data or not product_on_show(scene):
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
    if scene.model.kconfig_data:
        return "It satisfies the model, but is no .config to build from. For one, start from yours."
    return f"It has all that you keep and adds {counted(added, 'feature')}, none needless."


def _files(scene: Scene, shown: Product) -> dict[str, dict[str, tuple[Writer, Callable[[], str]]]]:
    """For each thing to download and each of its formats: the format, and what writes the text."""
    answer, model, selection = scene.answer, scene.model, scene.answer.selection
    lost = set(answer.given_up)
    lists: dict[str, Sequence[Requirement]] = {}
    if changes := answer.changes:
        lists["The changes"] = [
            Setting(c.feature, c.selected, c.value)
            if c.value
            else Requirement(c.feature, c.selected)
            for c in answer.changed.values()
        ]
    lists["The product"] = shown.values
    lists["What you keep"] = [w.exact for at, w in enumerate(selection.wishes) if at not in lost]
    lists["All requirements"] = [wish.exact for wish in selection.wishes]
    formats = writers(model, selection.modules)
    files: dict[str, dict[str, tuple[Writer, Callable[[], str]]]] = {
        what: {label: (one, partial(one.write, model, items)) for label, one in formats.items()}
        for what, items in lists.items()
    }
    if changes and selection.base and model.kconfig_data:
        kernel = formats["Kernel fragment"]
        whole = partial(write_config, shown.values, selection.base.header)
        files["The changes"] = {"Kernel fragment": (kernel, lambda: changes.fragment)}
        files["The product"] = {".config": (kernel, whole)}
    return files


def file(scene: Scene) -> Part | None:
    match scene.view.download:
        case (int(serial), str(what), str(label)) if shown := product_on_show(scene):
            if found := _files(scene, shown).get(what, {}).get(label):
                writer, write = found
                name = f"{look.file_stem(scene.model)}-{_FILE_NAMES[what]}.{writer.suffix}"
                return {"serial": serial, "name": name, "mime": writer.mime, "text": write()}
    return None
