"""The result's headline and first tab: what to give up and why, and what changes in the base."""

from collections.abc import Sequence

from diagnosis.algorithms import registry
from diagnosis.configurator.answer import NO_TIME
from diagnosis.debugging.suite import as_test
from diagnosis.model import Bound
from diagnosis.model.changes import Change
from diagnosis.model.reasons import Reason
from diagnosis.model.wording import counted, listing
from diagnosis.ui import look
from diagnosis.ui.workbench.downloads import CHANGES, files
from diagnosis.ui.workbench.scene import Part, Scene, explained, offer

_AT_FIRST, _AT_A_TIME = 8, 30
_LONGEST_LABEL = 32


def _shown(scene: Scene) -> int:
    return _AT_FIRST + _AT_A_TIME * max(0, scene.view.more)


def headline(scene: Scene) -> Part:
    return dict(zip(("meaning", "title", "detail"), _headline(scene), strict=True))


def _headline(scene: Scene) -> tuple[str, str, str]:
    answer = scene.answer
    size, lost = len(answer.selection.items), len(answer.given_up)
    share = f"{lost:,} of {counted(size, 'requirement')}"
    if answer.failure and not answer.result.stopped:
        return "error", "This cannot be checked", "Undo the last step, or see the cause below."
    if stopped := answer.result.stopped:
        if answer.failure:
            return "warning", "No answer yet", f"The search was stopped ({stopped})."
        detail = f"The search was stopped ({stopped}). Giving up {share} works, but fewer may do."
        return "warning", "A repair, not yet minimal", detail
    if answer.changes:
        return _changes_headline(scene, share)
    if lost:
        return "lost", f"Give up {share}", "They cannot all hold. This keeps what matters most."
    if left_out := len(answer.unchecked):
        title = f"{counted(left_out, 'requirement')} not checked"
        return "warning", title, "The others fit together." * (left_out < size)
    if size:
        which = f"all {size:,} requirements" if size > 1 else "your requirement"
        return "kept", "Everything fits", f"A valid product exists with {which}."
    return "info", "Ask for anything", "If your picks conflict, you see here what to give up."


def _changes_headline(scene: Scene, share: str) -> tuple[str, str, str]:
    answer, changes = scene.answer, scene.answer.changes
    assert changes
    off = sum(not item.selected for item in changes.follows)
    parts = {
        f"{len(changes.changes):,} to set": len(changes.changes),
        counted(off, "gets switched off", "get switched off"): off,
        counted(len(changes.follows) - off, "follows", "follow"): len(changes.follows) - off,
    }
    work = ", ".join(words for words, count in parts.items() if count)
    if answer.given_up:
        detail = f"For the others: {work}." if answer.changed else "Your base stays as it is."
        return "lost", f"{share} cannot hold", detail
    unknown = list(answer.unchecked.values()).count("unknown")
    caveat = f" {counted(unknown, 'requirement')} cannot be checked." * bool(unknown)
    meaning = "warning" if unknown else "kept"
    if answer.changed:
        return meaning, f"{counted(len(answer.changed), 'change')} to your base", f"{work}.{caveat}"
    if answer.selection.items:
        return meaning, "Nothing to change", caveat.strip() or "Your base has all that you ask for."
    return "info", "What should be different?", "Your base ranks below whatever you pick."


def warnings(scene: Scene) -> list[str]:
    answer, model = scene.answer, scene.model
    found = [answer.failure] if answer.failure and not answer.result.stopped else []
    found += dict.fromkeys(answer.errors)
    found += (f"Not enforced in these results: {notice}" for notice in model.not_enforced)
    if answer.changes:
        found += answer.changes.warnings
    elif not answer.failure:
        if answer.unchecked:
            names = [answer.selection.items[at].requirement.feature for at in answer.unchecked]
            what = "Not checked, being numbers, strings or unknown to this model"
            found.append(f"{what}: {listing(names, longest=4)}.")
        if warning := model.kind.labels.without_base:
            found.append(warning)
    return found


def cards(scene: Scene) -> list[Part]:
    """The last pick is always among them. A repair has no reasons, as it may give up too much."""
    answer, size = scene.answer, _shown(scene)
    shown = answer.given_up[:size]
    if picked := scene.outline.entries.get(scene.view.picked):
        items, hidden = answer.selection.items, answer.given_up[size:]
        shown = [at for at in hidden if items[at].requirement.feature == picked.name][:1] + shown
    if not answer.result.minimal:
        return [{"index": index, "test": None, **explained(Reason(""))} for index in shown]
    reasons = answer.reasons(scene.model, shown, scene.stop)
    return [
        {
            "index": index,
            "test": _test_offer(scene, index, reason),
            **explained(reason, *_ways_to_keep(scene, index, reason)),
        }
        for index, reason in zip(shown, reasons, strict=True)
    ]


