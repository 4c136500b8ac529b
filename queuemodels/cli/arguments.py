"""The commands and their flags."""

import argparse
from collections.abc import Callable
from typing import Any

from queuemodels import __version__
from queuemodels.cli import commands, fit
from queuemodels.cli.serving import Parser, server_flags
from queuemodels.models import MODELS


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

    def command(name: str, run: Callable[[Any], int | None], help: str, json: bool = True) -> Any:
        made = subparsers.add_parser(name, help=help, description=help, allow_abbrev=False)
        made.add_argument("file", metavar="FILE", help="a path, or - for standard input")
        if json:
            made.add_argument("--json", action="store_true", help="print strict JSON")
        made.set_defaults(run=run)
        return made.add_argument

    help = "print a scenario to start from"
    example = subparsers.add_parser("example", help=help, description=help)
    example.add_argument("model", metavar="MODEL", help=", ".join(MODELS))
    example.add_argument("preset", metavar="PRESET", nargs="?", help="default: the page's first")
    example.set_defaults(run=commands.run_example)

    command("solve", commands.run_solve, "find the cheapest policy of a scenario, or of a list")

    flag = command("sweep", commands.run_sweep, "solve a scenario over a grid of inputs")
    flag("--vary", action="append", required=True, metavar="KEY=LOW:HIGH:COUNT")
    flag("--measure", action="append", default=[], metavar="NAME", help="add a measure to each row")

    flag = command("simulate", commands.run_simulate, "check a scenario's policy by simulation")
    flag("--seed", type=int, default=0, help="default: %(default)s")
    flag("--precision", type=float, default=0.01, help="relative half-width; default: %(default)s")
    flag("--max-seconds", type=float, default=30, help="time cap; default: %(default)s")

    fit.add_flags(command("fit", fit.run_fit, fit.HELP))

    flag = command("report", commands.run_report, "write a scenario's report as HTML", json=False)
    flag("--output", "-o", metavar="PATH", help="default: FILE with .html; - for standard output")
    return parser
