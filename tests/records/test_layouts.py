"""What derives from the declared layouts, and what the guess does not depend on."""

import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.records.guessing import guess_layout
from queuemodels.records.layouts import LAYOUTS
from queuemodels.records.options import COLUMNS, names_in
from queuemodels.tables.files import read_table
from tests.cases import DATA, ROOT
from tests.records.test_guessing import CASES, columns_of

WATCH = {"after_failure": "new", "since": "2024-01-01", "as_of": "2025-01-01"}
FILES = sorted([*(DATA / "layouts").glob("*.csv"), *(DATA / "records").glob("*.csv")])
TABLES = st.sampled_from([*FILES, *CASES, *LAYOUTS])
PROPERTY = settings(max_examples=30, deadline=None, derandomize=True)


@functools.cache
def cells_of(source):
    if source in CASES:
        return read_table(as_file(pd.DataFrame(columns_of(source)))).cells
    return read_table(LAYOUTS[source].example.encode() if source in LAYOUTS else source).cells


def as_file(cells):
    return cells.to_csv(index=False).encode()


def guessed(cells, answers=None):
    guess = guess_layout(read_table(as_file(cells)), answers or {})
    return guess.layout, guess.columns, guess.unit, guess.question and guess.question.option


@pytest.mark.parametrize("key", LAYOUTS)
def test_a_template_has_its_own_layout_and_can_be_fitted(key):
    layout = LAYOUTS[key]
    table = read_table(data := layout.example.encode())
    guess = guess_layout(table, {})
    assert (guess.layout, guess.question) == (key, None)
    assert sorted(names_in(guess.columns)) == sorted(table.cells.columns)
    assert set(layout.needs) <= guess.columns.keys() <= layout.roles.keys() <= COLUMNS.keys()
    assert set(layout.gives_way_to) <= LAYOUTS.keys()
    more = WATCH if key == "failure_log" else {"after_failure": "new"}
    assert qm.fit(data, **more).rows_used == len(table.cells)


def manual_row(key):
    layout = LAYOUTS[key]
    optional = [option for option, signs in layout.roles.items() if signs]
    optional = [option for option in COLUMNS if option in optional and option not in layout.needs]
    needs, more = (", ".join(f"`--{x}`" for x in options) for options in (layout.needs, optional))
    return f"| `{key}` | {layout.row}: {layout.title} | {needs} | {more} |".replace("|  |", "| |")


def test_the_manuals_table_is_the_declared_one():
    table = "\n".join(map(manual_row, LAYOUTS))
    assert table in (ROOT / "docs" / "your-data.md").read_text(encoding="utf-8"), f"\n{table}"


@pytest.mark.slow
@PROPERTY
@given(TABLES, st.randoms())
def test_the_order_of_columns_changes_nothing(source, random):
    cells = cells_of(source)
    assert guessed(cells[random.sample(list(cells), cells.shape[1])]) == guessed(cells)


UNRELATED = {
    "Comment": lambda rng, rows: [
        f"note {chr(97 + x % 26)}{chr(97 + x // 26)}" for x in rng.integers(676, size=rows)
    ],
    "Region": lambda rng, rows: rng.choice(["north", "south", "east"], rows),
    "Price (EUR)": lambda rng, rows: rng.uniform(5, 90, rows).round(2),
    "Row": lambda rng, rows: np.arange(rows) + 1,
    "Temperature": lambda rng, rows: rng.normal(20, 3, rows).round(1),
}


@pytest.mark.slow
@PROPERTY
@given(TABLES, st.sampled_from(sorted(UNRELATED)), st.integers(0, 10**6))
def test_an_unrelated_column_changes_nothing(source, name, seed):
    cells = cells_of(source)
    before = guessed(cells)
    after = guessed(
        cells.assign(**{name: UNRELATED[name](np.random.default_rng(seed), len(cells))})
    )
    assert after == before or (before[3] and after[3])  # a question may have one more choice


@pytest.mark.slow
@PROPERTY
@given(TABLES, st.randoms())
def test_answering_with_the_guesss_own_choice_changes_nothing(source, random):
    before = guessed(cells := cells_of(source))
    own = [*before[1].items(), *[("layout", before[0])] * bool(before[0])]
    assert guessed(cells, dict(random.sample(own, random.randint(0, len(own))))) == before


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for case in CASES if "?" in case])
def test_an_answer_settles_its_question_and_keeps_the_rest(case):
    table = read_table(as_file(cells_of(case)))
    before = guess_layout(table, {})
    option, choice = before.question.option, next(iter(before.question.choices))
    after = guess_layout(table, {option: choice})
    assert option not in [question.option for question in after.questions]
    assert before.columns.items() <= after.columns.items()


def test_naming_a_column_that_was_asked_for_keeps_the_guess_and_otherwise_ends_it():
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"hours": rng.uniform(1, 90, 40), "status": rng.choice(["F", "S"], 40)})
    assert qm.fit(table, time="hours").running == 0
    asked = table.assign(cycles=rng.uniform(1, 90, 40))
    with pytest.raises(qm.InputError, match="Set `time` to 'cycles' or 'hours'"):
        qm.fit(asked)
    assert qm.fit(asked, time="hours").running == (table["status"] == "S").sum()


def test_a_layout_can_be_named():
    table = {"a": [0, 10, 20, 30], "b": [10, 20, 30, None]}
    assert qm.fit(table, layout="inspections").running == 1
    with pytest.raises(qm.InputError, match="Did you mean 'inspections'"):
        qm.fit(table, layout="inspection")
