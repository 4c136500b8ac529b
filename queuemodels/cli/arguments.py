"""The commands and their flags."""

import argparse
from collections.abc import Callable
from typing import Any

from queuemodels import __version__
from queuemodels.cli import catalogue, commands, fit
from queuemodels.cli.serving import Parser, server_flags
from queuemodels.models import MODELS

_SUBJECTS = {"file": "a path, or - for standard input", "model": ", ".join(MODELS)}


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="queuemodels",
        description=(
            "Least-cost policies for queues and machines. With no command, start the dashboard."
        ),
        allow_abbrev=False,
        parents=[server_flags()],
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(
        name: str, run: Callable[[Any], int | None], help: str, on: str = "file", json: bool = True
    ) -> Any:
        made = subparsers.add_parser(name, help=help, description=help, allow_abbrev=False)
        if on:
            made.add_argument(on, metavar=on.upper(), help=_SUBJECTS[on])
        if json:
            made.add_argument("--json", action="store_true", help="print strict JSON")
        made.set_defaults(run=run)
        return made.add_argument

    command("models", catalogue.run_models, "list the models and their presets", on="")
    command("describe", catalogue.run_describe, "list a model's keys and units", on="model")
    flag = command(
        "example", catalogue.run_example, "print a scenario to start from", "model", False
    )
    flag("preset", metavar="PRESET", nargs="?", help="default: the page's first")

    flag = command(
        "solve", commands.run_solve, "find the cheapest policy of a scenario, or of a list"
    )
    flag("--full", action="store_true", help="print every measure, with its key and seven digits")

    flag = command("sweep", commands.run_sweep, "solve a scenario over a grid of inputs")
    flag(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=VALUES",
        help="LOW:HIGH:COUNT, or a list such as 1,2,5",
    )
    flag("--measure", action="append", default=[], metavar="NAME", help="add a measure to each row")

    flag = command("simulate", commands.run_simulate, "check a scenario's policy by simulation")
    flag("--seed", type=int, default=0, help="default: %(default)s")
    flag("--precision", type=float, default=0.01, help="relative half-width; default: %(default)s")
    flag("--max-seconds", type=float, default=30, help="time cap; default: %(default)s")

    fit.add_flags(command("fit", fit.run_fit, fit.HELP))

    flag = command("report", commands.run_report, "write a scenario's report as HTML", json=False)
    flag("--output", "-o", metavar="PATH", help="default: FILE with .html; - for standard output")
    return parser
