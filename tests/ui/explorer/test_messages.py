import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.scenario.core import parameters
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.messages import handle, restoring_messages
from queuemodels.ui.explorer.scene import Scene

PAPER = qm.preset("startup")
KINDS = (
    *("drag", "slide", "type", "choose", "point", "family", "list", "option", "hold", "preset"),
    *("unit", "promise", "limit", "leaveOut"),
    *("restore", "offer", "view", "download", "downloaded", "other"),
)
KEYS = (
    *parameters(PAPER),
    "limits.mean_wait.max",
    "limits.x",
    "cost",
    "system.service",
    "try.N",
    "try.x",
    "tab",
    "decision",
    "curve",
    "model",
)
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4)
ANYTHING = SCALARS | st.lists(SCALARS, max_size=3) | st.dictionaries(st.text(max_size=2), SCALARS)


def send(draft, *messages):
    numbered = [message | {"id": draft.handled + n} for n, message in enumerate(messages, 1)]
    handle(draft, {"session": draft.session, "messages": numbered})


@pytest.mark.slow
@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.fixed_dictionaries(
        {"kind": st.sampled_from(KINDS), "key": st.sampled_from(KEYS) | ANYTHING},
        optional={"value": ANYTHING | st.sampled_from(["gamma", "fixed"]), "name": ANYTHING},
    )
)
def test_no_message_breaks_the_page_or_leaves_an_entry_without_a_box(message):
    draft = Draft(PAPER)
    send(draft, message)
    assert draft.handled == 1
    assert set(draft.rejected) <= set(Scene(draft).tracks)


def test_an_outbox_for_another_session_is_ignored():
    draft = Draft(PAPER)
    message = {"id": 1, "kind": "slide", "key": "costs.holding", "value": 9}
    handle(draft, {"session": Draft(PAPER).session, "messages": [message]})
    assert (draft.scenario, draft.handled) == (PAPER, 0)


def test_restoring_messages_rebuild_the_page():
    old, new = Draft(PAPER.replace({"costs.holding": 9})), Draft(PAPER)
    send(
        old,
        {"kind": "view", "key": "tab", "value": "Theory"},
        {"kind": "type", "key": "costs.setup", "value": "lots"},
    )
    send(new, *restoring_messages(old, fits_in_link=False))
    assert (new.scenario, new.rejected, new.view.tab) == (old.scenario, old.rejected, "Theory")
