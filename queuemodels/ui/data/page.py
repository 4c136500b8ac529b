"""From files to a filled-in model, and the uncertainty of its answer."""

from contextlib import suppress
from functools import partial

import streamlit as st

from queuemodels.charts.fitting import uncertainty_charts
from queuemodels.errors import InputError
from queuemodels.fitting import FitResult, Uncertainty, apply_fits, bootstrap
from queuemodels.fitting.roles import ARRIVALS, ROLES, assumption_notes, targets
from queuemodels.models import MODELS
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.support.text import money, percent
from queuemodels.tables.guessing import guess_columns, guess_unit
from queuemodels.tables.options import SECONDS_IN
from queuemodels.ui.data.file_view import show_file
from queuemodels.ui.data.sources import show_adder, sources
from queuemodels.ui.display import literal, show_charts, showing_errors
from queuemodels.ui.drafts import draft_for, open_scenario
from queuemodels.ui.frame import page
from queuemodels.ui.jobs import is_remembered, run_job


def data_page() -> None:
    with page("From your data"):
        st.title("From your data", anchor=False)
        st.markdown(
            "Turn your records into a model's inputs. Files stay in memory for your visit only."
        )
        st.header("1. Add files", anchor=False)
        show_adder()
        if not sources():
            return
        st.header("2. Check how they are read", anchor=False)
        names = list(SECONDS_IN)
        unit = st.selectbox(
            "Time unit for the model",
            names,
            names.index(_likely_unit()),
            key="data-unit",
            width=260,
            persist_state="session",
        )
        fits, families = _show_files(unit)
        if fits:
            st.header("3. Use them in a model", anchor=False)
            _show_model(fits, families)


def _likely_unit() -> str:
    with suppress(InputError):
        first = sources()[0]
        table = first.read[1] if first.read else first.table(None)
        return guess_unit(guess_columns(table).get("time", "")) or "hour"
    return "hour"


def _show_files(unit: str) -> tuple[dict[str, FitResult], dict[str, str]]:
    fits: dict[str, FitResult] = {}
    families: dict[str, str] = {}
    for source in sources():
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.subheader(literal(source.name), anchor=False, width="stretch")
                st.button(
                    "Remove", f"remove-{source.number}", on_click=partial(sources().remove, source)
                )
            with showing_errors():
                if not (found := show_file(source, unit)):
                    continue
                roles = [ARRIVALS] * bool(found.result.arrivals) + [found.role] * bool(
                    found.result.fits
                )
                if repeated := [ROLES[role].lower() for role in roles if role in fits]:
                    raise InputError(
                        f"An earlier file already gives the {repeated[0]}, so this one is not "
                        "used. Change what it holds."
                    )
                fits |= dict.fromkeys(roles, found.result)
                families |= {found.role: found.family} if found.family else {}
    return fits, families


def _show_model(fits: dict[str, FitResult], families: dict[str, str]) -> None:
    def usable(model: str) -> dict[str, FitResult]:
        return {
            role: result
            for role, result in fits.items()
            if targets(draft_for(model).scenario, role)
        }

    def suitability(model: str) -> tuple[int, int, bool]:
        system = draft_for(model).scenario.system
        is_batched = any(
            result.arrivals and result.arrivals.has_batches for result in fits.values()
        )
        return (
            len(usable(model)),
            sum(role in system for role in fits),
            is_batched == ("batch" in system),
        )

    options = sorted(filter(usable, MODELS), key=suitability, reverse=True)
    model = st.selectbox(
        "Model", options, format_func=lambda key: MODELS[key].guide.title, width=360
    )
    base, used = draft_for(model).scenario, usable(model)
    scenario = apply_fits(base, used, families).replace({"name": "From your data"})
    filled = {key for role in used for key in targets(base, role)}
    given, rest = (
        [item.label.lower() for item in MODELS[model].system if (item.key in filled) == side]
        for side in (True, False)
    )
    st.markdown(
        f"Your data give: **{', '.join(given)}**. Set the rest on the model's page, with times in "
        f"{units_of(scenario)('{times}')}: {', '.join([*rest, 'costs'])}."
    )
    unused = [
        f"This model has no input for {ROLES[role].lower()}." for role in fits if role not in used
    ]
    for note in [*unused, *assumption_notes(base, used)]:
        st.warning(literal(note))
    if st.button("Use in model", type="primary"):
        open_scenario(scenario)

    st.header("4. How sure is the answer?", anchor=False)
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
        job = partial(bootstrap, base, used, families, count, seed)
        _show_uncertainty(scenario, run_job("bootstrap", inputs, "Resampling", job))


def _show_uncertainty(scenario: Scenario, spread: Uncertainty) -> None:
    model, units = model_of(scenario), units_of(scenario)
    lines = [
        f"The chance that the system is in fact overloaded is {percent(spread.overload_chance, 2)}."
    ]
    if spread.cost_interval and spread.least_regret_policy:
        low, high = spread.cost_interval
        regret = units.cost_rate(spread.expected_regret or 0, model.cost_unit)
        lines[:0] = [
            "The policy with the least expected regret is "
            f"{model.describe(spread.least_regret_policy)}: "
            f"on average it costs {regret} more than knowing the truth.",
            f"The optimal cost is from {money(low)} to {units.cost_rate(high, model.cost_unit)} "
            "(95% interval).",
        ]
    st.info("\n".join(f"- {literal(line)}" for line in [*lines, *spread.notes]))
    if spread.policy_shares:
        show_charts(uncertainty_charts(scenario, spread), "uncertainty")
