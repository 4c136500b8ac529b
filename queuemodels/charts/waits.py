"""The distribution of the wait."""

import numpy as np

from queuemodels.analysis.waits import exact_curve, percentile_rows, promises, simulated_curve
from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec, axis, line
from queuemodels.scenario.scales import wait_scale
from queuemodels.simulation.framework.results import Simulation
from queuemodels.solving import Solution

_HOVER = "%{y:.1%} wait at most %{x:,.4~g}<extra>%{fullData.name}</extra>"


def wait_chart(solution: Solution, run: Simulation | None = None) -> Chart | None:
    """The exact distribution, with the simulated one beside it; None where there is neither."""
    exact, simulated = exact_curve(solution), simulated_curve(run)
    drawn_first = exact or simulated
    if drawn_first is None:
        return None
    scale = wait_scale(solution.scenario, solution.measures)
    title = scale.title("Wait before service starts")
    traces: list[Spec] = []
    table = {title: scale.factor * drawn_first[0]}
    if exact:
        traces.append(line("Exact", *exact, base.BLUE))
        table["Exact share at most this"] = exact[1]
    if simulated:
        style = {"dash": "dot" if exact else "solid"}
        traces.append(line("Simulated", *simulated, base.ORANGE, line=style))
        passed = np.searchsorted(simulated[0], drawn_first[0], side="right")
        table["Simulated share at most this"] = np.append(0, simulated[1])[passed]
    traces += [
        _percentile_marks(solution, run, drawn_first[1][0]),
        *_limit_marks(solution, drawn_first[0][-1]),
    ]
    y = axis("Share that waits at most this", tickformat=".0%", range=[0, 1.04])
    traces = [
        trace | {"x": np.multiply(trace["x"], scale.factor), "hovertemplate": _HOVER}
        for trace in traces
    ]
    drawn = base.figure(traces, axis(title, rangemode="tozero"), y, 320, showlegend=True)
    return Chart("Distribution of the wait", drawn, table)


def _percentile_marks(solution: Solution, run: Simulation | None, first_share: float) -> Spec:
    rows = percentile_rows(solution, run)
    times = [row.simulated if row.exact is None else row.exact for row in rows]
    shares, names = [row.share for row in rows], [row.name for row in rows]
    # The curve starts at the share served at once, and all percentiles below that are its start.
    if at_once := times.count(0):
        times, shares = (
            times[at_once - 1 :],
            [max(first_share, shares[at_once - 1]), *shares[at_once:]],
        )
        names = [", ".join(names[:at_once]), *names[at_once:]]
    marks = base.points("Percentile", times, shares, base.BLUE)
    labels = {"text": names, "textposition": "bottom right"}
    return marks | labels | {"mode": "markers+text", "showlegend": False, "cliponaxis": False}


def _limit_marks(solution: Solution, longest: float) -> list[Spec]:
    """Limits far beyond the curve are left out: they would squeeze it flat."""
    near = [(time, percent / 100) for percent, _, time in promises(solution) if time <= 2 * longest]
    if not near:
        return []
    times, shares = map(list, zip(*near, strict=True))
    return [base.points("Limit", times, shares, base.RED, "diamond", 10)]
