"""Looking at a model: its diagram and its constraints."""

from html import escape

import streamlit as st

from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.search import constraints_about
from diagnosis.model import Requirement
from diagnosis.model.wording import counted
from diagnosis.ui import browser, look, session, widgets
from diagnosis.ui.figures import diagram as drawing

_CONSTRAINTS_A_PAGE = 25


def diagram(loaded: LoadedModel) -> None:
    state, model = session.current(), loaded.model
    focus = state.memo("focus", loaded.key, lambda: model.root)

    def go(feature: int) -> None:
        state.memos["focus"] = loaded.key, feature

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
    page = widgets.page_number(
        len(drawing.children(model, focus)), drawing.PAGE, f"children {focus}"
    )
    figure = drawing.diagram_figure(model, focus, page, browser.content_width())
    widgets.chart(figure, "diagram", "The feature diagram", lambda data: go(data[0]))


def constraints(loaded: LoadedModel) -> None:
    model = loaded.model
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
    rows = [
        f"<tr><td>{rule.line or ''}</td><td>{escape(rule.words(longest=30))}"
        f'<p class="small">{"" if model.kconfig else escape(rule.description)}</p></td></tr>'
        for rule in widgets.page_of(found, _CONSTRAINTS_A_PAGE, "constraints")
    ]
    head = f"<tr><th>Line</th><th>{counted(len(found), 'constraint')}</th></tr>"
    table.html(f'<table class="plain rules">{head}{"".join(rows)}</table>')
