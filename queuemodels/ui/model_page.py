"""The page of any one model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from queuemodels.models import find_model
from queuemodels.models.framework.base import Model
from queuemodels.solving import Solution
from queuemodels.ui.day import show_day
from queuemodels.ui.display import showing_errors
from queuemodels.ui.drafts import DAY_PLAN, draft_for, follow_go_to, read_address, write_address
from queuemodels.ui.explorer.component import read_messages, show_explorer
from queuemodels.ui.explorer.scene import EXPLORE, MEASURES, Scene
from queuemodels.ui.frame import page
from queuemodels.ui.jobs import postponing_heavy_jobs
from queuemodels.ui.scenario_menu import show_scenario_menu
from queuemodels.ui.tabs import limits, measures, sensitivity, simulation, theory, watch

_MEND = "Your inputs are kept. Mend the problem above to see these results."
Tab = Callable[[Scene], None]


def _with_answer(show: Callable[[Solution], None], scene: Scene) -> None:
    if scene.solution:
        show(scene.solution)
    else:
        st.caption(_MEND)


def _near_answer(show: Callable[[Solution], None], scene: Scene) -> None:
    """A view over a range of inputs is still of use where the user's own have no answer."""
    if scene.anchor and not scene.solution:
        st.caption("Your inputs have no answer, so this is drawn around the nearest that have one.")
        show(scene.anchor)
    else:
        _with_answer(show, scene)


def _watch(scene: Scene) -> None:
    # An overloaded system has no answer, and is worth watching all the same.
    if scene.anchor:
        watch.show_watch(scene.scenario, scene.anchor)
    else:
        st.caption(_MEND)


def _day_plan(scene: Scene) -> None:
    # A day that cannot be planned must stay in reach, to be mended.
    if solution := scene.solution or scene.anchor:
        show_day(replace(solution, scenario=scene.scenario), scene.draft.change)
    else:
        st.caption(_MEND)


def tabs_of(model: Model) -> dict[str, Tab]:
    """The tabs after Explore, seven at most. Only the open one is computed."""
    tabs: dict[str, Tab] = {
        "Watch": _watch,
        MEASURES: partial(_with_answer, measures.show_measures),
        "Sensitivity": partial(_near_answer, sensitivity.show_sensitivity),
        "Limits": limits.show_limits,
        "Check": partial(_with_answer, simulation.show_simulation),
        "Theory": theory.show_theory,
    }
    return {DAY_PLAN: _day_plan, **tabs} if model.plans_a_day else tabs


def model_page(key: str) -> None:
    model = find_model(key)
    with page(model.guide.title) as navigation:
        draft, tabs = draft_for(key), tabs_of(model)
        read_address(draft)
        read_messages(draft)
        follow_go_to(key)
        fits_in_link = write_address(draft)
        if draft.view.tab not in tabs:
            draft.view.tab = EXPLORE
        scene = Scene(draft)
        with navigation:
            show_scenario_menu(draft)
        show_explorer(scene, [EXPLORE, *tabs], fits_in_link)
        if draft.view.tab == EXPLORE:
            return
        with (
            st.container(key="tab"),
            showing_errors(draft.scenario),
            postponing_heavy_jobs(draft.view.is_dragging),
        ):
            tabs[draft.view.tab](scene)
