"""All the Python that leans on what Streamlit does not promise to keep.

``browser/internals.js`` and ``internals.css`` are its counterparts in the browser. Each item has a
test that fails when Streamlit changes it; ``docs/dashboard.md`` lists them.
"""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.components.v1 import declare_component
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from queuemodels.support.decoding import MAX_BYTES

_SCRIPTS = Path(__file__).parent / "browser"
_LOADER = (_SCRIPTS / "loader.js").read_text(encoding="utf-8")


def keep_uploads_in_memory() -> None:
    """The server would otherwise spool any upload over 1 MB through a temporary file."""
    MultiPartParser.spool_max_size = 2 * MAX_BYTES


def forget_upload(upload: UploadedFile) -> None:
    """Streamlit would keep its own copy until the visit ends."""
    upload.close()
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)


def is_history_navigation() -> bool:
    """Whether Back or Forward began this run."""
    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation


def stop_if_outdated() -> None:
    """Streamlit abandons a run at any call into it, once the browser has sent something newer."""
    st.session_state.get("memory")


@cache
def _served_folders() -> tuple[str, str]:
    """Declaring a folder as a component makes Streamlit serve it. Browsers cache it by name."""
    source = b"".join(path.read_bytes() for path in sorted(_SCRIPTS.glob("*.js")))
    ours = declare_component(sha256(source).hexdigest()[:12], path=_SCRIPTS)
    bundle = declare_component(plotly.__version__, path=str(files("plotly") / "package_data"))
    return f"component/{ours.name}", f"component/{bundle.name}"


def mount(module: str, key: str, data: dict[str, Any], **callbacks: Callable[[], None]) -> None:
    """Put a module of ``browser/`` on the page, and call its default export with ``data``."""
    ours, bundle = _served_folders()
    paths = {"module": f"{ours}/{module}.js", "plotly": f"{bundle}/plotly.min.js"}
    component: Any = st.components.v2.component("queuemodels", js=_LOADER, isolate_styles=False)
    component(key=key.replace("__", "-"), data=data | paths, **callbacks)
