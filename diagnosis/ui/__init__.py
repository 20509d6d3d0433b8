"""Session state, widgets and figures: the only package that imports Streamlit and Plotly."""
