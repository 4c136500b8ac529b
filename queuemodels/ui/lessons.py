"""The Lessons page. Each stop of a lesson's slider is solved here, and ``lesson.js`` shows them."""

import math
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import streamlit as st

from queuemodels.charts.base import COLOURS
from queuemodels.errors import InputError, quoted
from queuemodels.lessons.reading import lesson_files, read_lesson
from queuemodels.lessons.working import Series, WorkedLesson, work_out
from queuemodels.scenario.links import QUERY_KEY, to_token
from queuemodels.support.decoding import read_bytes
from queuemodels.ui.display import markdown_text, showing_errors
from queuemodels.ui.frame import page, page_file
from queuemodels.ui.internals import mount
from queuemodels.ui.jobs import run_job
from queuemodels.ui.sharing import show_share_button

_CHOSEN = "lesson"
_ARROW = ":material/arrow_forward:"


def lessons_page() -> None:
    with page("Lessons") as navigation:
        files, chosen = lesson_files(), st.query_params.get(_CHOSEN)
        with navigation:
            st.space("stretch")
            show_share_button("lessons", {_CHOSEN: chosen} if chosen in files else {})
        if chosen in files:
            _show_with_links(files, chosen)
            return
        if chosen is not None:
            st.warning(markdown_text(f"There is no lesson {quoted(chosen)}. Choose one below."))
        _show_list(files)
        _try_own()


def _show_list(files: dict[str, Path]) -> None:
    st.title("Lessons", anchor=False)
    st.markdown(
        "Each takes about five minutes. Read the situation, commit to a guess, and see whether the "
        "model bears you out."
    )
    with st.container(key="lessons"):
        for number, (key, path) in enumerate(files.items(), 1):
            _link(key, f"{number}. {_title(path)}")


def _title(path: Path) -> str:
    """A teacher's file that cannot be read is listed all the same, and says why when opened."""
    with suppress(InputError):
        return read_lesson(read_bytes(path)).title
    return path.name


def _link(key: str, label: str) -> None:
    query = {_CHOSEN: key}
    st.page_link(page_file("lessons"), label=markdown_text(label), icon=_ARROW, query_params=query)


def _show_with_links(files: dict[str, Path], key: str) -> None:
    data = read_bytes(files[key])
    _show_lesson(data)
    with st.container(horizontal=True, vertical_alignment="center"):
        for later in list(files)[list(files).index(key) + 1 :][:1]:
            _link(later, f"Next: {_title(files[later])}")
        st.page_link(page_file("lessons"), label="All lessons")
        st.download_button(
            "This lesson's file",
            data,
            f"{key}.toml",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def _try_own() -> None:
    st.header("For teachers", anchor=False)
    st.markdown("A lesson is one small text file. Download one from its page, edit it, and try it.")
    if upload := st.file_uploader("Your own lesson (TOML)", key="own-lesson", max_upload_size=1):
        _show_lesson(upload.getvalue())


def _show_lesson(file: bytes) -> None:
    name = sha256(file).hexdigest()[:16]
    with showing_errors():
        data = run_job(
            "lesson",
            name,
            "Solving",
            lambda progress: lesson_data(work_out(read_lesson(file), progress)),
        )
        mount("lesson", f"lesson-{name}", data)


def lesson_data(worked: WorkedLesson) -> dict[str, Any]:
    """``browser/lesson.js`` describes it. Lines that show what the first does are charted."""
    lesson, first = worked.lesson, next(iter(worked.lines.values()))
    texts = {key: worked.filled(getattr(lesson, key)) for key in ("situation", "question", "why")}
    charted = [line for line in worked.lines.values() if line.scale is first.scale]
    tokens = [to_token(scenario) for scenario in worked.scenarios]
    return texts | {
        "title": lesson.title,
        "guesses": [worked.filled(guess.text) for guess in lesson.guesses],
        "right": worked.right_guess,
        "asked": lesson.slider.asked,
        "slider": _series_data(worked.slider),
        "lines": [
            _series_data(line) | {"colour": colour if line in charted else None}
            for line, colour in zip(worked.lines.values(), COLOURS, strict=False)
        ],
        "xTitle": worked.slider.scale.title(worked.slider.label),
        "yTitle": first.scale.title(first.label) if len(charted) == 1 else first.scale.label,
        "links": [token and f"{lesson.scenario.model}?{QUERY_KEY}={token}" for token in tokens],
    }


def _series_data(series: Series) -> dict[str, Any]:
    return {
        "label": series.label,
        "values": [series.scale.shown(x) if math.isfinite(x) else None for x in series.values],
        "texts": [series.text(stop) for stop in range(len(series.values))],
    }
