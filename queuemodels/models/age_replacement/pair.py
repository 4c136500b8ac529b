"""The steady state of two machines that share one repairer, under an age limit t.

With x = μE[min(T, t)], G = P(T ≤ t) and q = P(T ≤ t + a replacement time), every measure is a
ratio of two linear forms in (1, x, x², G, q, xG, Gq). Each of those rises with t, which is what
lets the search prove its bounds.

Tested in ``tests/models/test_formulas.py``, against a birth–death chain and the integrals of the
five densities.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.state import CountedState, Values, measure
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Numeric

# Any machine may fail during a long replacement. Were that chance to underflow, the state after a
# failure would seem never to be entered, and its mean stay would drop to 0.
_RAREST = 1e-300


class Terms(NamedTuple):
    one: Numeric
    x: Numeric
    xx: Numeric
    g: Numeric
    q: Numeric
    xg: Numeric
    gq: Numeric


def terms_at(system: Values, age: Numeric) -> Terms:
    lifetime, rate = system["lifetime"], system["repair_rate"]
    never = np.isinf(age)
    seen = lifetime.at_age(np.where(never, 0.0, age), rate)
    x = rate * np.where(never, lifetime.mean, seen.time_run)
    g = np.where(never, 1.0, seen.failed)
    q = np.where(never, 1.0, np.clip(seen.failed + seen.fails_soon, _RAREST, 1))
    return Terms(1.0, x, x * x, g, q, x * g, g * q)


class PairState(CountedState):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.system, self.rate = system, system["repair_rate"]
        self._set_terms(terms_at(system, policy["age"]))

    def _set_terms(self, terms: Terms) -> None:
        self.t = terms
        self.total = 2 * terms.one + 2 * terms.x + terms.xx
        self.replacements = 2 * self.rate * (terms.one + terms.x)

    def _ratio(self, top: Numeric, bottom: Numeric = None) -> Numeric:
        # A state that is never entered has a mean stay of 0.
        return np.maximum(top, 0) / (
            self.total if bottom is None else np.where(bottom, bottom, np.inf)
        )

    @property
    def _new_survives(self) -> Numeric:
        """The chance that a new machine outlasts a replacement."""
        lifetime = self.system["lifetime"]
        return self.rate * lifetime.mean * lifetime.excess_transform(self.rate)

    @property
    def _down(self) -> Numeric:
        return 2 * (self.t.one + self.t.x + self.t.q)

    @property
    def _after_planned(self) -> Numeric:
        t = self.t
        return 2 * self._unless_failed(t.x + (1 - self._new_survives) * t.one - t.q)

    def _unless_failed(self, amount: Numeric) -> Numeric:
        """An amount in 1, x and q, times 1 − G."""
        return amount * (1 - self.t.g)

    @property
    def _after_overdue(self) -> Numeric:
        return 2 * (self.t.one - self.t.q) * self._new_survives

    @property
    def _one_down(self) -> Numeric:
        return 2 * (self.t.one - self.t.q + self.t.x)

    @property
    def _after_failure(self) -> Numeric:
        # The rest of ``_one_down``, in a form that keeps its digits when failures are rare.
        t = self.t
        return 2 * (t.xg + t.g - t.gq + self._new_survives * (t.q - t.g))

    @property
    def _failures(self) -> Numeric:
        return 2 * self.rate * (self.t.xg + self.t.q)

    def probabilities(self, size: int) -> Array:
        return np.array([self.p_both_up, self._ratio(self._one_down), self.p_both_down])[:size]

    def more_than(self, level: int) -> Numeric:
        both = 2 * self.t.q
        return self._ratio(self._one_down * (level < 1) + both * (level < 2))

    @measure("Mean machines down", dimensions.count("machines"))
    def mean_in_system(self) -> Numeric:
        return self._ratio(self._down)

    @measure("Mean machines waiting", dimensions.count("machines"))
    def mean_waiting(self) -> Numeric:
        return self.p_both_down

    @measure("Mean time down", TIME)
    def mean_time_in_system(self) -> Numeric:
        return self._ratio(self._down, self.replacements)

    @measure("Mean wait for the repairer", TIME)
    def mean_wait(self) -> Numeric:
        return self._ratio(2 * self.t.q, self.replacements)

    @measure("Machine availability", SHARE_OF_TIME, higher_is_better=True)
    def availability(self) -> Numeric:
        return self._ratio(self.t.xx + self._one_down / 2)

    @measure("Repairer utilisation", SHARE_OF_TIME)
    def utilisation(self) -> Numeric:
        return self._ratio(self.replacements / self.rate)

    @measure("Failures", RATE)
    def failure_rate(self) -> Numeric:
        return self._ratio(self._failures)

    @measure("Planned replacements", RATE)
    def planned_rate(self) -> Numeric:
        return self._ratio(
            2 * self.rate * (self._unless_failed(self.t.x) + (self.t.one - self.t.q))
        )

    @measure("All replacements", RATE)
    def replacement_rate(self) -> Numeric:
        return self._ratio(self.replacements)

    @measure("Repairer call-outs", RATE)
    def switch_on_rate(self) -> Numeric:
        return self._ratio(2 * self.rate * self.t.x)

    @measure("Both running", SHARE_OF_TIME, higher_is_better=True)
    def p_both_up(self) -> Numeric:
        return self._ratio(self.t.xx)

    @measure("One down: failed", SHARE_OF_TIME)
    def p_one_failed(self) -> Numeric:
        return self._ratio(self._after_failure)

    @measure("One down: planned", SHARE_OF_TIME)
    def p_one_planned(self) -> Numeric:
        return self._ratio(self._after_planned)

    @measure("One down: overdue", SHARE_OF_TIME)
    def p_one_overdue(self) -> Numeric:
        return self._ratio(self._after_overdue)

    @measure("Both down", SHARE_OF_TIME)
    def p_both_down(self) -> Numeric:
        return self._ratio(2 * self.t.q)

    @measure("Mean stay: both running", TIME, higher_is_better=True)
    def mean_both_up_period(self) -> Numeric:
        return self._ratio(self.t.x, 2 * self.rate * self.t.one)

    @measure("Mean stay: one down, failed", TIME)
    def mean_one_failed_period(self) -> Numeric:
        return self._ratio(self._after_failure, self._failures)

    @measure("Mean stay: one down, planned", TIME)
    def mean_one_planned_period(self) -> Numeric:
        return self._ratio(self._after_planned, 2 * self.rate * self._unless_failed(self.t.x))

    @measure("Mean stay: one down, overdue", TIME)
    def mean_one_overdue_period(self) -> Numeric:
        return self._ratio(self._new_survives * self.t.one, self.rate * self.t.one)

    @measure("Mean stay: both down", TIME)
    def mean_both_down_period(self) -> Numeric:
        return self._ratio(self.t.one, self.rate * self.t.one)


class LinearForms(PairState):
    """The same measures at unit terms, so each reads as its (top, bottom) coefficients."""

    def __init__(self, system: Values) -> None:
        self.system, self.rate = system, system["repair_rate"]
        self._set_terms(Terms(*np.eye(len(Terms._fields))))

    def _ratio(self, top: Numeric, bottom: Numeric = None) -> Numeric:
        return top, self.total if bottom is None else bottom

    def _unless_failed(self, amount: Numeric) -> Numeric:
        weights, t = Terms(*amount), self.t
        return amount - (weights.one * t.g + weights.x * t.xg + weights.q * t.gq)
