"""The Tests tab: the model's tests and those that fail on the left, and the repair on the right."""

import threading
from dataclasses import dataclass
from html import escape

import streamlit as st

from diagnosis import debug
from diagnosis.configurator.jobs import Job
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.sources import ModelSource
from diagnosis.debugging.results import Repair
from diagnosis.debugging.review import MOST_MARKS, Mark
from diagnosis.debugging.suite import (
    Suite,
    decode_tests,
    read_leniently,
    read_tests,
    spell_name,
    without_count,
)
from diagnosis.errors import StoppedError
from diagnosis.formats.files import too_large
from diagnosis.model import FeatureModel, limits
from diagnosis.model.reasons import Reason
from diagnosis.model.wording import capitalised, counted
from diagnosis.ui import loader, look, session, widgets
from diagnosis.ui.model import editor, repair

_KEY = "tests box"
_A_PAGE = 10
_EXPLAINED = 200
# In features and clauses. A larger model runs its default tests only when it is asked to.
_AT_ONCE = 20_000
_DEFAULT = "Until you write tests, they are that the model has a product and no feature is dead."
_PRIMER = """
One test a line. `A & ~B` says that some product must have A and not B, and `never A & B` that none
may have both. A test may also use `|`, brackets, and a budget such as `sum(Price) <= 900`.
"""


@dataclass(frozen=True)
class _Outcome:
    found: Repair
    proposal: repair.Proposal | None


def show(loaded: LoadedModel) -> None:
    state, model = session.current(), loaded.model
    text = state.selection.tests
    suite, faults = state.memo(
        "suite", (loaded.key, text), lambda: read_leniently(text, "", model, MOST_MARKS)
    )
    unasked = not suite.tests and loaded.weight > _AT_ONCE
    unasked &= st.session_state.get("default tests") != loaded.key
    job = None if faults or unasked else _job(loaded, suite)
    marks = [Mark("error", capitalised(fault.cause), (fault.line,)) for fault in faults]
    ready = not job or job.wait(0.4)
    left, right = st.columns(2, gap="medium")
    with left:
        _box(model, (_marks(job) if job else marks) if ready else None)
    with right:
        mending = st.container(key="test-repair", gap="xsmall")
        st.markdown(_PRIMER)
    with mending:
        repair.undo_offer()
    with left, st.container(key="test-results", gap="xsmall"):
        offer = st.empty()  # Or the button would stay on screen while the tests run.
        if faults:
            first = faults[0]
            look.note(f"Line {first.line}: {first.cause}." if first.line else first.cause, "error")
        elif not job:
            with offer.container(gap="xsmall"):
                look.note(f"{_DEFAULT} On a model of this size, that can take a minute.")
                asked = {"default tests": loaded.key}
                st.button("Run these tests", on_click=st.session_state.update, args=(asked,))
        elif outcome := _outcome(job):
            if not ready:
                st.rerun()  # For the marks.
            _failures(outcome.found)
            with mending:
                repair.show(loaded, outcome.found, outcome.proposal)
    if loader.requested():
        st.rerun()


def _job(loaded: LoadedModel, suite: Suite) -> Job[_Outcome]:
    """The run for these tests and protected rules. One for others is cancelled."""
    state = session.current()
    source, keep = state.selection.source, tuple(repair.protected(loaded))
    key = loaded.key, state.selection.tests, keep
    jobs: dict[object, Job[_Outcome]] = state.memo("test runs", None, dict)
    if key not in jobs or jobs[key].abandoned:
        while jobs:
            jobs.popitem()[1].cancel.set()
        jobs[key] = Job(lambda _, cancel: _run(loaded.model, source, suite, keep, cancel))
    return jobs[key]


def _run(
    model: FeatureModel,
    source: ModelSource,
    suite: Suite,
    keep: tuple[str, ...],
    cancel: threading.Event,
) -> _Outcome:
    tests = suite if suite.tests else None
    found = debug(model, tests, keep=keep, reasons=_EXPLAINED, cancel=cancel)
    return _Outcome(found, repair.propose(found, source, cancel))


def _outcome(job: Job[_Outcome]) -> _Outcome | None:
    try:
        outcome = widgets.wait_for(job, "Running the tests…", "Stop")
        stopped = outcome.found.stopped
    except StoppedError as error:
        outcome, stopped = None, error.reason
    if stopped:
        jobs: dict[object, Job[_Outcome]] = session.current().memo("test runs", None, dict)
        with st.container(horizontal=True, vertical_alignment="center"):
            what = "The search for a repair was" if outcome else "The tests were"
            look.note(f"{what} stopped ({stopped}).", "warning")
            st.button("Try again", icon=":material/refresh:", on_click=jobs.clear)
    return outcome


