"""The results that users get: those of the layers below, with a plot and a notebook's table."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, astuple
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import numpy as np

from queuemodels.analysis import sweep_results
from queuemodels.charts import fitting as charts
from queuemodels.charts.results import simulation_chart, solution_chart, sweep_chart
from queuemodels.errors import InputError
from queuemodels.fitting import results as fit_results
from queuemodels.fitting import uncertainty
from queuemodels.quantities.rounding import percent
from queuemodels.quantities.units import Units
from queuemodels.scenario.core import model_of
from queuemodels.simulation.framework import results as run_results
from queuemodels.solving import solution
from queuemodels.solving.day.tables import plan_columns
from queuemodels.solving.readings import in_steady_units, main_figures
from queuemodels.support.notebook import Displayed, Summary, plotly_figure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def returning(
    kind: type[_Result], function: Callable[_Arguments, object]
) -> Callable[_Arguments, _Result]:
    """The same function, with its result as the public ``kind``."""

    @wraps(function)
    def public(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        return _as_public(kind, function(*arguments, **keywords))

    public.__module__ = "queuemodels"  # where pickle will find it under its name
    return public


def _as_public(kind: type[_Result], result: object) -> _Result:
    """A fit holds others, such as that of patience, which are made public too."""
    made = object.__new__(kind)
    for name, value in vars(result).items():
        vars(made)[name] = _as_public(kind, value) if type(value) is type(result) else value
    return made


class Solution(Displayed, solution.Solution):
    """The cheapest policy of a scenario, with its cost and performance measures.

    Attributes
    ----------
    scenario
        What was solved.
    policy
        The value of each decision.
    cost, cost_parts
        The long-run cost, and the part of it that each price makes up.
    measures
        Performance under the policy. ``measure`` computes others, such as ``"wait_p95"``.
    notes
        What to know before acting on the answer.
    optimality_gap
        Where it is proven, the share by which another policy could at most be cheaper.
    alternatives
        What an operator might do instead, each with its ``label``, ``policy`` and ``cost``.
    day
        If the scenario has a day, each period's ``arrival_rate``, ``policy``, ``cost`` and
        ``measures``. The attributes above are still those of ``system.arrival_rate``.
    day_plan
        The day as a whole: its ``servers``, ``cost``, ``server_time``, ``overtime``, the periods
        ``missed``, and any ``shifts``, each with its ``start``, ``length`` and ``count``.

    Examples
    --------
    >>> best = qm.solve(qm.preset("startup"))
    >>> best
    Solution(model='startup', policy={'N': 9}, cost=102.894)
    >>> figure = best.plot()
    """

    def plot(self, decision: str | None = None) -> "Figure":
        """A Plotly figure: the day's plan if there is one, or the cost curve along a decision."""
        return plotly_figure(solution_chart(in_steady_units(self), decision).figure)

    def _essentials(self) -> Mapping[str, object]:
        return {"model": self.scenario.model, "policy": self.policy, "cost": self.cost}

    def _summary(self) -> Summary:
        if self.day_plan:
            plan = plan_columns(self.scenario, self.day_plan)
            return Summary(str(self), list(plan), zip(*plan.values(), strict=True), self.notes)
        return Summary(str(self), ["Quantity", "Value"], main_figures(self), self.notes)


