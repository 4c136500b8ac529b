"""Guessing that the units still running have a column of their own, beside the failures'."""

from queuemodels.errors import quoted
from queuemodels.records import signs
from queuemodels.records import vocabulary as words
from queuemodels.records.guesser import Guesser, named
from queuemodels.records.profiles import LENGTHS, Profile


def guess_survivors(guess: Guesser) -> None:
    if guess.is_log or guess.has("event", "upper", "end", "lower", "start", "entry"):
        return
    if any(map(signs.has_flag_words, guess.free())):
        return
    if guess.has("running"):
        survivors = [guess.chosen["running"]]
    elif "running" in guess.answers:
        return
    else:
        survivors = [column for column in guess.free() if signs.may_hold_survivors(column)]
    others = [column for column in guess.quantities(*LENGTHS) if column not in survivors]
    failures = [guess.chosen["count"]] if guess.has("count") else named(others, words.EVENT)
    if len(survivors) != 1 or len(failures) != 1:
        return
    ages = [column for column in others if column not in failures]
    ages = named(ages, words.DURATION, words.TIME) or ages
    ages = [guess.chosen["time"]] if guess.has("time") else ages
    if not ages or (failures[0].says(words.DURATION, words.TIME) and not guess.has("count")):
        _take_ages(guess, failures[0], survivors[0])
    elif failures[0].is_whole and signs.counts_survivors(survivors[0]):
        _take_counts(guess, ages, failures[0], survivors[0])


def _take_ages(guess: Guesser, failures: Profile, survivors: Profile) -> None:
    """Unless the columns exclude each other, "running hours" may be every unit's."""
    if signs.is_named_flag(failures) or signs.is_named_flag(survivors):
        return
    guess.take("time", [failures])
    either_is_blank = failures.blank | survivors.blank
    are_units = either_is_blank.all() and failures.says(words.DURATION, words.TIME)
    are_lists = either_is_blank.any() and survivors.says(words.WITHDRAWN) and not guess.free()[1:]
    if are_units or are_lists:
        guess.take("running", [survivors])
    elif not guess.has("running"):
        cause = f"{quoted(survivors.name)} could be the ages of units that have not failed."
        guess.ask_which("running", [survivors], cause, "the ages of those still running")


def _take_counts(
    guess: Guesser, ages: list[Profile], failures: Profile, survivors: Profile
) -> None:
    """A life table may instead count all that are left, and so each unit many times."""
    guess.take_or_ask("time", ages, "the ages")
    guess.take("count", [failures])
    if survivors.says(words.WITHDRAWN) and (survivors.steps > 0).any():
        guess.take("running", [survivors])
    elif not guess.has("running"):
        cause = (
            f"{quoted(survivors.name)} looks like a count of units still running. It can be used "
            "if it has each unit once, at the age when it was last seen."
        )
        guess.ask_which("running", [survivors], cause, "how many were last seen running then")
