"""The app's logic that needs no Streamlit: selections, their answers, links and storage."""
