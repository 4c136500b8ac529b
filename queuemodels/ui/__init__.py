"""The dashboard: the only code, with the page scripts, that imports Streamlit."""

# Two threads that entered the layers below at different modules could deadlock on their imports.
import queuemodels.api  # noqa: F401
