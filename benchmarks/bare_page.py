"""The least that Streamlit can do: one box, and figures that are already made."""

import json
import os
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st


@st.cache_resource
def figures(model: str, position: int) -> list[go.Figure]:
    stored = Path(os.environ["FIGURES"], f"{model}-{position}.json").read_text()
    return [go.Figure(figure) for figure in json.loads(stored)]


for position in range(int(st.query_params.get("ready", 0))):
    figures(st.query_params["model"], position)

st.set_page_config(layout="wide")
st.title("Bare page")
position = st.sidebar.number_input("Position", 0, 100, 0)
st.html(f'<p class="qm-answer">Answer {position}</p>')
places = [*st.columns(2), st.container()]
for index, figure in enumerate(figures(st.query_params["model"], position)):
    places[index].plotly_chart(figure, key=f"chart-{index}", height=300)
