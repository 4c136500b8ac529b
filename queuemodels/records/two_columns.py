"""A sample from a table with its failures in one column and its survivors in another."""

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells
from queuemodels.records.columns import Records
from queuemodels.records.sample import Sample
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array


def read_two_columns(records: Records, time: str, running: str) -> Sample:
    """The two are counts at each ``time`` if there is a count, and otherwise ages."""
    if records.selection.count:
        ages = [records.durations(time)] * 2
        records.drop_impossible(ages[0], "an age", time)
        units = [records.whole_counts(), records.whole_counts("running")]
    else:
        ages = [records.durations(name) for name in (time, running)]
        units = _units_beside_ages(records, (time, running), ages)
        for name, age, has_one in zip((time, running), ages, units, strict=True):
            records.drop_impossible(np.where(has_one, age, 1), "an age", name)
    records.drop(units[0] + units[1] == 0, "it has no units")
    age, weight = np.concatenate(ages), np.concatenate(units)
    failed = np.repeat([True, False], len(records.kept))
    sample = Sample(age, failed, np.zeros(len(age)), weight, age)
    return sample.take(np.tile(records.kept, 2) & (weight > 0))


def _units_beside_ages(records: Records, names: tuple[str, str], ages: list[Array]) -> list[Array]:
    """A row with two ages is two units of lists side by side, or else one unit that failed."""
    failures, survivors = (~cells.is_blank(records.column(name)) for name in names)
    both = np.isfinite(ages[0] + ages[1]) & records.kept
    if not both.any():
        return [1.0 * failures, 1.0 * survivors]
    overlap = f"{' and '.join(map(quoted, names))} both have an age in {counted(both.sum(), 'row')}"
    # A unit's present age is not below its age at failure, and failures lie scattered among units.
    may_be_units = np.mean(ages[1][both] >= ages[0][both]) > 0.9
    gaps = np.sum(~failures[: np.flatnonzero(failures)[-1]])
    are_units = may_be_units and gaps > 2 + 0.05 * failures.sum()
    is_full = survivors[records.kept].all() and len(records.table.cells.columns) > 2
    if may_be_units and is_full and not are_units:
        raise InputError(
            f"{overlap}, which could be one unit or two. If one, empty {quoted(names[1])} for the "
            "units that failed. If two, remove the other columns."
        )
    taken = "one unit, which failed" if are_units else "two units, from lists side by side"
    records.notes.append(f"{overlap}, each taken as {taken}.")
    return [1.0 * failures, 1.0 * (survivors & ~failures if are_units else survivors)]
