"""The first page: which model fits my problem?"""

import streamlit as st

from queuemodels.models import MODELS
from queuemodels.ui.display import show_cycle
from queuemodels.ui.frame import page, page_file

_ARROW = ":material/arrow_forward:"


def overview_page() -> None:
    with page("Overview"):
        st.title("Which of these is your situation?", anchor=False)
        st.markdown(
            "Pick one and enter your own rates and costs. You get the cheapest way to run it, why "
            "it is cheapest, and a simulation that checks it."
        )
        rows = [st.columns(2) for _ in range(len(MODELS) // 2 + 1)]
        cards = (column.container(border=True, height="stretch") for row in rows for column in row)
        for key, model in MODELS.items():
            with next(cards):
                st.subheader(model.guide.question, anchor=False)
                st.markdown(model.guide.situation)
                show_cycle(model.guide)
                st.page_link(page_file(key), label=f"**{model.guide.title}**", icon=_ARROW)
        with next(cards):
            st.subheader("I have logs or maintenance records, not rates.", anchor=False)
            st.markdown(
                "Upload a CSV or Excel file. It is turned into a model's inputs, with a warning "
                "wherever your data break the model's assumptions."
            )
            st.page_link(page_file("your_data"), label="**From your data**", icon=_ARROW)
