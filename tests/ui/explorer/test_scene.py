import pytest

from queuemodels.analysis import dead_ends
from queuemodels.scenario.files import opening_preset
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.scene import Scene

EXAMPLE = opening_preset("batch_vacations")


@pytest.mark.parametrize("was_typed", [True, False], ids=["typed", "from a link"])
def test_a_tiny_price_is_the_one_to_mend_and_takes_one_search(monkeypatch, was_typed):
    draft, searched, search = Draft(EXAMPLE), [], dead_ends.search
    if was_typed:
        Scene(draft)
        draft.view.touch("costs.holding")
    draft.change("costs.holding", 1e-12)
    monkeypatch.setattr(dead_ends, "search", lambda p: searched.append(p) or search(p))
    offer = Scene(draft).offers[0]
    assert list(offer.changes) == ["costs.holding"]
    assert not was_typed or offer.changes["costs.holding"] == EXAMPLE.costs["holding"]
    assert len(searched) == 1
