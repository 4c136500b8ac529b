"""Putting fitted inputs into a model, and the uncertainty of its answer."""

from contextlib import suppress
from functools import partial

import streamlit as st

from queuemodels.charts.fitting import uncertainty_charts
from queuemodels.errors import InputError
from queuemodels.fitting import apply_fits, bootstrap
from queuemodels.fitting.relevance import notes_for
from queuemodels.fitting.roles import (
    ARRIVALS,
    LIFETIME,
    MINIMAL_REPAIR,
    Fits,
    is_patched,
    rule_key,
    targets,
    usable,
)
from queuemodels.fitting.uncertainty import sentences
from queuemodels.models import MODELS
from queuemodels.records.options import PATCHED
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.conversion import why_not_convertible
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.examples import as_example, from_example
from queuemodels.scenario.files import presets
from queuemodels.scenario.options import with_option
from queuemodels.ui.data.labels import labelled
from queuemodels.ui.display import markdown_text, show_charts, showing_errors
from queuemodels.ui.drafts import draft_for, open_scenario
from queuemodels.ui.jobs import is_remembered, run_job, solved

_FLEET = "machines"  # the input, where a model has it, that a history's assets fill in
_ASSET_NOUNS = {"machine", "part"}


def _suitability(fits: Fits, model: str) -> tuple[int, ...]:
    """Higher for a model that uses more of what the files show, and then needs less besides."""
    scenario = draft_for(model).scenario
    arrivals = [result.arrivals for result in fits.values() if result.arrivals]
    is_batched = any(seen.has_batches for seen in arrivals)
    needs_several = _varies_by_hour(fits) or _load(fits) >= 1
    return (
        _suits_the_history(fits, scenario),
        len(usable(scenario, fits)),
        is_batched == ("batch" in scenario.system),
        needs_several and MODELS[model].plans_a_day,
        sum(role in scenario.system for role in fits),
        0 if arrivals else -len(scenario.system),
    )


def _suits_the_history(fits: Fits, scenario: Scenario) -> bool:
    """Assets that wear out raise the question of when to replace them; others, that of a crew."""
    if LIFETIME not in fits or not fits[LIFETIME].history:
        return False
    found = {fit.distribution.family: fit for fit in fits[LIFETIME].fits}
    weibull, exponential = found.get("weibull"), found.get("exponential")
    if (
        weibull
        and exponential
        and weibull.parameters["shape"] > 1
        and weibull.aic < exponential.aic - 4
    ):
        return bool(rule_key(scenario))
    return _FLEET in scenario.system and not why_not_convertible(model_of(scenario), "day")


def _load(fits: Fits) -> float:
    """How many servers the work would keep busy, if the files show that."""
    seen = fits[ARRIVALS].arrivals if ARRIVALS in fits else None
    return seen.rate * fits["service"].distribution().mean if seen and "service" in fits else 0


def _varies_by_hour(fits: Fits) -> bool:
    seen = fits[ARRIVALS].arrivals if ARRIVALS in fits else None
    return bool(seen and seen.day)


def _filled_in(base: Scenario, fits: Fits, families: dict[str, str]) -> tuple[Scenario, str]:
    """The model's scenario with what the files give, and any caution about its other inputs."""
    if base in presets(base.model).values() and from_example(base):
        base = as_example(base)
    unit, caution = next(filter(None, (result.unit for result in fits.values())), ""), ""
    if not unit or (unit != base.time_unit and why_not_convertible(model_of(base), base.time_unit)):
        base = base.replace({"time_unit": unit})
        caution = f" Their times now count in {f'{unit}s' if unit else 'the unit of your file'}."
    scenario = apply_fits(base, fits, families, convert=True)
    if ARRIVALS in fits and not caution:  # a log's unit is its clock's, not the one people think in
        scenario = scenario.in_time_unit(base.time_unit)
    changes: dict[str, object] = {"name": "From your data"}
    if history := LIFETIME in fits and fits[LIFETIME].history:
        was_patched, key = history.after_failure == PATCHED, rule_key(scenario)
        if key and was_patched != is_patched(scenario):
            others = {k: x for k, x in scenario.system.items() if k != key}
            changes["system"] = others | ({key: MINIMAL_REPAIR} if was_patched else {})
        if any(scenario.words == example.words for example in presets(base.model).values()):
            nouns = _ASSET_NOUNS.intersection(model_of(scenario).nouns)
            changes["words"] = dict.fromkeys(nouns, history.noun)  # not the example's buses
        if _FLEET in scenario.system:
            with suppress(InputError):  # the model has a least and a largest fleet
                scenario = scenario.replace({f"system.{_FLEET}": history.assets})
    return scenario.replace(changes), caution


