"""The page of any one model."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from queuemodels.models import find_model
from queuemodels.models.framework.base import Model
from queuemodels.solving import Solution
from queuemodels.ui.day import plan_with_progress, show_day, show_day_check
from queuemodels.ui.display import showing_errors
from queuemodels.ui.drafts import draft_for, follow_go_to, read_address, write_address
from queuemodels.ui.explorer.component import read_messages, show_explorer
from queuemodels.ui.explorer.scene import DAY_PLAN, EXPLORE, MEASURES, Scene
from queuemodels.ui.frame import page
from queuemodels.ui.jobs import postponing_heavy_jobs
from queuemodels.ui.scenario_menu import show_scenario_menu
from queuemodels.ui.tabs import limits, measures, sensitivity, simulation, theory, watch

_MEND = "Your inputs are kept. Mend the problem above to see these results."
_NOT_THE_DAY = "This tab is about one steady period at the arrival rate, not about the whole day."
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
        watch.show_watch(scene.draft, scene.scenario, scene.anchor)
    else:
        st.caption(_MEND)


def _check(solution: Solution) -> None:
    if solution.day:
        show_day_check(solution)
        st.header("One steady period, simulated", anchor=False)
    simulation.show_simulation(solution)


def tabs_of(model: Model) -> dict[str, Tab]:
    """The tabs after Explore, seven at most. Only the open one is computed."""
    tabs: dict[str, Tab] = {
        "Watch": _watch,
        MEASURES: partial(_with_answer, measures.show_measures),
        "Sensitivity": partial(_near_answer, sensitivity.show_sensitivity),
        "Limits": limits.show_limits,
        "Check": partial(_with_answer, _check),
        "Theory": theory.show_theory,
    }
    return {DAY_PLAN: show_day, **tabs} if model.plans_a_day else tabs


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
        plan_with_progress(draft.scenario)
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
            if draft.scenario.day and draft.view.tab not in (DAY_PLAN, "Check", "Theory"):
                st.caption(_NOT_THE_DAY)
            tabs[draft.view.tab](scene)
