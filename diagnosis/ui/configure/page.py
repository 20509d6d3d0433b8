"""Lays out Configure."""

import streamlit as st

from diagnosis.ui import navigation, opening
from diagnosis.ui.configure import board, outcomes, toolbar


def show() -> None:
    toolbar.show()
    shelved = opening.open_model()
    with st.container(key="searching"):
        verdict = board.verdict_of(shelved)
    board.show(shelved, verdict)
    others, product = st.tabs(
        ["Alternatives", "Product and downloads"], key="below", on_change="rerun"
    )
    if others.open:
        with others:
            outcomes.alternatives(shelved.model, verdict)
    if product.open:
        with product:
            outcomes.outcome(shelved.model, verdict)
    with st.container(horizontal=True):
        navigation.link("trace", "See how this diagnosis was found")
        navigation.link("timing", "See what each core did")
