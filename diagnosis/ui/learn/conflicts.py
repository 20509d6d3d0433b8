"""The classical way to a diagnosis: conflicts first, and then their hitting sets."""

from collections.abc import Sequence
from html import escape

from diagnosis import explain
from diagnosis.algorithms import registry, sets
from diagnosis.model import Requirement
from diagnosis.model.reasons import reason_of
from diagnosis.model.wording import counted, listing
from diagnosis.ui import look
from diagnosis.ui.learn import slide
from diagnosis.ui.learn.lesson import Lesson

_MOST_REASONS, _MOST_ROWS = 3, 6


def conflict(lesson: Lesson) -> None:
    text = (
        "A **feature model** says which products exist. Requirements that no product meets "
        "together are a **conflict**, and a solver can tell in one **consistency check**. "
        "A conflict is **minimal** if it needs every one of its members."
    )
    with slide.beside_the_model(text) as place:
        everything = range(len(lesson.wanted))
        chosen = slide.choose("Switch requirements off and on", lesson, "asked", everything)
        slide.diagram(place, lesson, chosen)
        found = [members for members in _conflicts(lesson) if set(members) <= set(chosen)]
        for members in found[:_MOST_REASONS]:
            title = f"Minimal conflict: {slide.braces(members)}."
            look.note(_reason(lesson, members), "lost", title=title)
        if others := [slide.braces(members) for members in found[_MOST_REASONS:]]:
            look.note(f"{listing(others, longest=3)}.", "lost", title="Also:")
        if not found:
            look.note("Some product meets all of these.", "kept", title="Consistent.")


def _conflicts(lesson: Lesson) -> list[list[Requirement]]:
    return [list(sets.pick(lesson.wanted, members)) for members in lesson.conflicts]


def _reason(lesson: Lesson, members: Sequence[Requirement]) -> str:
    *others, last = members
    found = explain(lesson.model, last, others)
    if found.overrun or not 0 < len(found.rules) <= _MOST_REASONS:
        return reason_of(found).sentence
    return " ".join(f"{rule}." for rule in found.rules)


def quickxplain(lesson: Lesson) -> None:
    slide.predict(
        lesson,
        registry.FOR_CONFLICTS,
        "**QuickXplain** finds one minimal conflict. It halves the candidates **C**, and adds the "
        "more important half to the background **B**. If B alone is inconsistent, the other half "
        "is not needed; if not, it searches that half. **Δ** is what has just joined B.",
    )


def diagnosis(lesson: Lesson) -> None:
    text = (
        "A **diagnosis** is a set of requirements whose removal ends every conflict. So it must "
        "**hit** each minimal conflict: take at least one of its members. It is **minimal** if "
        "nothing in it is given up needlessly. Can you find one?"
    )
    with slide.beside_the_model(text) as place:
        lost = slide.choose("Give up", lesson, "given up", ())
        slide.diagram(place, lesson, given_up=lost)
        conflicts = _conflicts(lesson)
        _verdict(lesson, conflicts, lost)
        if len(conflicts) > _MOST_ROWS:  # Those that are not hit must stay in sight.
            conflicts.sort(key=lambda members: not set(lost).isdisjoint(members))
        rows = [
            f"<span>{escape(slide.braces(members))}</span>"
            + (look.chip("kept", "hit") if {*members} & {*lost} else look.chip("lost", "not hit"))
            for members in conflicts
        ]
        slide.rows(counted(len(conflicts), "minimal conflict"), rows, _MOST_ROWS)


def _verdict(lesson: Lesson, conflicts: list[list[Requirement]], lost: list[Requirement]) -> None:
    hits = [set(lost).intersection(members) for members in conflicts]
    if missed := hits.count(set()):
        text = f"{counted(missed, 'conflict')} {'is' if missed == 1 else 'are'} not hit."
        look.note(text, "lost", title="Not yet a diagnosis.")
    elif needless := [f"“{each}”" for each in lost if {each} not in hits]:
        text = f"You could keep {listing(needless, 'or')} after all."
        look.note(text, "warning", title="A diagnosis, but not minimal.")
    else:
        count = len(lesson.diagnoses)
        text = "It is the only one." if count == 1 else f"There are {count} of these."
        look.note(text, "kept", title="A minimal diagnosis.")


def hitting_sets(lesson: Lesson) -> None:
    slide.predict(
        lesson,
        registry.FOR_ALL_DIAGNOSES,
        "**HS-DAG** finds all minimal diagnoses. A node gives up the set **H** on its path. If "
        "the rest conflicts, it gets a conflict, **reused** or **new**, and an edge for each "
        "member; if not, H is a **diagnosis**. A node is **closed** if its H holds a diagnosis, "
        "and **shared** if an earlier node has the same H.",
    )
