"""What surrounds every page."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from queuemodels.models import MODELS
from queuemodels.models.framework.base import Model
from queuemodels.reporting.markup import TABLE_STYLE
from queuemodels.server import keep_offline
from queuemodels.simulation.framework import precompile
from queuemodels.ui.binding import apply_edits
from queuemodels.ui.display import showing_errors
from queuemodels.ui.internals import keep_uploads_in_memory
from queuemodels.ui.turns import turn

_SHEETS = ("internals.css", "style.css", "explorer.css", "classroom.css")
_STYLE = "".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in _SHEETS)
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M2 2Q6 22 14 5" '
    'fill="none" stroke="#2B83D4" stroke-width="2.5"/></svg>'
)


def page_file(key: str) -> str:
    return f"pages/{key}.py"


def model_groups() -> dict[str, list[Model]]:
    groups: dict[str, list[Model]] = {}
    for model in MODELS.values():
        groups.setdefault(model.guide.group, []).append(model)
    return groups


_OTHER_PAGES = {
    "your_data": "Your data",
    "lessons": "Lessons",
    "compare": "Compare",
    "published_results": "Published results",
}


@contextmanager
def page(title: str) -> Iterator[DeltaGenerator]:
    """Each page draws its own navigation, which is yielded: opened cold, it skips ``app.py``."""
    keep_offline()
    keep_uploads_in_memory()
    precompile.start()
    apply_edits()
    with turn():
        st.set_page_config(f"{title} · queuemodels", _ICON, "wide")
        st.html(f"<style>{_STYLE}{TABLE_STYLE}</style>")
        navigation = st.container(
            horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation"
        )
        with navigation:
            st.page_link("app.py", label="Overview")
            for group, models in model_groups().items():
                with st.popover(group, type="tertiary", key=f"menu-{group}-{title}"):
                    for model in models:
                        st.page_link(page_file(model.key), label=model.guide.title)
            for key, label in _OTHER_PAGES.items():
                st.page_link(page_file(key), label=label)
        with showing_errors():
            yield navigation
