"""The long-run behaviour of one part under a replacement rule."""

from functools import cached_property

import numpy as np

from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import SteadyState, Values, measure
from queuemodels.models.part_replacement.curves import (
    AGE,
    MINIMAL_REPAIR,
    Rates,
    by_curve,
    flat,
    is_computable,
    past_rounding,
)
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.support.fields import Numeric

DISCOUNT = "system.discount_rate"


def rule_of(system: Values) -> str:
    return str(system.get("rule", AGE))


class PartState(SteadyState):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.life, self.rule, self.age = system["lifetime"], rule_of(system), policy["age"]
        self.discount = system.get("discount_rate", 0.0)

    def _rates(self, discount_rate: Numeric) -> Rates:
        mean = self.life.mean
        shape = grid_shape({"life": self.life, "age": self.age, "discount": discount_rate})
        ages, discounts = flat(self.age / mean, shape), flat(discount_rate * mean, shape)
        rates = np.full((2, len(ages)), np.nan)
        usable = (is_computable(discounts) & (ages > 0)).reshape(shape)
        for points, curve in by_curve(self.life, self.rule, usable):
            for chosen, discounted in curve.blocks(discounts[points]):
                here = points[chosen]
                rates[:, here] = discounted.at(np.arange(len(here)), ages[here])
        return Rates(*rates.reshape(2, *shape) / mean)

    @cached_property
    def _actual(self) -> Rates:
        return self._rates(0.0)

    @cached_property
    def _discounted(self) -> Rates:
        return self._rates(self.discount)

    # A part that is patched for ever may fail ever more often.
    @measure("Failures", RATE, may_lack_value=True)
    def failure_rate(self) -> Numeric:
        return self._actual.failures

    @measure("Planned replacements", RATE)
    def planned_rate(self) -> Numeric:
        return self._actual.planned

    @measure("Chance of failing before t", dimensions.share("parts"))
    def p_failure(self) -> Numeric:
        is_never = np.isinf(self.age)
        failed = self.life.cdf(np.where(is_never, 1, past_rounding(self.life, self.age)))
        return np.where(is_never, 1.0, failed)

    @measure("Time between failures (MTBF)", TIME, higher_is_better=True, may_lack_value=True)
    def mean_time_between_failures(self) -> Numeric:
        return 1 / self.failure_rate

    @measure("Mean time in service", TIME, higher_is_better=True, may_lack_value=True)
    def mean_time_in_service(self) -> Numeric:
        if self.rule == MINIMAL_REPAIR:
            return 1 / self.planned_rate
        return 1 / (self.failure_rate + self.planned_rate)

    @measure(
        "Time in service over mean life",
        dimensions.share(),
        higher_is_better=True,
        may_lack_value=True,
    )
    def life_used(self) -> Numeric:
        return self.mean_time_in_service / self.life.mean

    @measure("Failures, discounted", RATE, needs=DISCOUNT)
    def discounted_failure_rate(self) -> Numeric:
        return self._discounted.failures

    @measure("Planned replacements, discounted", RATE, needs=DISCOUNT)
    def discounted_planned_rate(self) -> Numeric:
        return self._discounted.planned
