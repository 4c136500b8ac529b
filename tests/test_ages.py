"""Ages in words, where the cost jumps at the lifetimes observed."""

import numpy as np
import pytest
from hypothesis import given

import queuemodels as qm
from queuemodels.models.framework.ages import age_text
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from tests.cases import DATA, seeds


def test_the_sentence_does_not_round_onto_the_age_to_avoid():
    pumps = qm.load(DATA / "faults" / "just_before.json")
    found = qm.solve(pumps)
    assert str(found).startswith("Replace a working machine just before 90 days. That costs 81.60")
    assert model_of(pumps).describe(found.policy) == "t = just before 90"
    assert "just before age 90, not at it" in found.notes[0]
    assert "just before 90 days" in str(qm.solve(pumps.replace({"policy": found.policy})))
    assert "at an age of 90 days. That costs 130.49" in str(
        qm.solve(pumps.replace({"policy.age": 90}))
    )


@pytest.mark.parametrize(
    ("age", "text"),
    [
        (89.999, "89.999"),
        (70.123456, "70.12"),
        (120.06 - 1e-8, "just before 120.06"),
        (1500.4, "1,500.4"),
        (np.inf, "never"),
        ("never", "never"),
        (0, "0"),
    ],
)
def test_an_age_gets_the_digits_that_it_needs(age, text):
    assert age_text(age, qm.Empirical([90, 120.06, 1500.4])) == text


def test_a_smooth_lifetime_is_rounded_as_usual():
    assert age_text(89.99999999, qm.Weibull(100, 3)) == "90"


@given(seeds)
def test_the_age_as_printed_has_the_same_failures(seed):
    rng = np.random.default_rng(seed)
    lives = np.round(rng.uniform(1, 1.1, 40) * 10.0 ** rng.integers(1, 6), rng.integers(0, 12))
    lifetime = qm.Empirical(lives)
    for age in np.outer(lives[:5], [1 - 1e-5, 1 - 1e-9, 1, 1 + 1e-9]).flat:
        text = age_text(age, lifetime)
        read = float(text.removeprefix("just before ").replace(",", ""))
        assert read == pytest.approx(age, rel=1e-3)
        assert lifetime.cdf(read * (1 - 1e-13 if "just" in text else 1)) == lifetime.cdf(age)


def test_planned_replacement_pays_in_the_opening_example():
    compressors = opening_preset("age_replacement")
    found = qm.solve(compressors)
    assert found.notes == ()
    assert 0.3 < found.policy["age"] / compressors.system["lifetime"].mean < 0.9
    assert found.cost < 0.75 * qm.solve(compressors.replace({"policy.age": "never"})).cost