def _test_offer(scene: Scene, index: int, reason: Reason) -> Part | None:
    """Blames the model for the conflict. Not if a program wrote the model, and not if the
    conflict is between wanting and not wanting one feature, which no model allows."""
    conflict = [*reason.against, scene.answer.selection.items[index].plain]
    opposed = len({item.feature for item in conflict}) < len(conflict)
    if reason is NO_TIME or opposed or scene.model.kind.generated:
        return None
    title = "Makes this a test of the model, and shows how to repair the model"
    test = as_test(scene.model, conflict)
    return offer("This should be possible", "test", test, title=title, icon="build")


def _ways_to_keep(scene: Scene, index: int, reason: Reason) -> list[Part]:
    selection = scene.answer.selection
    items, against = selection.items, [item.feature for item in reason.against]
    fixed = [name for name in against if name in selection.protected_features]
    if items[index].requirement.feature in selection.protected_features:
        fixed.insert(0, items[index].requirement.feature)
    if fixed:
        return [
            offer(f"Let {name} change", "protect feature", name, False, icon="lock_open")
            for name in fixed
        ]
    involved = [
        at for at in scene.bounds if at == index or items[at].requirement.feature in against
    ]
    ways, this = [], scene.reference(index)
    if involved:
        if label := _loosening(scene, scene.bounds[involved[0]]):
            title = "Just far enough for this to hold"
            ways.append(
                offer(label, "loosen", scene.reference(involved[0]), this, title=title, icon="tune")
            )
    elif against:
        text = scene.spell(items[index].exact)
        label = f"{text[0].upper() + text[1:] if text.startswith('not ') else text} instead"
        label = label if len(label) <= _LONGEST_LABEL else "This instead"
        title = "Removes the least important requirements that stand in its way"
        ways.append(offer(label, "instead", this, title=title, icon="swap_horiz"))
    if against and not items[index].protected:
        title = "Protects it, so that it ranks above all that is not protected"
        ways.append(offer("I must keep this", "protect", this, True, title=title, icon="lock"))
    return ways


def _loosening(scene: Scene, bound: Bound) -> str:
    noun = "budget" if scene.model.attribute(bound.attribute).is_money else "limit"
    return {"<": f"Raise the {noun}", ">": "Lower the minimum"}.get(bound.operator[0], "")


def new_value(change: Change) -> str:
    return change.value or ("on" if change.selected else "off")


def why_it_changes(scene: Scene, change: Change) -> Part:
    """The reason, with the way to another answer unless the user asked for this very change."""
    answer, name = scene.answer, change.feature
    reason = answer.why_changed(change, scene.stop)
    if name in answer.selection.protected_features or any(
        item.feature == name for item in answer.kept
    ):
        return explained(reason)
    title = f"Protects {name}, and finds the next way that leaves it as it is in your base"
    return explained(
        reason, offer("Keep this as it is", "protect feature", name, True, title=title, icon="lock")
    )


def changes(scene: Scene) -> list[Part]:
    found = scene.answer.changes
    if not found:
        return []
    sections = {
        "Set": found.changes,
        "Gets switched off": [item for item in found.follows if not item.selected],
        "Follows": [item for item in found.follows if item.selected],
    }
    return [_section(scene, title, items) for title, items in sections.items() if items]


def _section(scene: Scene, title: str, items: Sequence[Change]) -> Part:
    """What the user asked for needs no reason."""
    asked = {item.feature for item in scene.answer.kept} if title == "Set" else set()
    shown = [
        {
            "feature": scene.outline.numbers.get(item.feature, 0),
            "name": item.feature,
            "on": item.selected,
            "before": item.before if item.before != item.value else "",
            "to": new_value(item),
            "asked": item.feature in asked,
            **(explained(Reason("")) if item.feature in asked else why_it_changes(scene, item)),
        }
        for item in items[: _shown(scene)]
    ]
    return {"title": title, "count": len(items), "shown": shown}


def offers(scene: Scene) -> list[Part]:
    """What to do next. The first is the main one."""
    answer, found = scene.answer, []
    if answer.changes and answer.changes.fragment:
        title = scene.model.kind.labels.fragment_advice
        download = "download", CHANGES, next(iter(files(scene, ())[CHANGES]))
        found.append(offer("Download fragment", *download, title=title, icon="download"))
    elif answer.changed and not answer.given_up:
        title = "The changed product becomes your base"
        found.append(offer("Apply the changes", "start", "plain", "", title=title))
    elif answer.given_up:
        found.append(offer("Apply the repair", "repair", title="Removes what is given up"))
    if answer.result.stopped:
        found.append(offer("Search longer", "longer"))
    return found


def run(scene: Scene) -> str:
    """Which algorithm ran, and what it took."""
    answer, result = scene.answer, scene.answer.result
    if answer.failure or not answer.selection.items:
        return ""
    algorithm = registry.algorithm(result.algorithm)
    own = scene.model.kind.labels.search if answer.changes else ""
    parts = [own or algorithm.title]
    if result.checks and algorithm.needs != "an ordered solve":
        parts.append(counted(result.checks, "check"))
    if result.workers > 1:
        parts.append(counted(result.workers, "worker"))
    return " · ".join([*parts, look.duration(result.seconds)])
