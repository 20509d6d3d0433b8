"""Page set-up and navigation. Start it with `fastdiagp app` or `streamlit run app.py`."""

from diagnosis.ui.navigation import run_current_page

run_current_page()
