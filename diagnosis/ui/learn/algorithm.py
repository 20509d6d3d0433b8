"""The last two chapters: FastDiag, and FastDiagP's speculation."""

from collections import Counter

import streamlit as st

from diagnosis.api.diagnosing import diagnose
from diagnosis.bench.published import SECONDS_A_CHECK
from diagnosis.model import FeatureModel, Requirement
from diagnosis.tracing import Trace, replay
from diagnosis.tracing.tables import OUTCOMES
from diagnosis.tracing.trees import fd_tree, look_ahead_tree
from diagnosis.ui import browser, look, widgets
from diagnosis.ui.figures.timeline import timeline_figure
from diagnosis.ui.figures.trees import View, tree_figure
from diagnosis.ui.learn.ideas import WIDTH
from diagnosis.ui.trace import panels


def _trace(model: FeatureModel, wanted: list[Requirement]) -> Trace:
    trace = diagnose(model, wanted, "fastdiag", trace=True).trace
    assert trace
    return trace


def _consequence(trace: Trace, question: int) -> str:
    call = next(call for call in trace.calls if call.lookup == question)
    c = trace.spell(call.c)
    if trace.checks[trace.lookups[question].check].outcome:
        return f"So FastDiag keeps {c}, which joins B."
    return f"So FastDiag {'gives up' if call.c.bit_count() == 1 else 'halves'} {c}."


def fastdiag(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "**FastDiag** checks many requirements at once. If the set **C** fits beside those kept "
        "so far, **B**, it keeps all of it. If not, it halves C and takes the more important half "
        "first. When **ρ** is empty, the answer is known and the check is skipped."
    )
    trace = _trace(model, wanted)
    checks = [trace.checks[lookup.check] for lookup in trace.lookups]
    guesses: list[bool | None] = st.session_state.setdefault("guesses", [])
    done = len(guesses)

    def guess(outcome: bool | None) -> None:
        if len(guesses) == done:
            guesses.append(outcome)

    with st.container(border=True):
        if guesses:
            check = checks[done - 1]
            verdict = {None: "", check.outcome: "Right.", not check.outcome: "Not quite."}[
                guesses[-1]
            ]
            text = f"{trace.spell(check.members)} is {OUTCOMES[check.outcome]}."
            look.note(
                f"{text} {_consequence(trace, done - 1)}", OUTCOMES[check.outcome], title=verdict
            )
        if done < len(checks):
            st.markdown(
                f"**Check {done + 1}.** "
                f"Is there a smartwatch with {trace.spell(checks[done].members)}?"
            )
            with st.container(horizontal=True):
                for label, outcome in (
                    ("Yes, consistent", True),
                    ("No, inconsistent", False),
                    ("Just show me", None),
                ):
                    st.button(label, on_click=guess, args=(outcome,))
        else:
            right = sum(
                given == check.outcome for given, check in zip(guesses, checks, strict=True)
            )
            st.markdown(f"**Done: {trace.summary()}** You predicted {right} of {done} checks.")
            st.button("Start again", on_click=guesses.clear)
    waiting = next((i for i, call in enumerate(trace.calls) if call.lookup == done), None)
    reached = None if waiting is None else waiting - 1
    view = View(min(WIDTH, browser.content_width()), waiting or 0, waiting, None, reached)
    panels.legend(panels.FD_KINDS)
    widgets.chart(tree_figure(trace, fd_tree(trace), view), "learn_fd", "FastDiag's calls")


def speculation(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "FastDiag waits for each answer before it asks again. But a check has only two outcomes, "
        "so **FastDiagP** works out the next question for both, and has idle cores answer those "
        "too. The answers wait in the **LookUp table**; **maxGCC** limits how many are started."
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        lookahead = st.segmented_control(
            "Look-ahead",
            widgets.LOOKAHEADS,
            default="paper",
            format_func=widgets.LOOKAHEADS.__getitem__,
            required=True,
        )
        workers = st.slider("Workers, and maxGCC", 1, 10, 4)
    recorded = _trace(model, wanted)
    many, one = (
        replay(recorded, n, lookahead=lookahead, cost=SECONDS_A_CHECK) for n in (workers, 1)
    )
    fates = Counter(check.fate for check in many.checks)
    look.figures(
        {
            "FastDiag, simulated": look.duration(one.seconds),
            "FastDiagP, simulated": look.duration(many.seconds),
            "checks used": str(fates["used"]),
            "wasted or cancelled": str(fates["wasted"] + fates["cancelled"]),
        }
    )
    widgets.chart(timeline_figure(many, one), "learn_timeline", "A simulated timeline")
    st.markdown(
        "Here each check takes a simulated 0.2 s, as in the paper. Wrong guesses cost only idle "
        "cores, but each level of the tree doubles them, so more cores gain less and less. This is "
        "the first look-ahead; **φ** holds the requirements that are still to be decided."
    )
    panels.legend(panels.LOOKAHEAD_KINDS)
    figure = tree_figure(
        many, look_ahead_tree(many, many.walks[0]), View(min(WIDTH, browser.content_width()))
    )
    widgets.chart(figure, "learn_lookahead", "The first look-ahead tree")
    st.markdown(
        "A real check on the smartwatch takes microseconds, less than handing it to another core. "
        "Speculation pays on large models such as Linux, and Configure uses it only there."
    )
