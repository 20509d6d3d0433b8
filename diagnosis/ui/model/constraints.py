"""The Constraints tab: a searchable table of the constraints, with their lines."""

from html import escape

import streamlit as st

from diagnosis.configurator.loaded import LoadedModel
from diagnosis.configurator.search import constraints_about
from diagnosis.model.wording import counted
from diagnosis.ui import look, widgets

_CONSTRAINTS_A_PAGE = 25


def show(loaded: LoadedModel) -> None:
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
        f'<p class="small">{"" if model.kind.generated else escape(rule.description)}</p></td></tr>'
        for rule in widgets.page_of(found, _CONSTRAINTS_A_PAGE, "constraints")
    ]
    head = f"<tr><th>Line</th><th>{counted(len(found), 'constraint')}</th></tr>"
    table.html(f'<table class="plain rules">{head}{"".join(rows)}</table>')
