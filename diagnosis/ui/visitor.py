"""Ties solver work to the visitor who asked for it."""

import threading

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from diagnosis.configurator.jobs import When, keep_a_core_free

_ENDING = runtime.RuntimeState.STOPPING, runtime.RuntimeState.STOPPED

keep_a_core_free()


def left() -> threading.Event:
    """A `cancel` for work that a page does itself. It is set when the visitor's tab is closed or
    the server is stopping."""
    context = get_script_run_ctx(suppress_warning=True)
    if not (context and runtime.exists()):
        return threading.Event()
    server, tab = runtime.get_instance(), context.session_id
    return When(lambda: server.state in _ENDING or not server.is_active_session(tab))
