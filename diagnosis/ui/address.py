"""A page's own parameters in the address, beside the selection's."""

import streamlit as st

from diagnosis.ui import session


def parameter(name: str) -> str | None:
    """Its value in the address with which this page was opened."""
    values = session.current().arrival.get(name)
    return values[-1] if values else None


def show(**values: object) -> None:
    """Puts the page's parameters into the address; None takes one out. Call it once a run."""
    for name, value in values.items():
        if value is None:
            st.query_params.pop(name, None)
        elif st.query_params.get(name) != str(value):
            st.query_params[name] = str(value)
