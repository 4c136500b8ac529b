"""The dashboard: the only code, with the page scripts, that imports Streamlit."""
