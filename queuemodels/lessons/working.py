"""A lesson worked out: every line at every stop of its slider, and which guess is right.

No file says what the answer is. The right guess is the one nearest to what the model gives.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from queuemodels.errors import InputError, OverloadError, unknown
from queuemodels.lessons.reading import Lesson, Line, Quantity
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, find_parameter, reader_of
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import numeric_policy, solve_briefly
from queuemodels.support.progress import Progress, part_of, silent

_PLACEHOLDER = re.compile(r"\{([\w-]+\.\w+)\}")


class Series(NamedTuple):
    label: str
    scale: Scale
    values: list[float]  # at each stop; ∞ for "never", and NaN where the system is overloaded

    def text(self, stop: int) -> str:
        value = self.values[stop]
        return "overloaded" if math.isnan(value) else self.scale.text(value)


@dataclass(frozen=True)
class WorkedLesson:
    lesson: Lesson
    scenarios: list[Scenario]  # of the first line, at each stop
    slider: Series
    lines: dict[str, Series]

    @property
    def right_guess(self) -> int:
        lesson, line = self.lesson, self.lines[self.lesson.answer]
        truth = line.values[lesson.slider.asked]
        if math.isnan(truth):
            raise InputError("The system is overloaded at slider.asked. Ask about another value.")
        guesses = [_number(lesson.scenario, guess.value, line.scale) for guess in lesson.guesses]
        misses = [0 if guess == truth else abs(guess - truth) for guess in guesses]
        if misses.count(min(misses)) > 1:
            raise InputError(
                f"No one guess is nearest to the answer, {line.text(lesson.slider.asked)}. Change "
                "the value of one."
            )
        return misses.index(min(misses))

    def filled(self, text: str) -> str:
        """With the numbers for ``{LINE.start}`` and ``{LINE.asked}``; "slider" counts as a line."""
        slider = self.lesson.slider
        numbers = {
            f"{name}.{end}": series.text(stop)
            for name, series in {"slider": self.slider, **self.lines}.items()
            for end, stop in (("start", slider.start), ("asked", slider.asked))
        }

        def number(found: re.Match[str]) -> str:
            if found[1] not in numbers:
                raise unknown("placeholder", found[1], numbers)
            return numbers[found[1]]

        return _PLACEHOLDER.sub(number, text)


def work_out(lesson: Lesson, progress: Progress = silent) -> WorkedLesson:
    slider, first = lesson.slider, next(iter(lesson.lines.values()))
    moved = [lesson.scenario.replace({slider.key: value}) for value in slider.values]
    positions = [_value(scenario, slider.shows) for scenario in moved]
    if not all(map(math.isfinite, positions)) or len(set(positions)) < len(moved):
        raise InputError(
            f"{slider.shows} must be a different number at each of slider.values. Leave out any "
            "that repeat or overload the system."
        )
    lines: dict[str, Series] = {}
    scales: dict[str, Scale] = {}
    for name, line in lesson.lines.items():
        values = _values(line, moved, part_of(progress, len(lines), len(lesson.lines)))
        if line.shows not in scales:  # lines that show the same share an axis
            scenario = lesson.scenario.replace(line.changes)
            scales[line.shows] = scale_of(scenario, line.shows, values[slider.start])
        lines[name] = Series(line.label, scales[line.shows], values)
    scale = scale_of(lesson.scenario, slider.shows, positions[slider.start])
    scenarios = [scenario.replace(first.changes) for scenario in moved]
    return WorkedLesson(lesson, scenarios, Series(slider.label, scale, positions), lines)


def _values(line: Line, moved: list[Scenario], progress: Progress) -> list[float]:
    if line.value is not None:
        return [_number(moved[0], line.value, scale_of(moved[0], line.shows))] * len(moved)
    values: list[float] = []
    for scenario in moved:
        progress(len(values) / len(moved))
        values.append(_value(scenario.replace(line.changes), line.shows))
    return values


def _value(scenario: Scenario, key: str) -> float:
    parameter = find_parameter(scenario, key) if "." in key else None
    if parameter and not parameter.decision:
        return math.nan if parameter.value is None else parameter.value
    try:
        solution = solve_briefly(scenario)
    except OverloadError:
        return math.nan
    if parameter and parameter.decision:
        return numeric_policy(solution)[parameter.decision]
    return solution.measure(key)


def _number(scenario: Scenario, given: Quantity, scale: Scale) -> float:
    if not isinstance(given, str):
        return given
    if given == "never":
        return math.inf
    return reader_of(scenario).read(given, scale.dimension, "A value in the lesson").value
