"""The ``fit`` command."""

from argparse import Namespace
from collections.abc import Callable

import queuemodels as qm
from queuemodels.cli.printing import print_json, print_table, say
from queuemodels.errors import InputError, quoted
from queuemodels.support.text import plain
from queuemodels.tables.options import CHOICES

HELP = "fit distributions and arrivals to a CSV, TSV or xlsx"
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


def add_flags(flag: Callable[..., object]) -> None:
    for name, (metavar, help) in _FIT_FLAGS.items():
        flag(f"--{name}", metavar=metavar, choices=CHOICES.get(name.replace("-", "_")), help=help)
    flag("--where", action="append", default=[], metavar="COLUMN=VALUE", help="keep matching rows")
    flag(
        "--skip-gaps", action="store_true", help="leave nights and other long gaps out of the rate"
    )
    flag("--header-row", type=int, metavar="ROW", help="row of the column names; 0 for none")


def run_fit(arguments: Namespace) -> None:
    options = dict(vars(arguments))
    for name in ("file", "json", "run", "port", "address", "headless"):
        del options[name]
    if not all("=" in text for text in arguments.where):
        raise InputError("--where must be COLUMN=VALUE, such as outcome=AGENT.")
    options["where"] = dict(text.split("=", 1) for text in arguments.where)
    options["window"] = options.pop("since"), options.pop("until")
    if arguments.hours:
        try:
            first, last = map(float, arguments.hours.split("-"))
        except ValueError:
            raise InputError(f"--hours must be like 9-17, not {quoted(arguments.hours)}.") from None
        options["hours"] = first, last
    result = qm.fit(arguments.file, **options)
    if arguments.json:
        print_json(result.to_dict())
        return
    say(f"{result.rows_used:,} rows used.", *result.notes, "")
    if seen := result.arrivals:
        per = f"per {result.unit or 'time unit'}"
        say(f"Arrivals: {plain(seen.rate, 7)} {per}, {plain(seen.batch.mean)} at a time.", "")
    if result.fits:
        summary = result.to_frame().itertuples(index=False)
        details = (
            ", ".join(f"{k} {plain(x, 7)}" for k, x in f.parameters.items()) for f in result.fits
        )
        rows = [(*row, more) for row, more in zip(summary, details, strict=True)]
        print_table([("family", "AIC", "mean", "CV", ""), *rows])
