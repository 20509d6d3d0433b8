"""The inspector: steps through a trace in the browser, in the app or as one offline file.

`component.mount` puts it on a page. Nothing else here needs Streamlit.
"""

from diagnosis.ui.inspector.offline import page

__all__ = ["page"]
