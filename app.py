"""The app. Start it with `fastdiagp app` or `streamlit run app.py`.

Streamlit imports this file once to build the server, and then runs it for every click.
"""

if __name__ == "__main__":
    from diagnosis.ui.navigation import run_current_page

    run_current_page()
else:
    import streamlit as st

    from diagnosis.ui import server

    server.require_tested_streamlit()
    app = st.App(__file__, lifespan=server.announcing, middleware=server.middleware())
