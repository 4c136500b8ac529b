"""Columns that say how a record ended: failed or still running, answered or given up."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.records import vocabulary as words
from queuemodels.records.cells import is_blank, is_error, is_missing
from queuemodels.records.options import Reading
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array

BLANK = ""  # the value of a cell that has none
LEFT, INTERVAL, RIGHT = "left", "interval", "right"
_MOST_CHOICES = 12
_NO_END = (
    *("inf", "+inf", "-inf", "infinity", "∞", "open", ".", "*"),
    # What databases write for an empty date.
    *("1900-01-01", "1900-01-01 00:00:00.000", "01/01/1900", "01.01.1900", "0001-01-01"),
)


def as_words(column: pd.Series) -> pd.Series:
    """Lower case and without accents, "1.0" as "1", and BLANK for each way of writing nothing."""
    codes, values = pd.factorize(column)
    plain = (
        pd.Series(values, dtype="str")
        .str.lower()
        .str.normalize("NFKD")
        .str.replace("[\u0300-\u036f]", "", regex=True)
        .str.normalize("NFKC")
        .str.rstrip(".")
        .str.replace(r"^(\d)[.,]0*$", r"\1", regex=True)
    )
    plain = plain.mask(is_missing(plain) & (plain != "?") & (plain != "#n/a"), BLANK)
    return plain.take(codes).set_axis(column.index).rename(column.name)


def is_open_ended(column: pd.Series) -> Array:
    """Which cells of a column of ends say that there is none yet."""
    text = column.str.lower()
    far_off = text.str.contains(r"^(?:9999|2999|0000)-\d\d-|\d[-/.]\d\d?[-/.](?:9999|2999)\b")
    never = text.isin([*words.RUNNING, *_NO_END])
    return is_blank(column) | (far_off | never).to_numpy()


def censoring(seen: set[str]) -> dict[str, str]:
    """The values that name a kind of censoring. Letters count only among L, I and R together."""
    named = {word: re.fullmatch(r"(left|interval|right)(?:[-_ ]?cens\w*)?", word) for word in seen}
    letters = {"l": LEFT, "i": INTERVAL, "r": RIGHT}
    kinds = {word: found[1] for word, found in named.items() if found}
    return kinds | (letters if seen >= letters.keys() else {})


def meanings(seen: set[str]) -> dict[str, float]:
    """1 for each known word that marks a failure, and 0 for each that marks a survivor."""
    known = dict.fromkeys(words.YES | words.FAILED | words.UNPLANNED, 1.0)
    known |= dict.fromkeys(words.NO | words.RUNNING | words.PLANNED, 0.0)
    known |= {word: float(kind != RIGHT) for word, kind in censoring(seen).items()}
    known["f"] = 0.0 if seen & {"t", "true", "v"} else 1.0  # false, or failed
    if seen & words.NO and "s" in seen and "f" not in seen:
        known["s"] = 1.0  # sí or sim, not suspended
    return {word: known[word] for word in seen & known.keys()}


def which_value(column: pd.Series, option: str, what: str) -> AmbiguityError:
    common = as_words(column).value_counts().iloc[:_MOST_CHOICES].items()
    return AmbiguityError(
        f"Which values in column {quoted(column.name)} mark {what}?",
        option,
        {word[:200]: counted(rows, "blank" if word == BLANK else "row") for word, rows in common},
    )


def _chosen(column: pd.Series, seen: set[str], values: Sequence[str], option: str) -> set[str]:
    chosen = as_words(pd.Series([value.strip() for value in values], dtype="str"))
    for value, word in zip(values, chosen, strict=True):
        if word not in seen:
            raise InputError(
                f"Column {quoted(column.name)} has no {quoted(value)}. Check `{option}`."
            )
    return set(chosen)


def listed(values: Iterable[str]) -> str:
    names = ["a blank" if value == BLANK else quoted(value, 30) for value in sorted(values)]
    return " or ".join(names) if len(names) < 6 else f"any of {len(names):,} values"


def failure_flags(column: pd.Series, reading: Reading) -> tuple[Array, list[str]]:
    """1 for a failure, 0 for a unit still running and NaN for neither; and any notes."""
    text = as_words(column)
    unsure = is_error(column) | (text == "?").to_numpy()
    seen = set(text[~unsure].unique())
    known = meanings(seen)
    if reading.failed_value:
        failed = _chosen(column, seen, reading.failed_value, "failed_value")
        meaning = {word: float(word in failed) for word in seen}
        # Where survivors have a word of their own, a blank is a gap in the record.
        if BLANK in seen - failed and known.keys() - failed - words.FAILED - words.UNPLANNED:
            del meaning[BLANK]
    else:
        meaning = _evident_meanings(column, text[~unsure], known)
    notes = []
    is_terse = seen <= words.YES | words.NO and not words.says(words.EVENT, column.name)
    are_many = len(meaning.keys() - censoring(seen)) > 2
    if BLANK in meaning or (is_terse and not reading.failed_value) or are_many:
        sides = [
            f"{listed(values)} counts as {label}"
            for flag, label in ((1, "failed"), (0, "still running"))
            if (values := [word for word in meaning if meaning[word] == flag])
        ]
        remedy = "" if reading.failed_value else " If that is not so, set `failed_value`."
        notes.append(f"In {quoted(column.name)}, {', and '.join(sides)}.{remedy}")
    return text.map(meaning).to_numpy(float), notes


def _evident_meanings(
    column: pd.Series, text: pd.Series, known: dict[str, float]
) -> dict[str, float]:
    seen = set(text.unique())
    strange = seen - known.keys() - {BLANK}
    doubt = which_value(column, "failed_value", "a failure")
    is_plain = not seen & (words.YES | words.NO) and (len(set(known.values())) == 2 or not strange)
    if words.says(words.REVERSED, column.name) and not is_plain:
        raise doubt
    if BLANK in seen and 0 not in known.values():
        # Only failures are written down, perhaps by their cause.
        is_one_cause = len(strange) == 1 and not known and words.says(words.CAUSE, column.name)
        if strange and not is_one_cause:
            raise doubt
        return {word: float(word != BLANK) for word in seen}
    # A few odd cells are typing errors, to be reported. More are a coding that must be explained.
    is_one_sided = len(set(known.values())) < 2 and (strange or BLANK in seen)
    if is_one_sided or text.isin(strange).sum() > 0.05 * len(text) + 1:
        raise doubt
    return known


def gave_up_flags(column: pd.Series, reading: Reading) -> Array:
    """1 for a caller who gave up, and 0 for any other outcome."""
    text = as_words(column)
    seen = set(text.unique())
    if reading.gave_up:
        gave_up = _chosen(column, seen, reading.gave_up, "gave_up")
    elif seen - {BLANK} <= words.YES | words.NO and words.says(words.GAVE_UP, column.name):
        gave_up = seen & words.YES
    elif seen <= words.YES | words.NO and words.says(words.ANSWERED, column.name):
        gave_up = seen & words.NO
    elif not (gave_up := {word for word in seen if words.says(words.GAVE_UP, word)}):
        raise which_value(column, "gave_up", "a caller who gave up")
    return np.where(is_error(column), np.nan, text.isin(gave_up))
