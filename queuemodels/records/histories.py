"""Lifetimes from the events in each asset's history: recurrent events, in the field's term.

The stretch up to each event becomes one lifetime, right-censored unless the event is a failure.
An asset that is replaced starts again at age 0. One that is patched goes on at the age it had, so
the stretch is left-truncated there. Either way the stretches add up to the time watched.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells, flags
from queuemodels.records import vocabulary as words
from queuemodels.records.columns import Records
from queuemodels.records.durations import drop_unflagged, failure_flags
from queuemodels.records.opening import DAY
from queuemodels.records.options import AFTER_FAILURE, LEAVE_OUT, PATCHED
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.sample import Sample
from queuemodels.records.timestamps import Moments, moment_given, moment_text
from queuemodels.records.wording import AboutShape, counted
from queuemodels.support.fields import Array

_FAILURE, _REPLACEMENT, _CHECK, _END = range(4)  # what a row records
_TOO_EARLY = "the asset had not yet been watched for any time"


class History(NamedTuple):
    """``asset`` and ``since_new`` have an entry for each lifetime, in each asset's own order."""

    assets: int
    noun: str  # what the file calls one
    after_failure: str
    asset: Array
    since_new: Array  # numbers the runs between planned replacements


def read_history(records: Records, name: str) -> tuple[Sample, History]:
    column = records.column(name)
    records.drop(cells.is_missing(column), f"{quoted(column.name)} is empty")
    asset = pd.factorize(column.str.lower())[0]
    failed = failure_flags(records)
    if failed is not None:
        drop_unflagged(records, np.isnan(failed))
    age, watched_from, watched_to = _ages(records, asset)
    events = pd.DataFrame({"asset": asset, "age": age, "from": watched_from, "to": watched_to})
    events["kind"] = _FAILURE if failed is None else _kinds(records, failed, events)
    is_twice = events[["asset", "age", "kind"]].assign(kept=records.kept).duplicated().to_numpy()
    records.drop(is_twice, "the same asset has such an event at that very time")
    records.drop((events["kind"] == _FAILURE).to_numpy() & (age <= watched_from), _TOO_EARLY)
    events = events[records.kept].sort_values(["asset", "age", "kind"])
    events = pd.concat([events, _ends_of_watch(records, events), _unlisted(records, events)])
    if not records.reading.after_failure:
        cause = (
            f"The rows are the histories of the assets in {quoted(name)}. What follows a failure?"
        )
        raise AmbiguityError(cause, "after_failure", AFTER_FAILURE)
    events = events.sort_values(["asset", "age", "kind"], ignore_index=True)
    noun = words.noun_in(name, words.ASSET_NOUNS, "asset")
    return _lifetimes(events, noun, records.reading.after_failure)


def _ages(records: Records, asset: Array) -> tuple[Array, Array | float, Array | float]:
    """The asset's age at each event, and when its watch began and ended; NaN if nothing says."""
    chosen = records.selection
    if chosen.arrival:
        return _ages_by_date(records, chosen.arrival)
    name = chosen.gap or chosen.time
    assert name is not None
    lengths = records.durations(name)
    records.drop_unread(name, np.isnan(lengths), "a duration")
    records.drop((lengths < 0) | (lengths > 1e15), "the duration is not from 0 to 1e15")
    by_asset = pd.Series(np.where(records.kept, lengths, np.nan)).groupby(asset)
    age = by_asset.cumsum().to_numpy() if chosen.gap else lengths
    if chosen.time and min((by_asset.diff() < 0).mean(), (by_asset.diff() > 0).mean()) > 0.1:
        records.notes.append(
            f"An asset's ages in {quoted(name)} rise and fall, and were put in order. If they are "
            "times between events, set `gap` to the column instead."
        )
    as_of = records.reading.as_of
    if not as_of or as_of == LEAVE_OUT:
        return age, 0, np.nan
    until = moment_given(as_of, Moments(age, age, None), "as_of") * records.number_scale(name)
    records.drop(age > until, "it is after `as_of`")
    return age, 0, until


def _ages_by_date(records: Records, name: str) -> tuple[Array, Array | float, Array | float]:
    times, chosen = records.times, records.selection
    assert times is not None
    installed = records.moments(chosen.start).shown if chosen.start else None
    if times.wall is not None:
        records.settle_unit("day")
    since, shown = chosen.window[0], times.shown
    if since is None and installed is None:
        first = shown[records.kept].min() // DAY * DAY if times.wall is not None else 0
        choices = {moment_text(first, times): "the start of the file"}
        cause = "These are assets' failures. Since when have they been recorded?"
        raise AmbiguityError(cause, "since", choices, "the true time")
    began = moment_given(since, times, "since") if since else -np.inf
    if installed is None:
        records.notes.append(AboutShape("Every asset was taken as new when the watch began."))
    new_at = began if installed is None else installed
    as_of = records.reading.as_of or chosen.window[1]
    ended = moment_given(as_of, times, "as_of") if as_of and as_of != LEAVE_OUT else np.nan
    records.drop(shown > ended, "it is after `as_of`")
    length = records.unit_length(times, name)
    return (
        (shown - new_at) / length,
        np.maximum(began - new_at, 0) / length,
        (ended - new_at) / length,
    )


