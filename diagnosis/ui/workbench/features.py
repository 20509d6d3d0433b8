"""The Features panel: marks, open choices, matches and one feature's details, or the diagram."""

from collections.abc import Sequence
from dataclasses import replace

from diagnosis.configurator.choices import open_choices
from diagnosis.configurator.search import features_matching
from diagnosis.model import Requirement
from diagnosis.model.changes import Setting
from diagnosis.model.reasons import Reason
from diagnosis.ui import diagram
from diagnosis.ui.workbench.result import new_value, why_it_changes
from diagnosis.ui.workbench.scene import Part, Scene, explained

# In a larger model, only the rows on screen are marked.
_SMALL = 400
# In a larger one, the open choices are looked for only when the user asks.
_MEDIUM = 3_000
_ROWS, _FIRST_SCREEN, _MATCHES = 200, 30, 300

Mark = tuple[str, str, str]


def _is_small(scene: Scene) -> bool:
    return len(scene.outline.entries) <= _SMALL


def _marks_are_slow(scene: Scene) -> bool:
    return bool(scene.bounds or scene.model.comparisons) and not scene.answer.changes


def has_details(scene: Scene) -> bool:
    """Whether some of this follows in a second reply, so that the answer need not wait for it."""
    medium = _SMALL < len(scene.outline.entries) <= _MEDIUM
    return _marks_are_slow(scene) or (medium and not scene.answer.changes)


def parts(scene: Scene) -> Part:
    found = _found(scene)
    rows = None
    if not _is_small(scene):
        wanted = [*scene.view.rows[:_ROWS], *(found["features"][:_FIRST_SCREEN] if found else ())]
        rows = [row for row in wanted if isinstance(row, int) and row in scene.outline.entries]
    about = _about(scene)
    waiting = _marks_are_slow(scene) and not scene.detailed
    marks = None if waiting else _marks(scene, [*scene.outline.entries] if rows is None else rows)
    listed = {"found": found, "about": about, "marks": marks, "settled": rows, "open": _open(scene)}
    return listed | {"diagram": _diagram(scene, with_forced=not waiting)}


def _diagram(scene: Scene, *, with_forced: bool) -> Part | None:
    if (report := scene.view.diagram) is None:
        return None
    problem = diagram.problem_of(scene.model, scene.answer, scene.stop)
    problem = problem if with_forced else replace(problem, forced=lambda _: {})
    return diagram.reply(scene.model, diagram.View().updated(report), problem)


def _found(scene: Scene) -> Part | None:
    if not (query := scene.view.query):
        return None
    matches = features_matching(scene.model, query[:200])
    return {"query": query, "features": matches[:_MATCHES], "count": len(matches)}


def _forced(scene: Scene, numbers: Sequence[int]) -> dict[int, bool]:
    """Raises StoppedError."""
    entries = scene.outline.entries
    names = [entries[number].name for number in numbers if not entries[number].valued]
    values = scene.answer.forced(scene.model, names, scene.stop)
    return {scene.outline.numbers[name]: value for name, value in values.items()}


def _marks(scene: Scene, numbers: Sequence[int]) -> dict[int, Mark]:
    answer = scene.answer
    if answer.changes:
        return {number: mark for number in numbers if (mark := _value_mark(scene, number))}
    if answer.failure:
        return {}
    key = "marks", hash(tuple(numbers))
    values = answer.remember(key, scene.stop, lambda: _forced(scene, numbers)) or {}
    return {
        n: ("on", "on", "forced") if on else ("off", "off", "forced") for n, on in values.items()
    }


def _value_mark(scene: Scene, number: int) -> Mark | None:
    entry = scene.outline.entries[number]
    if change := scene.answer.changed.get(entry.name):
        return "on" if change.selected else "off", new_value(change), "changed"
    if item := scene.answer.values.get(entry.name):
        state = "on" if item.selected else "off"
        return state, (item.value if isinstance(item, Setting) else "") or state, "base"
    return ("off", "n", "base") if entry.kind in ("bool", "tristate") else None


def _open(scene: Scene) -> Part | None:
    answer = scene.answer
    due = len(scene.outline.entries) <= _MEDIUM and (scene.detailed or not has_details(scene))
    if answer.changes or not (due or scene.view.open == answer.revision):
        return None
    numbers = scene.outline.numbers
    own = {numbers[item.feature]: item.selected for item in answer.kept if item.feature in numbers}

    def values_of(level: list[int]) -> dict[int, bool]:
        folders = (n for n in level if scene.outline.entries[n].kind == "folder")
        return _forced(scene, level) | own | dict.fromkeys(folders, True)

    found = None
    if not answer.failure:
        found = answer.remember("open", scene.stop, lambda: open_choices(scene.model, values_of))
    required, optional = found or ([], [])
    return {"required": required, "optional": optional, "stopped": found is None}


def _about(scene: Scene) -> Part | None:
    number, answer = scene.view.about, scene.answer
    if not (entry := scene.outline.entries.get(number)):
        return None
    title, reason = entry.name, explained(Reason(""))
    match _marks(scene, [number]).get(number):
        case (state, _, "forced"):
            title = f"{entry.name} is forced {state}"
            value = Requirement(entry.name, state == "on")
            reason = explained(answer.why_forced(scene.model, value, scene.stop))
        case (_, text, "changed"):
            title = f"{entry.name} changes to {text}"
            reason = why_it_changes(scene, answer.changed[entry.name])
        case (_, text, "base"):
            title = f"{entry.name} is {text}, as in your base"
    facts = [
        f"{attribute.name} {attribute.words(attribute.values[number])}"
        for attribute in scene.model.attributes
        if number in attribute.values
    ]
    if entry.file:
        facts += entry.kind, *["no prompt"] * (not entry.settable), f"{entry.file}:{entry.line}"
    elif path := scene.outline.path(number):
        facts.append(f"In {' › '.join(path)}")
    return {"feature": number, "title": title, "text": entry.text, "facts": facts, **reason}
