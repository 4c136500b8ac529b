import json
import re

import pytest
from streamlit.testing.v1 import AppTest

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset
from queuemodels.ui.drafts import Draft, View
from queuemodels.ui.model_page import tabs_of
from tests.cases import KEYS, ROOT

DOTTED_KEY_OR_FLAG = r"\b(system|costs|policy|limits)\.[a-zA-Z_]+|\s--[a-z]"


@pytest.mark.parametrize(
    ("model", "tab"), [(key, tab) for key in KEYS for tab in ["Explore", *tabs_of(MODELS[key])]]
)
def test_every_tab_shows_the_answer_and_no_error(model, tab):
    scenario = opening_preset(model)
    page = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    page.switch_page(f"pages/{model}.py")
    page.session_state[f"draft-{model}"] = Draft(scenario, view=View(tab=tab))
    page.run()
    assert [problem.value for problem in (*page.exception, *page.error)] == []
    answer = json.loads(page.get("bidi_component")[0].proto.json)["answer"]
    assert answer["text"] == str(qm.solve(scenario))
    words = [
        element.value for element in (*page.markdown, *page.caption, *page.info, *page.warning)
    ]
    assert not re.search(DOTTED_KEY_OR_FLAG, " ".join(words))


@pytest.mark.parametrize("model", KEYS)
def test_a_page_has_at_most_eight_tabs(model):
    assert len(["Explore", *tabs_of(MODELS[model])]) <= 8