def _kinds(records: Records, failed: Array, events: pd.DataFrame) -> Array:
    """A row that is no failure is a planned replacement, a mere check, or the end of the watch."""
    assert records.selection.event is not None
    said = flags.as_words(records.column(records.selection.event)).reset_index(drop=True)
    age = events["age"].where(records.kept)
    is_last = (age == age.groupby(events["asset"]).transform("max")).to_numpy()
    is_other = records.kept & (failed == 0)
    midway, kinds = set(said[is_other & ~is_last]), {}
    for word in said[is_other].unique():
        if words.says(words.RENEWED, word) or (word in midway and word in words.TERSE_SURVIVOR):
            kinds[word] = _REPLACEMENT
        else:
            kinds[word] = _CHECK if word in midway or word in words.IN_ORDER else _END
    for kind, meaning in (_REPLACEMENT, "a planned replacement"), (_CHECK, "no change to it"):
        if values := [word for word in midway if kinds[word] == kind]:
            records.notes.append(
                f"In an asset's history, {flags.listed(values)} was taken as {meaning}."
            )
    return np.where(is_other, said.map(kinds), _FAILURE)


def _ends_of_watch(records: Records, events: pd.DataFrame) -> pd.DataFrame:
    """A last event for each asset that has none."""
    last = events.drop_duplicates("asset", keep="last")
    last = last[last["kind"] != _END]
    is_open = last["to"].isna() & (last["kind"] != _CHECK)
    if is_open.any() and records.times is not None and not records.reading.as_of:
        latest = moment_text(records.times.shown[records.kept].max(), records.times)
        cause = "The time since each asset's last failure counts too. When do the records end?"
        raise AmbiguityError(cause, "as_of", {latest: "the latest in the file"}, "the true time")
    if is_open.any():
        records.notes.append(
            f"The watch over {counted(is_open.sum(), 'asset')} was taken to end at the last event. "
            "If they ran on, failures look too frequent: add a last row for each, or set `as_of`."
        )
    return last.assign(age=last["to"], kind=_END).dropna(subset="age")


def _unlisted(records: Records, events: pd.DataFrame) -> pd.DataFrame:
    """The assets that never failed, each watched as long as the longest-watched of the others."""
    listed, total = events["asset"].nunique(), records.reading.assets
    if total is not None and total < listed:
        raise InputError(f"`assets` is {total:,}, but the file has {listed:,}. Give their total.")
    if total is None and (events["kind"] == _FAILURE).all():
        records.notes.append(
            f"The file has {counted(listed, 'asset')}. Any that never failed are not in a log of "
            "failures, and without them failures look too frequent. Give the total as `assets`."
        )
    end = events[["age", "to"]].max(axis=1)
    longest = np.argmax(end - events["from"])
    numbers = events["asset"].max() + 1 + np.arange((total or listed) - listed)
    watch = {"age": end.iloc[longest], "from": events["from"].iloc[longest], "kind": _END}
    return pd.DataFrame({"asset": numbers, **watch})


def _lifetimes(events: pd.DataFrame, noun: str, after_failure: str) -> tuple[Sample, History]:
    is_last = ~events["asset"].duplicated(keep="last")
    events = events[(events["kind"] != _CHECK) | is_last]
    asset, age, kind = (events[key].to_numpy() for key in ("asset", "age", "kind"))
    is_first = np.append(True, np.diff(asset) != 0)
    before = np.where(is_first, events["from"], np.roll(age, 1))
    follows_replacement = ~is_first & (np.roll(kind, 1) == _REPLACEMENT)
    is_renewed = follows_replacement if after_failure == PATCHED else ~is_first
    new_at = pd.Series(np.where(is_renewed, before, np.where(is_first, 0, np.nan))).ffill()
    sample = Sample.of(age - new_at.to_numpy(), kind == _FAILURE, before - new_at.to_numpy())
    lasted, since_new = age > before, np.cumsum(is_first | follows_replacement)
    history = History(int(is_first.sum()), noun, after_failure, asset[lasted], since_new[lasted])
    return sample.take(lasted), history
