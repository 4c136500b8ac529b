"""A sample from a table with its failures in one column and its survivors in another."""

import numpy as np

from queuemodels.errors import quoted
from queuemodels.fitting.records import Records
from queuemodels.fitting.sample import Sample
from queuemodels.support.fields import Array
from queuemodels.tables import cells
from queuemodels.tables.wording import counted


def read_two_columns(records: Records, time: str, running: str) -> Sample:
    """The two are counts at each ``time`` if there is a count, and otherwise ages."""
    if records.selection.count:
        ages = [records.durations(time)] * 2
        records.drop_impossible(ages[0], "an age", time)
        units = [records.whole_counts(), records.whole_counts("running")]
    else:
        ages = [records.durations(name) for name in (time, running)]
        units = _units_beside_ages(records, time, running)
        for name, age, has_one in zip((time, running), ages, units, strict=True):
            records.drop_impossible(np.where(has_one, age, 1), "an age", name)
    records.drop(units[0] + units[1] == 0, "it has no units")
    age, weight = np.concatenate(ages), np.concatenate(units)
    failed = np.repeat([True, False], len(records.kept))
    sample = Sample(age, failed, np.zeros(len(age)), weight, age)
    return sample.take(np.tile(records.kept, 2) & (weight > 0))


def _units_beside_ages(records: Records, time: str, running: str) -> list[Array]:
    """A row with two ages is two units of lists side by side, or else one unit that failed."""
    failures, survivors = (~cells.is_blank(records.table.column(name)) for name in (time, running))
    if both := (failures & survivors & records.kept).sum():
        are_lists = all(
            has_age[records.kept][: has_age[records.kept].sum()].all()
            for has_age in (failures, survivors)
        )
        survivors = survivors if are_lists else survivors & ~failures
        taken = "two units, from lists side by side" if are_lists else "one unit, which failed"
        records.notes.append(
            f"{quoted(time)} and {quoted(running)} both have an age in {counted(both, 'row')}, "
            f"each taken as {taken}."
        )
    return [1.0 * failures, 1.0 * survivors]
