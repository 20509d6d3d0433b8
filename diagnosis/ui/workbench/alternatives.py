"""The result's second tab: the minimal diagnoses side by side, a few at a time."""

from functools import partial

from diagnosis.model import Requirement
from diagnosis.model.wording import listing
from diagnosis.ui.workbench.scene import TRY_AGAIN, Part, Scene, blank

_SIDE_BY_SIDE = 4
_ROWS = 60


def part(scene: Scene) -> Part:
    answer, page = scene.answer, max(0, scene.view.page)
    if answer.failure or not answer.result.minimal:
        return blank("The preferred diagnosis is not known yet", "Once it is, the others follow.")
    if answer.changes and (scene.model.kind.has_values or not answer.given_up):
        advice = 'Under Changes, press "Keep this as it is" on a change that you do not want.'
        return blank("Other ways come one at a time", advice)
    if not answer.given_up:
        advice = "When requirements conflict, every diagnosis is here."
        return blank("No conflict, so nothing to choose", advice)
    # One more than the page needs tells whether another page follows.
    count, order = (page + 1) * _SIDE_BY_SIDE + 1, "fewest" if scene.view.fewest else "priority"
    work = partial(answer.alternatives, scene.model, count, order, scene.stop)
    if (found := answer.remember(("alternatives", count, order), scene.stop, work)) is None:
        return blank("No time to find the alternatives", "Fewer requirements help.", TRY_AGAIN)
    if not found:
        return blank("No diagnosis spares all that is protected", "Protect one requirement less.")
    return _table(scene, found, min(page, (len(found) - 1) // _SIDE_BY_SIDE))


def _table(scene: Scene, found: list[tuple[Requirement, ...]], page: int) -> Part:
    answer, start = scene.answer, page * _SIDE_BY_SIDE
    shown = [set(way) for way in found[start : start + _SIDE_BY_SIDE]]
    preferred = {answer.selection.items[index].plain for index in answer.given_up}
    common = set.intersection(*shown) if len(shown) > 1 else set()
    varying = set.union(*shown) - common
    listed = dict.fromkeys(answer.selection.requirements)
    rows, more = [item for item in listed if item in varying], len(found) > start + _SIDE_BY_SIDE
    notes = [f"{len(rows) - _ROWS:,} more requirements differ."] * (len(rows) > _ROWS)
    if common:
        notes.append(
            f"Each also gives up {listing([scene.spell(r) for r in listed if r in common])}."
        )
    notes += ["There is no other minimal diagnosis."] * (not more)
    return {
        "ways": [
            {
                "title": "Preferred" if way == preferred else f"No. {number + 1}",
                "size": len(way),
                "action": ("give up", [(r.feature, r.selected) for r in way]),
            }
            for number, way in enumerate(shown, start)
        ],
        "rows": [(scene.spell(item), [item in way for way in shown]) for item in rows[:_ROWS]],
        "note": " ".join(notes),
        "page": page,
        "more": more,
    }