def show_model(fits: Fits, families: dict[str, str]) -> Scenario | None:
    models = [model for model in MODELS if usable(draft_for(model).scenario, fits)]
    models.sort(key=partial(_suitability, fits), reverse=True)
    key = f"data-model-{'-'.join(models)}"  # other files may suit another model best
    row = st.container(horizontal=True, vertical_alignment="bottom")
    model = row.selectbox(
        "Model", models, format_func=_title, key=key, width=360, persist_state="session"
    )
    base = draft_for(model).scenario
    try:
        scenario, caution = _filled_in(base, usable(base, fits), families)
    except InputError as error:
        remedy = "Try another model, or another unit under “Fit all times in”."
        st.error(markdown_text(f"{in_labels(error, base)} {remedy}"))
        return None
    if row.button("Use in model", type="primary"):
        open_scenario(scenario)
    st.markdown(_what_is_given(scenario, fits) + caution)
    notes = [*notes_for(scenario, fits), *_day_notes(scenario, fits, models)]
    if notes:
        st.warning("\n".join(f"- {labelled(note)}" for note in notes))
    _show_overload(scenario)
    return scenario


def _what_is_given(scenario: Scenario, fits: Fits) -> str:
    filled = {key for role in usable(scenario, fits) for key in targets(scenario, role)}
    if history := LIFETIME in fits and fits[LIFETIME].history:
        has_fleet = scenario.system.get(_FLEET) == history.assets
        filled |= {rule_key(scenario) or "", _FLEET if has_fleet else ""}
    inputs = {item.key: markdown_text(item.label.lower()) for item in model_of(scenario).system}
    given = [label for key, label in inputs.items() if key in filled]
    rest = [label for key, label in inputs.items() if key in scenario.system.keys() - filled]
    seen = fits[ARRIVALS].arrivals if ARRIVALS in fits else None
    if scenario.day and seen and seen.day:
        given.append(f"a plan for every period of the {'week' if seen.day.is_week else 'day'}")
    return (
        f"Your data give: **{', '.join(given)}**. The rest are not from your data, so set them on "
        f"the model's page: {', '.join([*rest, 'costs'])}."
    )


def _day_notes(scenario: Scenario, fits: Fits, models: list[str]) -> list[str]:
    planners = [key for key in models if MODELS[key].plans_a_day]
    if not (_varies_by_hour(fits) and planners) or scenario.model in planners:
        return []
    return [f"This model uses only the mean rate. “{_title(planners[0])}” plans period by period."]


def _show_overload(scenario: Scenario) -> None:
    """Most refusals are mended on the model's page, but an overload calls for another model."""
    for decision in model_of(scenario).decisions:
        if decision.needs:  # judge the server as the records show it, not at a speed yet to be had
            scenario = with_option(scenario, decision.needs, False)
    try:
        solved(scenario.replace({"day": None}), "from-data")
    except InputError as error:
        offers = [offer for offer in error.offers if "model" in offer.changes]
        if offers:
            st.warning(markdown_text(in_labels(error, scenario)))
        for offer in offers:
            if st.button(markdown_text(offer.label)):
                open_scenario(scenario.replace(offer.changes))


def _title(model: str) -> str:
    return MODELS[model].guide.title


def show_uncertainty(scenario: Scenario, fits: Fits, families: dict[str, str]) -> None:
    st.markdown(
        "Your rows, or whole assets, are resampled, refitted and solved many times over. The costs "
        "and other inputs are those on the model's page, so set them there first."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.selectbox("Resamples", (50, 200, 500, 1000), 1, width=130)
        seed = st.number_input("Seed", 0, 10**9, 0, width=130)
        wanted = st.button("Estimate the uncertainty")
    inputs = repr(scenario), count, seed
    if wanted or is_remembered("bootstrap", inputs):
        used = usable(scenario, fits)
        if ARRIVALS in used and (unit := used[ARRIVALS].unit):
            scenario = scenario.in_time_unit(unit)
        job = partial(bootstrap, scenario, used, families, count, seed)
        with showing_errors(scenario):
            spread = run_job("bootstrap", inputs, "Resampling", job)
            lines = (markdown_text(in_labels(line, scenario)) for line in sentences(spread))
            st.info("\n".join(f"- {line}" for line in lines))
            if spread.policy_shares:
                show_charts(uncertainty_charts(scenario, spread), "uncertainty")