class Sweep(Displayed, sweep_results.Sweep):
    """Arrays with one axis for each varied key. NaN marks a point with no answer, ∞ "never".

    Attributes
    ----------
    scenario
        What was swept.
    axes
        The values of each varied key.
    cost, policy, measures
        The least cost at each point, and by name its decisions and the measures asked for.

    Examples
    --------
    >>> grid = qm.sweep(qm.preset("startup"), {"costs.holding": [1, 5, 25]})
    >>> grid["policy.N"].tolist()
    [20.0, 9.0, 4.0]
    >>> figure = grid.plot("policy.N")
    """

    def plot(self, quantity: str = "cost", in_3d: bool = False) -> "Figure":
        """A curve, a few curves or a surface of the cost, a measure or ``"policy.N"``."""
        return plotly_figure(sweep_chart(self, quantity, in_3d).figure)

    def _essentials(self) -> Mapping[str, object]:
        points = {key: len(values) for key, values in self.axes.items()}
        return {"model": self.scenario.model, "points": points, "measures": list(self.measures)}

    def _summary(self) -> Summary:
        free = [key for key in self.policy if f"policy.{key}" not in self.axes]
        header = [*self.axes, "cost", *(f"policy.{key}" for key in free), *self.measures]

        def cells(row: Mapping[str, Any]) -> list[object]:
            policy = {f"policy.{key}": x for key, x in (row["policy"] or {}).items()}
            return [(policy | dict(row)).get(name) for name in header]

        headline = f"{' × '.join(f'{size:,}' for size in self.cost.shape)} points"
        if missing := int(np.isnan(self.cost).sum()):
            headline += f", {missing:,} with no answer"
        return Summary(headline, header, map(cells, self._rows()))


class Simulation(Displayed, run_results.Simulation):
    """What a run saw.

    Attributes
    ----------
    policy
        The policy that was run.
    cost, measures
        Each an ``Estimate``.
    customers
        The services or replacements completed.
    seconds
        How long the run took, without compiling.
    wait_percentiles
        The waits ``"p50"`` to ``"p99"``, where anything waits.
    wait_distribution
        Pairs of a wait and the share who waited at most that.
    time_cap_hit
        Whether the run ended before it reached the precision.
    intervals_in_doubt
        Whether it ended too soon for the intervals to be trusted.
    notes
        Why, if so, and how the day's plan fared.
    day
        If the scenario has a day, each period's ``measures`` over many whole days, and the limits
        that it ``misses``.

    Examples
    --------
    >>> run = qm.simulate(qm.preset("startup"))
    >>> round(run.cost.mean, -1), run.time_cap_hit
    (100.0, False)
    >>> figure = run.plot("cost")
    """

    def plot(self, view: str | None = None) -> "Figure":
        """A Plotly figure: the ``"day"``, the ``"wait"``, the ``"cost"`` or a ``"path"``."""
        if self._solution is None:
            raise InputError("Only a simulation that simulate returned can be drawn.")
        return plotly_figure(simulation_chart(self, self._solution, view).figure)

    def _essentials(self) -> Mapping[str, object]:
        return {"policy": self.policy, "cost": asdict(self.cost), "customers": self.customers}

    def _summary(self) -> Summary:
        exact, rows = self._solution, []
        for key, estimate in {"cost": self.cost, **self.measures}.items():
            rows.append((key, exact.measure(key) if exact else None, *astuple(estimate)))
        headline = f"Simulated {self.customers:,} completions in {self.seconds:.2f} s"
        return Summary(headline, ["", "Exact", "Simulated", "95% from", "to"], rows, self.notes)


