"""The session's messages. They float, so that nothing moves when one comes or goes."""

import streamlit as st

from diagnosis.ui import look, session

_UNTIL_RELOAD = (
    "Uploaded models, drafts and long lists last only until you reload or close this tab. "
    "Share, Save file on Configure keeps a selection with its model."
)
_STORAGE = {
    "full": "Your browser's storage is full. Delete a model under Your models to make room. "
    "Until then, your latest work lasts only until you reload or close this tab.",
    "refused": f"Your browser refuses to store anything for this site. {_UNTIL_RELOAD}",
    "newer": f"Your browser's storage was written by a newer FastDiagP. {_UNTIL_RELOAD}",
}


def storage_problem() -> str:
    return _STORAGE.get(session.current().storage.problem, "")


def _close() -> None:
    session.current().dismiss()
    st.session_state["known problem"] = storage_problem()


def show() -> None:
    """A problem with the storage stays until it is closed, the others until the next change."""
    messages = list(session.current().messages)
    if not (problem := storage_problem()):
        st.session_state.pop("known problem", None)
    elif problem != st.session_state.get("known problem"):
        messages.insert(0, ("warning", problem))
    with st.container(key="messages", gap=None):
        if messages:
            st.button("Close", icon=":material/close:", type="tertiary", on_click=_close)
        for meaning, text in messages:
            look.note(text, meaning)
