"""What other policies, and other scenarios, would cost."""

from collections.abc import Iterable, Mapping

from queuemodels.analysis import comparison, curves
from queuemodels.analysis.trade_off import tightening_steps
from queuemodels.api.study import Study, by_column
from queuemodels.charts import results
from queuemodels.charts.curves import cost_chart, trade_off_chart
from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.solving import Solution, as_solution, numeric_policy
from queuemodels.support.arguments import check_progress, check_type
from queuemodels.support.progress import Progress, silent


def cost_curve(scenario: Scenario | Solution, decision: str | None = None) -> Study:
    """The cost and its parts as one decision moves, and the others stay as in the answer.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    decision
        A key of the policy, such as ``"N"``. The default is the first.

    Examples
    --------
    >>> curve = qm.cost_curve(qm.preset("startup"), "N").to_frame()
    >>> curve.loc[curve["near_optimal"], "N"].tolist()
    [8, 9, 10, 11]
    """
    solution = as_solution(scenario, "scenario")
    curve = curves.curve_along(solution, results.decision_named(solution, decision))
    columns = {curve.decision: curve.values, "cost": curve.cost}
    columns |= {f"{key}_cost": part for key, part in curve.parts.items()}
    columns |= {"meets_limits": curve.feasible, "near_optimal": curve.near_optimal}
    chart = cost_chart(curve)
    return Study(
        chart.title,
        {name: values.tolist() for name, values in columns.items()},
        chart,
        (str(solution),),
    )


def trade_off(
    scenario: Scenario | Solution,
    measure: str | None = None,
    higher_is_better: bool | None = None,
    progress: Progress = silent,
) -> Study:
    """The cheapest policies as a limit on one measure tightens. Other limits stay.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    measure
        The measure to improve. The default is the first with a limit, or else the model's main one.
    higher_is_better
        Which way is better, if not the usual one for that measure.
    progress
        Called with the share done. It may raise, to stop the work.

    Examples
    --------
    >>> steps = qm.trade_off(qm.preset("startup"), "mean_wait").to_frame()
    >>> steps["N"].tolist()[:3], steps["cost"].round().tolist()[:3]
    ([9, 8, 7], [103.0, 103.0, 104.0])
    """
    solution = as_solution(scenario, "scenario")
    check_type(higher_is_better, bool | None, "higher_is_better", "True or False")
    check_progress(progress)
    model = model_of(solution.scenario)
    usual = next(iter(solution.scenario.limits), model.headline[0])
    chosen = model.measure(usual if measure is None else measure, "measure")
    if chosen.key == "cost":
        raise InputError("measure is what the cost is traded against, so cannot be the cost.")
    is_raised = chosen.higher_is_better if higher_is_better is None else higher_is_better
    steps = tightening_steps(solution, chosen.key, not is_raised, progress)
    rows = [
        {chosen.key: step.measure(chosen.key), "cost": step.cost, **numeric_policy(step)}
        for step in steps
    ]
    chart = trade_off_chart(steps, chosen.key, solution)
    return Study(chart.title, by_column(rows), chart)


def compare(
    scenarios: Iterable[Scenario | Solution] | Mapping[str, Scenario | Solution],
) -> Study:
    """Several scenarios side by side: the inputs that differ, the policies, costs and measures.

    The chart has their cost curves, or the parts of their costs if they decide different things.

    Parameters
    ----------
    scenarios
        Scenarios or solutions, in a list or by name.

    Examples
    --------
    >>> oven = qm.preset("startup")
    >>> both = qm.compare({"now": oven, "busier": oven.replace({"system.arrival_rate": 0.5})})
    >>> both.to_frame().set_index("quantity").loc["Switch-on threshold N (jobs)", "busier"]
    10
    """
    solutions = _by_name(scenarios)
    listed = list(solutions.values())
    groups = {
        "input": comparison.differing_inputs([solution.scenario for solution in listed]),
        **{group: comparison.results(listed, group) for group in ("policy", "cost", "measure")},
    }
    rows = []
    for group, table in groups.items():
        for label, values in table.items():
            cells = [None if value == comparison.ABSENT else value for value in values]
            rows.append(
                {"group": group, "quantity": label} | dict(zip(solutions, cells, strict=True))
            )
    chart = results.comparison_chart(solutions)
    return Study("Scenarios side by side", by_column(rows), chart)


def _by_name(
    scenarios: Iterable[Scenario | Solution] | Mapping[str, Scenario | Solution],
) -> dict[str, Solution]:
    check_type(scenarios, Iterable, "scenarios", "a list or a dictionary of scenarios")
    given = list(scenarios.values() if isinstance(scenarios, Mapping) else scenarios)
    if not 1 <= len(given) <= comparison.MAX_PINS:
        raise InputError(f"scenarios must have 1 to {comparison.MAX_PINS}, not {len(given)}.")
    solutions = [as_solution(one, "each of scenarios") for one in given]
    names = [solution.scenario.name for solution in solutions]
    if isinstance(scenarios, Mapping):
        names = list(map(str, scenarios))
    distinct = comparison.distinct(names, taken=("group", "quantity"))
    return dict(zip(distinct, solutions, strict=True))
