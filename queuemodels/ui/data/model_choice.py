"""Putting fitted inputs into a model, and the uncertainty of its answer."""

from functools import partial

import streamlit as st

from queuemodels.charts.fitting import uncertainty_charts
from queuemodels.errors import InputError
from queuemodels.fitting import apply_fits, bootstrap
from queuemodels.fitting.roles import ARRIVALS, Fits, assumption_notes, targets, usable
from queuemodels.fitting.uncertainty import sentences
from queuemodels.fitting.units import in_time_unit, known_unit
from queuemodels.models import MODELS
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.options import with_option
from queuemodels.ui.display import markdown_text, show_charts, showing_errors
from queuemodels.ui.drafts import draft_for, open_scenario
from queuemodels.ui.jobs import is_remembered, run_job, solved


def _suitability(fits: Fits, model: str) -> tuple[int, ...]:
    """Higher for a model that uses more of what the files show, and then needs less besides."""
    scenario = draft_for(model).scenario
    arrivals = [result.arrivals for result in fits.values() if result.arrivals]
    is_batched = any(seen.has_batches for seen in arrivals)
    needs_several = _varies_by_hour(fits) or _load(fits) >= 1
    return (
        len(usable(scenario, fits)),
        is_batched == ("batch" in scenario.system),
        needs_several and MODELS[model].plans_a_day,
        sum(role in scenario.system for role in fits),
        0 if arrivals else -len(scenario.system),
    )


def _load(fits: Fits) -> float:
    """How many servers the work would keep busy, if the files show that."""
    seen = fits[ARRIVALS].arrivals if ARRIVALS in fits else None
    return seen.rate * fits["service"].distribution().mean if seen and "service" in fits else 0


def _varies_by_hour(fits: Fits) -> bool:
    seen = fits[ARRIVALS].arrivals if ARRIVALS in fits else None
    return bool(seen and seen.day)


def _in_unit(scenario: Scenario, unit: str) -> tuple[Scenario, str]:
    """The scenario that the fits go into, and what to say of its other inputs."""
    try:
        converted = in_time_unit(scenario, unit)
    except InputError:
        converted = scenario
    if known_unit(converted) != unit:
        relabelled = scenario.replace({"time_unit": unit})
        return relabelled, f"Set the rest on the model's page, with times in {unit}s"
    how = "" if converted is scenario else f" (their values there are converted to {unit}s)"
    return converted, f"Set the rest on the model's page{how}"


def show_model(fits: Fits, families: dict[str, str], unit: str) -> None:
    models = [model for model in MODELS if usable(draft_for(model).scenario, fits)]
    models.sort(key=partial(_suitability, fits), reverse=True)
    key = f"data-model-{'-'.join(models)}"  # other files may suit another model best
    model = st.selectbox(
        "Model", models, format_func=_title, key=key, width=360, persist_state="session"
    )
    base, about_the_rest = _in_unit(draft_for(model).scenario, unit)
    used = usable(base, fits)
    try:
        scenario = apply_fits(base, used, families).replace({"name": "From your data"})
    except InputError as error:
        st.error(
            markdown_text(
                f"{in_labels(error, base)} Try another time unit, above, or another model."
            )
        )
        return
    filled = {key for role in used for key in targets(base, role)}
    inputs = model_of(scenario).system
    given = [item.label.lower() for item in inputs if item.key in filled]
    rest = [item.label.lower() for item in inputs if item.key not in filled]
    st.markdown(
        f"Your data give: **{', '.join(given)}**. {about_the_rest}: {', '.join([*rest, 'costs'])}."
    )
    for note in assumption_notes(base, fits):
        st.warning(markdown_text(note))
    planners = [key for key in models if MODELS[key].plans_a_day]
    has_plan = _varies_by_hour(fits) and model in planners
    if has_plan:
        st.info(
            "Arrivals vary through the day, so every period gets its own rate, under “Day plan”. "
            "The rest of the model's page is about the busiest period."
        )
    elif _varies_by_hour(fits) and planners:
        st.info(
            "Arrivals vary through the day, and this model uses only their mean rate. To plan the "
            f"day period by period, choose the model “{_title(planners[0])}”."
        )
    _show_overload(scenario)
    if st.button("Use in model", type="primary"):
        open_scenario(scenario)
    st.header("4. How sure is the answer?", anchor=False)
    _show_uncertainty(scenario, used, families)


def _show_overload(scenario: Scenario) -> None:
    """Most refusals are mended on the model's page, but an overload calls for another model."""
    for decision in model_of(scenario).decisions:
        if decision.needs:  # judge the server as the records show it, not at a speed yet to be had
            scenario = with_option(scenario, decision.needs, False)
    try:
        solved(scenario, "from-data")
    except InputError as error:
        offers = [offer for offer in error.offers if "model" in offer.changes]
        if offers:
            st.warning(markdown_text(in_labels(error, scenario)))
        for offer in offers:
            if st.button(markdown_text(offer.label)):
                open_scenario(scenario.replace(offer.changes))


def _title(model: str) -> str:
    return MODELS[model].guide.title


def _show_uncertainty(scenario: Scenario, fits: Fits, families: dict[str, str]) -> None:
    st.markdown(
        "Your rows are resampled, refitted and solved many times over. The costs and other inputs "
        "are those on the model's page, so set them there first."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.selectbox("Resamples", (50, 200, 500, 1000), 1, width=130)
        seed = st.number_input("Seed", 0, 10**9, 0, width=130)
        wanted = st.button("Estimate the uncertainty")
    inputs = repr(scenario), count, seed
    if wanted or is_remembered("bootstrap", inputs):
        job = partial(bootstrap, scenario, fits, families, count, seed)
        with showing_errors(scenario):
            spread = run_job("bootstrap", inputs, "Resampling", job)
            lines = (markdown_text(in_labels(line, scenario)) for line in sentences(spread))
            st.info("\n".join(f"- {line}" for line in lines))
            if spread.policy_shares:
                show_charts(uncertainty_charts(scenario, spread), "uncertainty")
