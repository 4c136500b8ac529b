"""What each command does and prints."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

import queuemodels as qm
from queuemodels.analysis.axes import axis
from queuemodels.cli.printing import print_json, print_table, say
from queuemodels.errors import InputError, quoted
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.scenario.files import read_entries
from queuemodels.solving import solution_rows
from queuemodels.support.export import to_csv
from queuemodels.support.fields import Array
from queuemodels.support.text import plain


def run_solve(arguments: Namespace) -> int:
    entries, is_list = read_entries(arguments.file)
    answers, errors = [], []
    for number, entry in enumerate(entries, 1):
        heading = [f"Scenario {number}"] * is_list
        try:
            solution = qm.solve(qm.Scenario.from_dict(entry))
        except InputError as error:
            if not is_list:
                raise
            answers.append({"error": str(error)})
            errors.append(f"scenario {number}: {error}")
            if not arguments.json:
                say(*heading, f"Error: {error}", "")
            continue
        answers.append(solution.to_dict())
        if not arguments.json:
            say(*filter(None, [*heading, solution.scenario.name]), solution, *solution.notes, "")
            gap = solution.optimality_gap
            proof = [] if gap is None else [("optimality_gap", "Proven gap", gap, "relative")]
            print_table([*(row[1:] for row in solution_rows(solution)), *proof])
            say("")
    if arguments.json:
        print_json(answers if is_list else answers[0])
    if errors:
        raise InputError(errors[0] + f" ({len(errors) - 1} more failed.)" * (len(errors) > 1))
    return 0


def _read_axis(scenario: qm.Scenario, text: str) -> tuple[str, Array]:
    key, _, numbers = text.partition("=")
    try:
        low, high, count = numbers.split(":")
        ends, points = (float(low), float(high)), int(count)
    except ValueError:
        raise InputError(
            f"--vary {quoted(text)} must be KEY=LOW:HIGH:COUNT, such as costs.holding=1:10:19."
        ) from None
    return key, axis(find_parameter(scenario, key), *ends, points)


def run_sweep(arguments: Namespace) -> None:
    scenario = qm.load(arguments.file)
    vary = dict(_read_axis(scenario, text) for text in arguments.vary)
    if len(vary) < len(arguments.vary):
        raise InputError("--vary names the same key twice. Give each key once.")
    grid = qm.sweep(scenario, vary, arguments.measure)
    if arguments.json:
        print_json(grid.to_rows())
    else:
        sys.stdout.write(to_csv(grid.to_frame().replace(np.inf, "never")))


def run_simulate(arguments: Namespace) -> None:
    scenario = qm.load(arguments.file)
    run = qm.simulate(scenario, arguments.seed, arguments.precision, arguments.max_seconds)
    if arguments.json:
        print_json(run.to_dict())
        return
    exact, model = qm.solve(scenario), model_of(scenario)
    values = {"cost": exact.cost, **exact.measures}
    say(exact, f"Simulated {run.customers:,} completions in {run.seconds:.2f} s.", *run.notes, "")
    estimates = {"cost": run.cost, **run.measures}.items()
    rows = [(model.measure(k).label, values[k], e.mean, e.low, e.high) for k, e in estimates]
    print_table([("", "exact", "simulated", "95% from", "to"), *rows])
    say(
        "", "Wait: " + ", ".join(f"{p.upper()} {plain(x)}" for p, x in run.wait_percentiles.items())
    )


def run_report(arguments: Namespace) -> None:
    page = qm.report(qm.solve(qm.load(arguments.file))).encode()
    if arguments.output == "-":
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
