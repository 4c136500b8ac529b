"""Data against their fit, and the spread of the decision."""

import numpy as np

from queuemodels.charts import base
from queuemodels.charts.base import Chart, axis, bars, line
from queuemodels.distributions import Distribution
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.survival import survival_curve
from queuemodels.fitting.uncertainty import Uncertainty
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.quantities.units import Units
from queuemodels.records.sample import Sample
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

_MOST_POINTS = 400
_SHARES: base.Spec = {"tickformat": ".0%", "range": [-0.02, 1.02]}


def _observed(sample: Sample, fitted: Distribution) -> tuple[Array, Array, Array]:
    """Times, and the share surviving just before and after each."""
    times, after = survival_curve(sample)
    before = np.append(1, after[:-1])
    shown = np.unique(np.linspace(0, len(times) - 1, _MOST_POINTS).astype(int))
    # With late entry, the data say nothing about ages before the first entry.
    reached = 1 - fitted.cdf(sample.entry.min())
    return times[shown], before[shown] * reached, after[shown] * reached


def fit_charts(sample: Sample, fitted: Distribution, units: Units) -> list[Chart]:
    times, before, after = _observed(sample, fitted)
    title, is_inspected = units.title("Duration", TIME), sample.found_failed.any()
    if is_inspected:
        # The estimate says nothing between inspections, so it is not drawn there.
        name, seen = "Data (Turnbull)", 1 - after
        data = base.points(name, times, after, base.BLUE)
    else:
        name, seen = (
            "Data" if sample.is_complete else "Data (Kaplan–Meier)",
            1 - (before + after) / 2,
        )
        steps = np.append(0, times), np.append(before[0], after)
        data = line(name, *steps, base.BLUE, line={"shape": "hv"})
    smooth = np.linspace(0, times[-1], 300)
    family = f"Fit: {fitted.family}"
    survival = base.figure(
        [
            data,
            line(family, smooth, 1 - fitted.cdf(smooth), base.ORANGE, line={"dash": "dash"}),
        ],
        axis(title),
        axis("Share lasting longer", **_SHARES),
        320,
    )
    expected = fitted.cdf(times)
    edge = float(max(expected.max(), seen.max()))
    probability = base.figure(
        [
            base.points(name, expected, seen, base.BLUE, size=6)
            | {"marker": {"color": base.BLUE, "size": 5}},
            line("A perfect fit", [0, edge], [0, edge], base.ORANGE, line={"dash": "dash"}),
        ],
        axis("Share ended, by the fit", tickformat=".0%"),
        axis("Share ended, in the data", tickformat=".0%"),
        320,
    )
    return [
        Chart("Data against the fit", survival, {title: times, name: after, family: 1 - expected}),
        Chart(
            "Probability plot",
            probability,
            {"Share by the fit": expected, "Share in the data": seen},
        ),
    ]


def arrivals_chart(arrivals: Arrivals, units: Units) -> Chart:
    places, rates = arrivals.profile
    x_title = "Hour of the day" if arrivals.is_hourly else units.title("Time into the log", TIME)
    y_title = units.title("Arrival rate", RATE)
    traces = [
        bars("Observed", places, rates, base.BLUE, hovertemplate=base.HOVER),
        line(
            "Fitted rate",
            places,
            np.full(len(places), arrivals.rate),
            base.ORANGE,
            line={"dash": "dash"},
        ),
    ]
    drawn = base.figure(
        traces, axis(x_title, places if arrivals.is_hourly else None), axis(y_title), 300
    )
    return Chart("Is the arrival rate steady?", drawn, {x_title: places, y_title: rates})


def uncertainty_charts(scenario: Scenario, spread: Uncertainty) -> list[Chart]:
    likeliest = sorted(
        spread.policy_shares[:20],
        key=lambda item: [np.inf if isinstance(x, str) else x for x in item[0].values()],
    )
    names = [model_of(scenario).describe(policy) for policy, _ in likeliest]
    shares = [share for _, share in likeliest]
    hover = {"hovertemplate": "%{x}: %{y:.1%}<extra></extra>"}
    y = axis("Share of resamples", tickformat=".0%")
    policies = base.figure(
        [bars("Optimal", [base.chart_text(name) for name in names], shares, base.BLUE, **hover)],
        axis("Policy", type="category"),
        y,
        320,
    )
    shown = scale_of(scenario, "cost").shown(spread.costs)
    cut = base.robust_top(shown)
    counts, edges = np.histogram(shown, 25, (shown.min(), cut) if cut else None)
    middles, title = (edges[1:] + edges[:-1]) / 2, base.shown_title(scenario, "cost")
    costs = base.figure(
        [bars("Cost", middles, counts / len(spread.costs), base.BLUE, **hover)],
        axis(title),
        y,
        320,
        bargap=0.05,
    )
    return [
        Chart("How often each policy is optimal", policies, {"Policy": names, "Share": shares}),
        Chart("Optimal cost across resamples", costs, {title: shown}),
    ]
