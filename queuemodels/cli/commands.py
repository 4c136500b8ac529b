"""What each command does and prints."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import queuemodels as qm
from queuemodels.cli.axes import read_axis
from queuemodels.cli.printing import (
    print_columns,
    print_json,
    print_table,
    printable,
    say,
    showing_progress,
)
from queuemodels.errors import InputError, quoted
from queuemodels.reporting.markup import percentile_table
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import read_entries
from queuemodels.scenario.scales import scale_of
from queuemodels.scenario.stored import LABEL_LENGTHS
from queuemodels.simulation.framework.targets import check_columns
from queuemodels.solving import solution_rows
from queuemodels.solving.day.tables import plan_columns, shift_columns
from queuemodels.solving.readings import main_figures
from queuemodels.support.export import to_csv


def _solve(scenario: qm.Scenario) -> qm.Solution:
    with showing_progress("Solving") as progress:
        return qm.solve(scenario, progress)


def _print_solution(solution: qm.Solution, in_full: bool) -> None:
    if solution.scenario.name:
        say(solution.scenario.name)
    say(solution, *solution.notes, "")
    if plan := solution.day_plan:
        for columns in plan_columns, *([shift_columns] if plan.shifts else []):
            print_columns(columns(solution.scenario, plan))
            say("")
        return
    print_table(_every_row(solution) if in_full else main_figures(solution))
    if solution.alternatives:
        say("")
        print_table([("Instead", "Policy", "Cost", ""), *_alternative_rows(solution)])
    say("")


def _every_row(solution: qm.Solution) -> list[tuple[object, ...]]:
    model = model_of(solution.scenario)
    rows: list[tuple[object, ...]] = [
        (key, label, model.decision_text(key, value, 7) if group == "policy" else value, unit)
        for group, key, label, value, unit in solution_rows(solution)
    ]
    if solution.optimality_gap is not None:
        rows.append(("optimality_gap", "Proven gap", solution.optimality_gap, "relative"))
    return rows


def _alternative_rows(solution: qm.Solution) -> Iterator[tuple[object, ...]]:
    model = model_of(solution.scenario)
    for other in solution.alternatives:
        policy = model.describe(other.policy)
        cost = model.say_cost(other.cost) if np.isfinite(other.cost) else "no bound"
        yield other.label, policy, cost, "" if other.meets_limits else "breaks the limits"


def _solve_list(entries: list[Any], as_json: bool, in_full: bool) -> None:
    """A bad entry does not stop the others."""
    answers, errors = [], []
    for number, entry in enumerate(entries, 1):
        try:
            solution = _solve(qm.Scenario.from_dict(entry))
        except InputError as error:
            answers.append({"error": str(error)})
            errors.append(f"scenario {number}: {error}")
            if not as_json:
                say(f"Scenario {number}", f"Error: {error}", "")
            continue
        answers.append(solution.to_dict())
        if not as_json:
            say(f"Scenario {number}")
            _print_solution(solution, in_full)
    if as_json:
        print_json(answers)
    if errors:
        more = f" ({len(errors) - 1} more failed.)" if len(errors) > 1 else ""
        raise InputError(errors[0] + more)


def run_solve(arguments: Namespace) -> None:
    entries, is_list = read_entries(arguments.file)
    if is_list:
        _solve_list(entries, arguments.json, arguments.full)
        return
    solution = _solve(qm.Scenario.from_dict(entries[0]))
    if arguments.json:
        print_json(solution.to_dict())
    else:
        _print_solution(solution, arguments.full)


def run_sweep(arguments: Namespace) -> None:
    scenario = qm.load(arguments.file)
    vary = dict(read_axis(scenario, text) for text in arguments.vary)
    if len(vary) < len(arguments.vary):
        raise InputError("--vary names the same key twice. Give each key once.")
    with showing_progress("Solving") as progress:
        grid = qm.sweep(scenario, vary, arguments.measure, progress)
    if arguments.json:
        print_json(grid.to_rows())
    else:
        sys.stdout.write(to_csv(grid.to_frame().replace(np.inf, "never")))


def _estimate_rows(exact: qm.Solution, run: qm.Simulation) -> Iterator[tuple[object, ...]]:
    for key, estimate in {"cost": run.cost, **run.measures}.items():
        value = exact.measure(key)
        scale = scale_of(exact.scenario, key, value)
        title = scale.title(model_of(exact.scenario).measure(key).label)
        yield title, *map(scale.shown, (value, estimate.mean, estimate.low, estimate.high))


def run_simulate(arguments: Namespace) -> None:
    exact = _solve(qm.load(arguments.file))
    run = qm.simulate(exact, arguments.seed, arguments.precision, arguments.max_seconds)
    if arguments.json:
        print_json(run.to_dict())
        return
    say(exact, f"Simulated {run.customers:,} completions in {run.seconds:.2f} s.", *run.notes, "")
    print_table([("", "exact", "simulated", "95% from", "to"), *_estimate_rows(exact, run)])
    header, waits = percentile_table(exact, run)
    if waits:
        say("")
        print_table([header, *waits])
    if run.day:
        say("")
        print_columns(check_columns(exact, run.day))


def run_report(arguments: Namespace) -> None:
    scenario = qm.load(arguments.file)
    labels = {key: printable(getattr(scenario, key)) for key in LABEL_LENGTHS}
    page = qm.report(_solve(scenario.replace(labels))).encode()
    if arguments.output == "-" or (arguments.file == "-" and not arguments.output):
        sys.stdout.buffer.write(page)
        return
    path = Path(arguments.output or Path(arguments.file).with_suffix(".html"))
    if path.resolve() == Path(arguments.file).resolve():
        raise InputError(
            "The report would overwrite the scenario. Name another file with --output."
        )
    try:
        path.write_bytes(page)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(str(path), 200)}: {error.strerror}.") from None
    say(path)
