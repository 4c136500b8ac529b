"""Watching two policies at work. This sends stretches of events, and ``watch.js`` plays them."""

from collections.abc import Mapping
from hashlib import sha256
from typing import Any

import numpy as np
import streamlit as st

from queuemodels.charts.base import BLUE, ORANGE
from queuemodels.errors import InputError
from queuemodels.models.framework.watch import Place, Shape, Tone
from queuemodels.quantities.dimensions import TIME, Kind
from queuemodels.quantities.units import Scale
from queuemodels.quantities.words import uncapitalised
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.scenario.scales import scale_of
from queuemodels.simulation.framework.lanes import Lane
from queuemodels.simulation.framework.playback import LaneEvents, Playback, Stretch
from queuemodels.solving import Solution
from queuemodels.support.arguments import SEED
from queuemodels.support.fields import Array, Domain
from queuemodels.ui.display import download_table
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.component import rerun_if_edited
from queuemodels.ui.internals import mount
from queuemodels.ui.jobs import remembered

# Dark enough for white text, on a light page or a dark one.
_TONES = {
    Tone.RESTING: "#6B7280",
    Tone.READY: "#7C5CC4",
    Tone.WORKING: "#00805E",
    Tone.WARNING: "#B36200",
    Tone.BROKEN: "#C62828",
}
_KEY = "watch"


def show_watch(draft: Draft, scenario: Scenario, answer: Solution) -> None:
    """``answer`` is the scenario's own, or that of the nearest scenario that has one."""
    steady = scenario.replace({"day": None})
    playback = remembered("playback", repr(steady), lambda: Playback.of(steady, answer))
    _play(draft, playback)
    st.caption("Both lanes have the same luck: the same arrivals, or the same lifetimes.")


@st.fragment
def _play(draft: Draft, playback: Playback) -> None:
    rerun_if_edited(draft)
    inputs = sha256(repr(playback.scenario).encode()).hexdigest()[:16]
    request = st.session_state.get(_KEY, {}).get("request")
    if not isinstance(request, Mapping) or request.get("inputs") != inputs:
        request = {}
    seed, stretch, problem = remembered(
        "stretch", (inputs, repr(request)), lambda: _stretch_for(playback, request)
    )
    answer = {"inputs": inputs, "request": request.get("id"), "seed": seed, "problem": problem}
    mount("watch", _KEY, stretch_data(playback, stretch) | answer, on_request_change=lambda: None)
    download_table(_event_table(playback, stretch), "events", "Download these events (CSV)")


def _stretch_for(playback: Playback, request: Mapping[str, Any]) -> tuple[int, Stretch, str]:
    try:
        seed = int(SEED.check(request.get("seed", 0), "The seed"))
        start = Domain(0).check(request.get("start", 0), "The time") / _clock(playback).factor
        return seed, playback.stretch(min(start, playback.last_time), seed), ""
    except InputError as error:
        return 0, playback.stretch(), f"{error} The run has started again."


def _clock(playback: Playback) -> Scale:
    """The scenario's own unit, unless a second of play is far too small or large a number in it."""
    pace = playback.pace
    return units_of(playback.scenario).scale(TIME, near=max(pace, min(15 * pace, 1)))


def stretch_data(playback: Playback, stretch: Stretch) -> dict[str, Any]:
    """In the units that are shown. ``browser/watch_types.js`` describes it."""
    scenario, clock = playback.scenario, _clock(playback)
    units, per = units_of(scenario), model_of(scenario).cost_dimension.per
    first = stretch.lanes[0]
    is_discounted = not np.allclose(first.billed_time, first.path.times)
    lanes = zip(playback.lanes, stretch.lanes, (BLUE, ORANGE), strict=False)
    return {
        "start": clock.shown(stretch.start),
        "end": clock.shown(stretch.end),
        "pace": clock.shown(playback.pace),
        "longRun": clock.shown(playback.long_run),
        "lastTime": clock.shown(playback.last_time),
        "lanes": [
            _lane_data(scenario, clock, lane, events) | {"colour": colour}
            for lane, events, colour in lanes
        ],
        "words": {
            "times": clock.label,
            "cost": scale_of(scenario, "cost").words(),
            "bill": "Discounted bill" if is_discounted else "Bill",
            "currency": f"{units.currency} {units.words(f'per {per}') if per else ''}".strip(),
        },
    }


def _lane_data(scenario: Scenario, clock: Scale, lane: Lane, events: LaneEvents) -> dict[str, Any]:
    model, words, cost = model_of(scenario), units_of(scenario).words, scale_of(scenario, "cost")
    tones = [
        model.watch.tones.get(state, list(Tone)[number % len(Tone)])
        for number, state in enumerate(events.states)
    ]
    return {
        "label": words(lane.label),
        "policy": model.describe(lane.policy),
        "exact": cost.shown(lane.cost) if np.isfinite(lane.cost) else None,
        "breaksLimits": lane.breaks_limits,
        "times": clock.shown(events.path.times).tolist(),
        "states": events.path.states.tolist(),
        "stateLooks": [
            {"label": words(label), "colour": _TONES[tone]}
            for label, tone in zip(events.path.state_labels, tones, strict=True)
        ],
        "places": [_place_data(scenario, clock, place) for place in events.places],
        "bill": events.bill.tolist(),
        "billedTime": (events.billed_time / cost.factor).tolist(),
        "charges": [
            (uncapitalised(price.label), np.diff(events.bills[price.key], prepend=0).tolist())
            for price in model.costs
            if price.dimension.kind is Kind.PRICE and price.per not in lane.policy
        ],
    }


def _place_data(scenario: Scenario, clock: Scale, place: Place) -> dict[str, Any]:
    factor = clock.factor if place.shape is Shape.AGE else 1.0
    return {
        "label": units_of(scenario).words(place.label),
        "shape": place.shape.value,
        "values": np.where(np.isnan(place.values), None, factor * place.values).tolist(),  # type: ignore[call-overload]
        "size": factor * place.size,
        "marks": [(label, factor * value) for label, value in place.marks.items()],
        "losses": [(label, counts.tolist()) for label, counts in place.losses.items()],
    }


def _event_table(playback: Playback, stretch: Stretch) -> dict[str, Array]:
    """Both lanes' events in the stretch, one lane after the other, in the scenario's time unit."""
    units, tables = units_of(playback.scenario), []
    for lane, events in zip(playback.lanes, stretch.lanes, strict=True):
        path = events.path
        columns = {
            "Policy": np.full(len(path.times), lane.label),
            units.title("Time", TIME): path.times,
            "State": np.array(path.state_labels)[path.states],
            **{units.words(place.label): place.values for place in events.places},
            "Bill": events.bill,
        }
        shown = (stretch.start <= path.times) & (path.times <= stretch.end)
        tables.append({name: column[shown] for name, column in columns.items()})
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
