"""Looking at a model: its diagram, its constraints, and the features it leaves no choice about."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from diagnosis.api.analysis import anomalies
from diagnosis.configurator.search import constraints_about
from diagnosis.configurator.shelf import Shelved
from diagnosis.configurator.verdict import reason_for
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted, listing
from diagnosis.ui import browser, look, session, widgets
from diagnosis.ui.figures import diagram as drawing

_CONSTRAINTS_A_PAGE = 25
_ANOMALIES = {
    "dead": ("Dead", "No product can have them."),
    "core": ("Core", "Every product has them."),
    "false_optional": (
        "False-optional",
        "Drawn as a choice, yet they always come with their parent.",
    ),
}


def _page(count: int, size: int, key: str) -> int:
    pages = -(-count // size)
    return st.pagination(pages, key=f"{key} {pages}") - 1 if pages > 1 else 0


def diagram(shelved: Shelved) -> None:
    state, model = session.current(), shelved.model
    focus = state.memo("focus", shelved.key, lambda: model.root)

    def go(feature: int) -> None:
        state.memos["focus"] = shelved.key, feature

    def find() -> None:
        if name := st.session_state["find"].strip():
            with session.reporting():
                go(model.literals([Requirement(name)])[0])
                state.dismiss()

    path, above = [], focus
    while above:
        path.append(model.feature(above))
        above = path[-1].parent
    with st.container(horizontal=True, vertical_alignment="center"):
        st.text_input(
            "Go to a feature",
            placeholder="Go to a feature",
            icon=":material/search:",
            label_visibility="collapsed",
            width=250,
            key="find",
            on_change=find,
        )
        up = path[0].parent if path else 0
        st.button(
            "Up",
            icon=":material/arrow_upward:",
            disabled=focus == model.root,
            on_click=go,
            args=(up,),
        )
        trail = " › ".join(feature.name for feature in reversed(path[:8]))
        look.small(trail if focus != model.root else "Select a feature to see what lies below it.")
    page = _page(len(drawing.children(model, focus)), drawing.PAGE, f"children {focus}")
    figure = drawing.diagram_figure(model, focus, page, browser.content_width())
    widgets.chart(figure, "diagram", "The feature diagram", lambda data: go(data[0]))


def constraints(shelved: Shelved) -> None:
    model = shelved.model
    if not model.constraints:
        look.empty("This model has no constraints", "Only its tree limits the products.")
        return
    query = st.text_input(
        "Search the constraints",
        placeholder="Search by feature or description",
        icon=":material/search:",
        label_visibility="collapsed",
        live=True,
        width=360,
    )
    found = constraints_about(model, query)
    table = st.container()
    first = _page(len(found), _CONSTRAINTS_A_PAGE, "constraints") * _CONSTRAINTS_A_PAGE
    rows = [
        f"<tr><td>{rule.line or ''}</td><td>{escape(rule.words(longest=30))}"
        f'<p class="small">{"" if model.kconfig else escape(rule.description)}</p></td></tr>'
        for rule in found[first : first + _CONSTRAINTS_A_PAGE]
    ]
    head = f"<tr><th>Line</th><th>{counted(len(found), 'constraint')}</th></tr>"
    table.html(f'<table class="plain rules">{head}{"".join(rows)}</table>')


def analysis(shelved: Shelved) -> None:
    if shelved.anomalies is None:
        with widgets.progress("Analysing…") as progress:
            shelved.anomalies = anomalies(shelved.model, progress=progress)
    for column, (kind, (title, about)) in zip(
        st.columns(3, border=True), _ANOMALIES.items(), strict=True
    ):
        names: Sequence[str] = getattr(shelved.anomalies, kind)
        with column:
            st.subheader(f"{title}: {len(names):,}" if names else f"{title}: none")
            look.small(about)
            if names:
                st.html(f'<p class="names">{escape(listing(names, longest=10))}</p>')
                label = f"Why is a feature {title.lower()}?"
                if name := st.selectbox(label, names, None, placeholder="Choose one"):
                    _reason(shelved.model, kind, name)


def _reason(model: FeatureModel, kind: str, name: str) -> None:
    parent = model.feature(model.names.numbers[name]).parent
    given = [model.requirement(parent)] if kind == "false_optional" else []
    reason = reason_for(model, Requirement(name, kind == "dead"), given)
    steps = "".join(f"<li>{escape(step)}</li>" for step in reason.steps)
    st.html(f'<div class="details"><p>{escape(reason.sentence)}</p><ol>{steps}</ol></div>')