def _marks(job: Job[_Outcome]) -> list[Mark]:
    try:
        found = job.result().found
    except StoppedError:
        return []
    verdicts = {False: "fails", True: "is impossible"}
    return [
        Mark("error", f"Test {number} {verdicts[number in found.impossible]}", (line,))
        for number in found.failing[:MOST_MARKS]
        if (line := found.test(number).line)
    ]


def _box(model: FeatureModel, marks: list[Mark] | None) -> None:
    selection = session.current().selection
    examples = [f for f in model.choices if not f.abstract][-2:] or list(model.choices)
    first, last = (spell_name(feature.name) for feature in (examples * 2)[:2])
    data = {
        "model": selection.source.id,
        "text": selection.tests,
        "seen": st.session_state.get("tests seen", ""),
        "marks": None if marks is None else list(map(editor.as_data, marks)),
        "example": f"For example:\n{first} & ~{last}\nnever {first} & {last}",
    }
    editor.text_component("tests_box")(key=_KEY, data=data, on_tests_change=_on_typing)
    with st.container(horizontal=True, gap="xsmall"):
        if menu := widgets.menu("Upload tests", "upload"):
            key = f"tests file {st.session_state.get('tests files', 0)}"
            label = "One test a line, or a .testcases file of DirectDebug"
            menu.file_uploader(label, key=key, on_change=_on_upload, args=(key, model))
        text = selection.tests
        widgets.download("Download tests", f"{look.file_stem(model)}.tests", lambda: text)


def _on_typing() -> None:
    state = session.current()
    match st.session_state[_KEY].get("tests"):
        case {"id": str(seen), "model": state.selection.source.id, "text": str(text)}:
            st.session_state["tests seen"] = seen
            with session.reporting():
                state.set_tests(_within_limit(text.encode(errors="replace"), "").decode())


def _on_upload(key: str, model: FeatureModel) -> None:
    """The file's tests go below those in the box. A file with a bad line is refused whole."""
    if not (file := st.session_state[key]):
        return
    state = session.current()
    st.session_state["tests files"] = st.session_state.get("tests files", 0) + 1
    widgets.renew("Upload tests")
    with session.reporting():
        text = decode_tests(_within_limit(file.getvalue(), file.name), file.name)
        added = len(read_tests(text, file.name, model).tests)
        own = state.selection.tests.rstrip()
        state.set_tests(f"{own}\n{without_count(text)}" if own else without_count(text))
        state.tell(f"Added {counted(added, 'test')} from {file.name}.")


def _within_limit(data: bytes, file: str) -> bytes:
    if len(data) > limits.REQUIREMENT_BYTES:
        raise too_large("the tests are", limits.REQUIREMENT_BYTES, file)
    return data


def _failures(found: Repair) -> None:
    total, failing = len(found.tests), found.failing
    if not failing:
        title = f"All {total:,} tests pass." if total > 1 else "The test passes."
    else:
        title = (
            f"{len(failing):,} of {counted(total, 'test')} {'fail' if failing[1:] else 'fails'}."
        )
    title = f"The model has no product, so {title}" if found.void and failing else title
    look.note(_DEFAULT * found.suite.by_default, "lost" if failing else "kept", title=title)
    table = st.container()
    impossible = set(found.impossible)
    rows = []
    for test in map(found.test, widgets.page_of(found.listed, _A_PAGE, "failing tests")):
        failure = found.reasons.get(test.number)
        reason = failure.reason if failure else Reason("Its reason was not worked out.")
        why = f"<p>{escape(reason.sentence)}</p>"
        if steps := "".join(f"<li>{escape(step)}</li>" for step in reason.steps):
            why = f"<details><summary>{escape(reason.sentence)}</summary><ol>{steps}</ol></details>"
        chip = look.chip("warning", "impossible") * (test.number in impossible)
        name = f"Test {test.number}" if test.line or test.number == 1 else "Dead"
        rows.append(
            f"<li><span>{name}</span><div><b>{escape(test.text)}</b> {chip}{why}</div></li>"
        )
    if rows:
        table.html(f'<ul class="failing" aria-label="Failing tests">{"".join(rows)}</ul>')
