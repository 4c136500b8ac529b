"""The commands and their flags."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from queuemodels.cli import commands
from queuemodels.cli.serving import serve
from queuemodels.errors import InputError
from queuemodels.fitting.options import CHOICES

_FIT_FLAGS = {
    "time": ("COLUMN", "durations, or ages at failure or when last seen"),
    "event": ("COLUMN", "whether each ended in a failure"),
    "entry": ("COLUMN", "age when observation began"),
    "arrival": ("COLUMN", "arrival times"),
    "start": ("COLUMN", "start times, in place of --time"),
    "end": ("COLUMN", "end times, in place of --time"),
    "date": ("COLUMN", "dates, where they are apart from the times"),
    "since": ("TIME", "keep rows from this time on"),
    "until": ("TIME", "keep rows before this time"),
    "hours": ("FROM-TO", "keep rows in these hours of the day, such as 9-17"),
    "unit": (None, "time unit of the results"),
    "number-unit": (None, "time unit of plain numbers, if not --unit"),
    "decimal": ("MARK", "decimal mark, . or ,"),
    "date-order": (None, "order of day, month and year"),
    "clock": (None, "meaning of a duration such as 2:30"),
    "serial-dates": (None, "whether times such as 45719.5 are a spreadsheet's dates"),
    "time-zone": ("NAME", "zone of times without an offset, such as Europe/Berlin"),
    "failed-value": ("VALUE", "the value in --event that marks a failure"),
    "sheet": ("NAME", "sheet of a workbook"),
    "encoding": ("NAME", "text encoding, such as cp1250"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="queuemodels",
        description=(
            "Least-cost policies for queues and machines. With no command, start the dashboard."
        ),
        allow_abbrev=False,
    )
    parser.add_argument("--port", type=int, default=8501, help="default: %(default)s")
    parser.add_argument("--address", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--headless", action="store_true", help="do not open a browser")
    parser.set_defaults(run=serve)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, run: Callable[[Any], int | None], help: str, json: bool = True) -> Any:
        made = subparsers.add_parser(name, help=help, description=help, allow_abbrev=False)
        made.add_argument("file", metavar="FILE")
        if json:
            made.add_argument("--json", action="store_true", help="print strict JSON")
        made.set_defaults(run=run)
        return made.add_argument

    command("solve", commands.run_solve, "find the cheapest policy of a scenario, or of a list")

    flag = command("sweep", commands.run_sweep, "solve a scenario over a grid of inputs")
    flag("--vary", action="append", required=True, metavar="KEY=LOW:HIGH:COUNT")
    flag("--measure", action="append", default=[], metavar="NAME", help="add a measure to each row")

    flag = command("simulate", commands.run_simulate, "check a scenario's policy by simulation")
    flag("--seed", type=int, default=0, help="default: %(default)s")
    flag("--precision", type=float, default=0.01, help="relative half-width; default: %(default)s")
    flag("--max-seconds", type=float, default=30, help="time cap; default: %(default)s")

    flag = command("fit", commands.run_fit, "fit distributions and arrivals to a CSV, TSV or xlsx")
    for name, (metavar, help) in _FIT_FLAGS.items():
        flag(f"--{name}", metavar=metavar, choices=CHOICES.get(name.replace("-", "_")), help=help)
    flag("--where", action="append", default=[], metavar="COLUMN=VALUE", help="keep matching rows")
    flag(
        "--skip-gaps", action="store_true", help="leave nights and other long gaps out of the rate"
    )
    flag("--header-row", type=int, metavar="ROW", help="row of the column names; 0 for none")

    flag = command("report", commands.run_report, "write a scenario's report as HTML", json=False)
    flag("--output", "-o", metavar="PATH", help="default: FILE with .html; - for standard output")
    return parser
