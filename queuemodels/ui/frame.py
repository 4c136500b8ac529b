"""What surrounds every page."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser

from queuemodels.models import MODELS
from queuemodels.reporting.markup import TABLE_STYLE
from queuemodels.support.decoding import MAX_BYTES
from queuemodels.ui.binding import apply_edits
from queuemodels.ui.display import showing_errors
from queuemodels.ui.turns import turn

# The server would otherwise spool any upload over 1 MB through a temporary file.
MultiPartParser.spool_max_size = 2 * MAX_BYTES

_STYLE = (Path(__file__).parent / "style.css").read_text(encoding="utf-8") + TABLE_STYLE
_FOCUS_SCRIPT = (Path(__file__).parent / "focus.js").read_text(encoding="utf-8")
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M2 2Q6 22 14 5" '
    'fill="none" stroke="#2B83D4" stroke-width="2.5"/></svg>'
)


def page_file(key: str) -> str:
    return f"pages/{key}.py"


_LINKS = {
    "app.py": "Overview",
    **{page_file(key): model.guide.title for key, model in MODELS.items()},
    page_file("your_data"): "Your data",
    page_file("compare"): "Compare",
    page_file("published_results"): "Published results",
}


@contextmanager
def page(title: str) -> Iterator[None]:
    """Each page draws its own navigation: opened cold, it runs without ``app.py``."""
    apply_edits()
    with turn():
        st.set_page_config(f"{title} · queuemodels", _ICON, "wide", initial_sidebar_state=370)
        st.html(f"<style>{_STYLE}</style>")
        with st.container(horizontal=True, gap="xxsmall", key="navigation"):
            for path, label in _LINKS.items():
                st.page_link(path, label=label)
            st.html(
                f"<script>{_FOCUS_SCRIPT}</script>", width="content", unsafe_allow_javascript=True
            )
        with showing_errors():
            yield
