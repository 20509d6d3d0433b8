"""The pages, and what happens around each of them."""

from collections.abc import Callable

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from diagnosis.errors import FastDiagPError
from diagnosis.paths import APP_HOME
from diagnosis.ui import browser, look, notices, session
from diagnosis.ui.configure import board

_PAGES = {
    "configure": "tune",
    "trace": "account_tree",
    "timing": "timer",
    "model": "schema",
    "learn": "school",
}


def _navigation() -> StreamlitPage:
    """Without icons: Streamlit would fetch the current page's from a CDN, as the favicon."""

    def page(name: str, path: str, *, hidden: bool = False) -> StreamlitPage:
        return st.Page(
            APP_HOME / "pages" / f"{name}.py",
            title=name.title(),
            url_path=path,
            default=path == "home",
            visibility="hidden" if hidden else "visible",
        )

    pages = [page(name, "home" if name == "configure" else name) for name in _PAGES]
    return st.navigation([*pages, page("configure", "configure", hidden=True)], position="top")


def run_current_page() -> None:
    page = _navigation()
    icon = look.asset("icon.svg")
    st.set_page_config(f"{page.title} · FastDiagP", icon, layout="wide")
    st.logo(look.asset("logo.svg"), size="large")
    st.session_state["routed"] = True
    board.catch_up(on_configure=page.title == "Configure")
    browser.connect(page.url_path or "home")
    notices.show()
    messages = list(session.current().messages)
    page.run()
    if messages != session.current().messages:
        st.rerun()


def link(name: str, label: str) -> None:
    st.page_link(f"pages/{name}.py", label=label, icon=f":material/{_PAGES[name]}:")


def open_page(show: Callable[[], None]) -> None:
    if not st.session_state.get("routed"):
        # Until st.navigation has been called once, Streamlit skips app.py for a deep link.
        _navigation()
        st.rerun()
    try:
        show()
    except FastDiagPError as error:
        look.note(str(error), "error")
