"""Reading and fitting 100,000 rows against 1,000,000."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import in_fresh_process, row
from queuemodels.records.samples import sample_file


def _event_log(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    seconds = pd.to_timedelta(np.cumsum(rng.exponential(60, rows)).round(), unit="s")
    return pd.DataFrame(
        {"at": pd.Timestamp("2024-01-01") + seconds, "time": rng.lognormal(3, 1, rows).round(4)}
    )


def _lifetimes(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    life, entry = 80 * rng.weibull(3, rows), rng.random(rows)
    return pd.DataFrame(
        {"time": np.minimum(life + 1, 90), "event": (life < 89) * 1, "entry": entry}
    ).round(5)


def _counts(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    return _lifetimes(rng, rows).assign(count=rng.integers(1, 1000, rows))


def _inspections(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    life, step = 80 * rng.weibull(3, rows), rng.uniform(5, 20, rows)
    lower, last = life // step * step, 90 // step * step
    return pd.DataFrame(
        {"lower": np.minimum(lower, last), "upper": np.where(life < last, lower + step, np.nan)}
    ).round(4)


def _tickets(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    log = _event_log(rng, rows // 4).rename_axis("ticket").reset_index()
    return log.loc[log.index.repeat(4)]


def _intervals(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    starts = pd.date_range("2010-01-04", periods=rows, freq="5min")
    calls = rng.poisson((10 + starts.hour) * np.where(starts.day_of_week < 5, 1, 0.3))
    return pd.DataFrame({"interval": starts, "calls": calls, "aht_s": rng.integers(99, 400, rows)})


def _histories(rng: np.random.Generator, rows: int) -> pd.DataFrame:
    ages = 300 * np.cumsum(rng.exponential(1, (rows // 10, 10)), axis=1) ** 0.4
    last = np.arange(rows) % 10 == 9
    return pd.DataFrame(
        {"machine": np.arange(rows) // 10, "age_days": ages.ravel().round(4), "failed": ~last * 1}
    )


def main() -> None:
    setup = f"qm.fit({sample_file('durations')!r}, 'repair_hours')"
    base = in_fresh_process(setup, "pass")[1]
    kinds = {
        "Event log": (_event_log, "'time', arrival='at'"),
        "Lifetimes": (_lifetimes, "'time', 'event', 'entry'"),
        "Counts, guessed": (_counts, ""),
        "Inspections": (_inspections, "lower='lower', upper='upper'"),
        "Rows per ticket": (_tickets, "'time', arrival='at', case='ticket'"),
        "Intervals to a week, guessed": (_intervals, ""),
        "Assets' histories, guessed": (_histories, "after_failure='old'"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for label, (make, options) in kinds.items():
            path, measured = Path(folder, "rows.csv"), []
            for rows in (100_000, 1_000_000):
                make(np.random.default_rng(0), rows).to_csv(path, index=False)
                measured.append(in_fresh_process(setup, f"qm.fit({str(path)!r}, {options})"))
            (short, small), (long, large) = measured
            row(
                label,
                f"{short:.2f} s, {small - base:.0f} MB",
                f"{long:.2f} s, {large - base:.0f} MB",
                f"{long / short:.1f}× the time, {(large - base) / (small - base):.1f}× the memory",
            )