class FitResult(Displayed, fit_results.FitResult):
    """The distributions that fit a file's durations, best first, and its arrivals.

    Attributes
    ----------
    rows_used : int
        The rows, or cases, that gave a duration or else an arrival.
    fits : tuple
        For each family its ``distribution``, ``aic``, ``log_likelihood``, ``parameters``, ``b10``
        life and 95% ``intervals``.
    arrivals : object or None
        Their ``rate``, ``batch_rate`` and ``batch``, and a ``day`` of rates if they vary by the
        hour or the weekday.
    unit : str or None
        The time unit of all these, if it is known.
    warnings : tuple of str
        About how the file was read, and about the models' assumptions.
    left_out : tuple
        Each ``reason`` for not using rows, with those ``rows``.
    sample : tuple of arrays or None
        The durations as they were read.
    reading : str
        What the records were understood to be.
    patience : FitResult or None
        How long callers will wait, if the file has waits and outcomes.
    guessed : mapping
        The keywords that the guess amounts to, if columns were guessed.
    history : object or None
        If the rows are assets' histories: how many ``assets``, and ``after_failure``.
    repairs : FitResult or None
        How long repairs take, if a log of failures says.

    Examples
    --------
    >>> lives = qm.fit({"hours": [310, 480, 900], "status": ["F", "F", "S"], "count": [4, 6, 90]})
    >>> lives.reading
    '100 units: 10 failed, 90 still running.'
    >>> lives.distribution("exponential").mean
    8512.0
    """

    def plot(self, family: str | None = None) -> "Figure":
        """The data against the best fit or a family's, or without durations the arrival rate."""
        units = Units(self.unit or "")
        if self.sample:
            chart = charts.fit_charts(self.sample, self.distribution(family), units)[0]
        elif self.arrivals:
            chart = charts.arrivals_chart(self.arrivals, units)
        else:
            assert isinstance(self.patience, FitResult)
            return self.patience.plot(family)
        return plotly_figure(chart.figure)

    def _essentials(self) -> Mapping[str, object]:
        known = {
            "best": self.fits and self.fits[0].distribution.family,
            "mean": self.fits and self.fits[0].distribution.mean,
            "arrival_rate": self.arrivals and self.arrivals.rate,
            "unit": self.unit,
            "notes": len(self.notes),
        }
        return {"reading": self.reading} | {name: value for name, value in known.items() if value}

    def _summary(self) -> Summary:
        guess = ", ".join(f"{option}={value!r}" for option, value in self.guessed.items())
        notes = [f"Guessed: {guess}."] if guess else []
        if self.arrivals:
            notes.append(fit_results.rate_sentence(self.arrivals, self.unit))
        header, *rows = fit_results.family_table(self, with_b10=not self.arrivals)
        return Summary(self.reading, header if rows else [], rows, [*notes, *self.notes])


class Uncertainty(Displayed, uncertainty.Uncertainty):
    """How far the answer could be from the truth, for want of more data.

    Attributes
    ----------
    policy_shares : tuple
        Each policy, with the share of all resamples in which it is optimal, likeliest first.
    costs : array
        The optimal cost of each resample that has one.
    cost_interval : pair or None
        The middle 95% of those costs.
    overload_chance : float
        That the policy for the data as they stand has no steady state.
    least_regret_policy : mapping or None
        The policy that does best across the resamples.
    expected_regret : float or None
        Its mean extra cost over each resample's own optimum.
    notes : tuple of str
        About resamples with no answer, and what the resampling leaves out.
    scenario : Scenario
        The scenario with the fitted inputs.

    Examples
    --------
    >>> service = qm.fit(np.random.default_rng(1).exponential(1, 200))
    >>> spread = qm.bootstrap(qm.preset("startup"), {"service": service}, replicates=20)
    >>> spread.overload_chance
    0.0
    >>> list(spread.to_frame().columns)
    ['N', 'share']
    """

    def plot(self) -> "Figure":
        """How often each policy is optimal, as bars."""
        if not (self.policy_shares and self.scenario):
            raise InputError("No resample has an answer, so there is nothing to draw. See notes.")
        return plotly_figure(charts.uncertainty_charts(self.scenario, self)[0].figure)

    def _essentials(self) -> Mapping[str, object]:
        low, high = self.cost_interval or (None, None)
        return {
            "least_regret_policy": self.least_regret_policy,
            "cost": {"low": low, "high": high},
            "overload_chance": self.overload_chance,
        }

    def _summary(self) -> Summary:
        describe = model_of(self.scenario).describe if self.scenario else str
        rows = [(describe(policy), percent(share)) for policy, share in self.policy_shares]
        headline, *rest = uncertainty.sentences(self)
        return Summary(headline, ["Policy", "Optimal in"], rows, rest)
