"""The result's second tab: the ways out of a conflict, side by side."""

from functools import partial

from diagnosis.model import Requirement
from diagnosis.model.wording import listing
from diagnosis.ui.workbench.scene import TRY_AGAIN, Part, Scene, blank

SIDE_BY_SIDE = 4
_ROWS = 60


def _ways_out(scene: Scene, page: int) -> list[tuple[Requirement, ...]] | None:
    """Up to the end of a page, and one more if there is one. None if there was no time."""
    count = (page + 1) * SIDE_BY_SIDE + 1
    work = partial(scene.answer.alternatives, scene.model, count, scene.stop)
    return scene.answer.remember(("alternatives", count), scene.stop, work)


def part(scene: Scene) -> Part:
    answer = scene.answer
    if answer.failure or not answer.result.minimal:
        return blank("The best way out is not known yet", "Once it is, the others follow.")
    if answer.changes and (scene.model.kind.has_values or not answer.given_up):
        advice = 'Under Changes, press "Keep this as it is" on a change that you do not want.'
        return blank("Other ways come one at a time", advice)
    if not answer.given_up:
        advice = "When requirements clash, every way out is here."
        return blank("No conflict, so nothing to choose", advice)
    start = SIDE_BY_SIDE * max(0, scene.view.page)
    if (found := _ways_out(scene, start // SIDE_BY_SIDE)) is None:
        return blank("No time to find the alternatives", "Fewer requirements help.", TRY_AGAIN)
    start = min(start, max(0, len(found) - 1) // SIDE_BY_SIDE * SIDE_BY_SIDE)
    if not (shown := [set(way) for way in found[start : start + SIDE_BY_SIDE]]):
        return blank("No diagnosis spares all that is protected", "Protect one requirement less.")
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
            {
                "number": number + 1,
                "size": len(way),
                "action": ("give up", [(r.feature, r.selected) for r in way]),
            }
            for number, way in enumerate(shown, start)
        ],
        "rows": [(scene.spell(item), [item in way for way in shown]) for item in rows[:_ROWS]],
        "note": " ".join(notes),
        "page": start // SIDE_BY_SIDE,
        "more": more,
    }
