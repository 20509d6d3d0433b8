"""A page's own parameters in the address, beside the selection's."""

from pathlib import Path

import streamlit as st

from diagnosis.ui import es_modules, session

_SCRIPT = Path(__file__).parent / "browser" / "address.js"


def parameter(name: str) -> str | None:
    """Its value in the address with which this page was opened, by a link or by Back."""
    values = session.current().arrival.get(name)
    return values[-1] if values else None


def show(**values: object) -> None:
    """Puts the page's parameters into the address, with no new history entry. None takes one out.

    Call it once a run for the same names.
    """
    data = {
        "names": [*values],
        "values": [(name, str(value)) for name, value in values.items() if value is not None],
    }
    component = st.components.v2.component("fastdiagp_address", js=es_modules.script(_SCRIPT))
    component(key=f"unseen-address-{'-'.join(values)}", data=data)
