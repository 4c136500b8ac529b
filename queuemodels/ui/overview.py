"""The first page: which model fits my problem?"""

import streamlit as st

from queuemodels.ui.display import show_cycle
from queuemodels.ui.frame import model_groups, page, page_file

_ARROW = ":material/arrow_forward:"


def overview_page() -> None:
    with page("Overview"):
        st.title("Which of these is your situation?", anchor=False)
        st.markdown(
            "Pick one and enter your own rates and costs. You get the cheapest way to run it, why "
            "it is cheapest, and a simulation that checks it."
        )
        for group, models in model_groups().items():
            st.header(group, anchor=False)
            for first in range(0, len(models), 2):
                for column, model in zip(st.columns(2), models[first : first + 2], strict=False):
                    with column.container(border=True, height="stretch"):
                        st.subheader(model.guide.question, anchor=False)
                        st.markdown(model.guide.situation)
                        show_cycle(model.guide)
                        label = f"**{model.guide.title}**"
                        st.page_link(page_file(model.key), label=label, icon=_ARROW)
        st.header("Your own records", anchor=False)
        with st.container(border=True):
            st.subheader("I have logs or maintenance records, not rates.", anchor=False)
            st.markdown(
                "Upload a CSV or Excel file. It is turned into a model's inputs, with a warning "
                "wherever your data break the model's assumptions."
            )
            st.page_link(page_file("your_data"), label="**From your data**", icon=_ARROW)
