"""One shape of lifetime under one rule: failures and planned replacements against the age.

Times are in mean lives, so that nothing depends on the time unit and one table serves every mean.

By the renewal-reward theorem, a rate is a cycle's mean count over its mean length. Discounted
integrals use Gauss–Legendre panels. Tested in ``tests/models/test_part_replacement.py``, against
adaptive quadrature and simulation.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from queuemodels.distributions import Deterministic, Distribution, Empirical, Uniform
from queuemodels.models.part_replacement.hazard import cumulative_hazard, final_hazard, life_span
from queuemodels.models.part_replacement.jumps import SAME_TIME, JumpingRenewals, exact_values
from queuemodels.models.part_replacement.renewal import Renewals, smooth_renewals
from queuemodels.support.fields import Array, Numeric

AGE, BLOCK, MINIMAL_REPAIR = "age", "block", "minimal_repair"
JUST = 1e-11  # how far, relatively, "just before" a jump is
LEAST_DISCOUNT, MOST_DISCOUNT = 1e-12, 1e6  # per mean life: what the panels reach

_OCTAVES = np.concatenate([np.arange(-44, -14), np.arange(-42, 30) / 3, np.arange(10, 47)])
_HAZARD_STEP = 0.35  # in ln H, across one panel
_NUMBERS_AT_ONCE = 1 << 21
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_NODES, _WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2


class Rates(NamedTuple):
    """Events per mean life. With discounting, the steady rates of the same present value."""

    failures: Array
    planned: Array


class Curve:
    """``edges`` cut the ages into panels, in each of which everything is smooth and plain."""

    def __init__(self, shape: Distribution, rule: str) -> None:
        self.life, self.rule = shape.with_mean(1.0), rule
        values = exact_values(self.life)
        self.has_jumps = bool(values.size)
        self.renewals: Renewals | None = None
        self.jumps, bends = np.unique(values[values > 0]), np.zeros(0)
        if rule == BLOCK:
            self.renewals = (JumpingRenewals if self.has_jumps else smooth_renewals)(self.life)
            self.jumps, bends = self.renewals.jumps, self.renewals.bends
        plain = 2.0**_OCTAVES
        # A round age that is also a jump would only add a sliver of a panel.
        usual = plain * (1 - JUST) if self.has_jumps else self._following_the_hazard(plain)
        self.edges = np.unique(np.concatenate([[0], usual, bends, self.jumps * (1 - JUST)]))
        self._totals = lru_cache(maxsize=4)(lambda discount: self.totals(np.array([discount])))

    def _following_the_hazard(self, ages: Array) -> Array:
        if isinstance(self.life, Uniform):
            low, high = life_span(self.life)
            ends = [low or high, high, *(high - (high - low) * 0.5 ** np.arange(1, 44))]
            ages = np.union1d(ages, ends)
        for _ in range(3):
            logs = np.clip(np.log(cumulative_hazard(self.life, ages)), -30, 7)
            pieces = np.maximum(np.ceil(np.diff(logs) / _HAZARD_STEP), 1)
            if pieces.max() == 1:
                break
            places = np.append(0, np.cumsum(pieces))
            ages = np.interp(np.arange(places[-1] + 1), places, ages)
        return ages

    def cycle(self, ages: Array) -> Array:
        """Rows of the mean failures by each age, and the chance that the cycle lasts that long."""
        ages = past_rounding(self.life, ages)
        count = self.renewals(ages) if self.renewals else cumulative_hazard(self.life, ages)
        if self.rule == AGE:
            return np.array([-np.expm1(-count), np.exp(-count)])
        return np.array([count, np.ones(ages.shape)])

    @cached_property
    def at_edges(self) -> Array:
        return self.cycle(self.edges[1:])

    @cached_property
    def oldest_usual_age(self) -> float:
        """Under minimal repair, the last edge that one unpatched part in 10,000 outlives."""
        return float(self.edges[1:][self.at_edges[0] <= np.log(1e4)].max(initial=0))

    @cached_property
    def improves_for_ever(self) -> bool:
        """Whether a patched part fails ever more rarely in the end, as no real part does."""
        return self.rule == MINIMAL_REPAIR and not final_hazard(self.life)

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        widths = np.diff(self.edges)[:, None]
        nodes = self.edges[:-1, None] + widths * _NODES
        return nodes, self.cycle(nodes) * (widths * _WEIGHTS)

    def totals(self, discounts: Array) -> Array:
        """Both rows of ``cycle``, discounted and integrated up to each edge, for each discount."""
        nodes, weighted = self._quadrature
        decay = np.exp(-discounts[:, None, None] * nodes)
        is_endless = np.isinf(weighted)
        panels = np.einsum("dpn,rpn->rdp", decay, np.where(is_endless, 0, weighted))
        # Past the end of a bounded life there is no limit to the failures, however discounted.
        is_felt = np.isfinite(life_span(self.life)[1]) | (decay[..., 0] > 0)
        panels[np.any(is_endless, axis=-1, keepdims=True).swapaxes(1, 2) & is_felt] = np.inf
        return np.concatenate([np.zeros((2, len(discounts), 1)), panels.cumsum(axis=-1)], axis=-1)

    def blocks(self, discounts: Array) -> Iterator[tuple[Array, "Discounted"]]:
        """The points, in groups that fit in memory, each with its discounting done."""
        order = np.argsort(discounts, kind="stable")
        size = max(_NUMBERS_AT_ONCE // (len(self.edges) * len(_NODES)), 1)
        is_one = discounts[order[0]] == discounts[order[-1]]
        for start in range(0, len(order), len(order) if is_one else size):
            points = order if is_one else order[start : start + size]
            yield points, Discounted(self, discounts[points])


class Discounted:
    """A curve with a discount rate for each of some points."""

    def __init__(self, curve: Curve, discounts: Array) -> None:
        self.curve, self.discounts = curve, discounts
        self._is_plain = curve.rule != AGE and not discounts.any()
        if (discounts == discounts[0]).all():
            self._rows = np.zeros(len(discounts), int)
            self._totals = np.zeros(0) if self._is_plain else curve._totals(float(discounts[0]))
        else:
            distinct, self._rows = np.unique(discounts, return_inverse=True)
            self._totals = curve.totals(distinct)

    def at_edges(self, points: Array) -> Rates:
        """A row for each point, with a column for each edge above 0."""
        rows, which = np.unique(self._rows[points], return_index=True)
        totals = None if self._is_plain else self._totals[:, rows, 1:]
        discounts = self.discounts[points[which], None]
        rates = _rates(self.curve.edges[1:], discounts, self.curve.at_edges, totals)
        spread = np.searchsorted(rows, self._rows[points])
        return Rates(rates.failures[spread], rates.planned[spread])

    def at(self, points: Array, ages: Array) -> Rates:
        """``points`` broadcasts against ``ages``, which may be ∞."""
        is_never = np.isinf(ages)
        if not is_never.any():
            return self._at_finite(points, ages)
        rates = self._at_finite(points, np.where(is_never, 1, ages))
        failures = np.where(is_never, self.never(points), rates.failures)
        return Rates(failures, np.where(is_never, 0, rates.planned))

    def _at_finite(self, points: Array, ages: Array) -> Rates:
        curve, discounts = self.curve, self.discounts[points]
        if self._is_plain:
            return _rates(ages, discounts, curve.cycle(ages), None)
        panel = np.searchsorted(curve.edges, ages, side="right") - 1
        width = (ages - curve.edges[panel])[..., None]
        nodes = np.concatenate([ages[..., None] - width * (1 - _NODES), ages[..., None]], axis=-1)
        cycle = curve.cycle(nodes)
        weights = np.exp(-discounts[..., None] * nodes[..., :-1]) * width * _WEIGHTS
        last = np.where(weights > 0, cycle[..., :-1] * weights, 0).sum(axis=-1)
        totals = self._totals[:, self._rows[points], panel] + last
        return _rates(ages, discounts, cycle[..., -1], totals)

    def never(self, points: Array) -> Array:
        """The rate of failures with no planned replacement."""
        curve, discounts = self.curve, self.discounts[points]
        undiscounted = final_hazard(curve.life) if curve.rule == MINIMAL_REPAIR else 1.0
        if not discounts.any():
            return np.full(discounts.shape, undiscounted)
        failures, time = self._totals[:, self._rows[points], -1]
        rate = discounts * failures / time
        if curve.renewals and curve.renewals.doubt > 1e-6:
            # The transform knows the waves past the horizon, which the table leaves out.
            exact = 1 / curve.life.excess_transform(discounts) - discounts
            unknown = discounts * curve.renewals.doubt * np.exp(-discounts * curve.renewals.horizon)
            rate = np.clip(exact, rate - unknown, rate + unknown)
        return np.where(discounts > 0, rate, undiscounted)


def past_rounding(life: Distribution, ages: Numeric) -> Numeric:
    """Ages moved so that rounding neither hides a failure at a jump nor invents the first one."""
    if isinstance(life, Uniform):
        return np.where(ages <= life.low * (1 + SAME_TIME), np.minimum(ages, life.low), ages)
    is_exact = isinstance(getattr(life, "base", life), Deterministic | Empirical)
    return ages * (1 + SAME_TIME) if is_exact else ages


def _rates(ages: Array, discounts: Array, cycle: Array, totals: Array | None) -> Rates:
    failed, lasting = cycle
    if totals is None:
        return Rates(failed / ages + 0 * discounts, lasting / ages + 0 * discounts)
    # By parts, ∫e^(−δx) dK is e^(−δt)K(t) + δ∫e^(−δx)K dx, in which nothing cancels.
    decay = np.exp(-discounts * ages)
    failures = np.where(decay > 0, decay * failed, 0)
    failures = failures + np.where(discounts > 0, discounts * totals[0], 0)
    return Rates(failures / totals[1], decay * lasting / totals[1])


_smooth_curve = lru_cache(maxsize=64)(Curve)
_jumping_curve = lru_cache(maxsize=4)(Curve)  # these can be large


@np.errstate(all="ignore")
def curve_of(life: Distribution, rule: str) -> Curve:
    """For a lifetime whose shape is a single one."""
    shape = getattr(life, "base", life)  # a stretched lifetime has the shape of its base
    if "mean" in shape.parameter_names():
        shape = shape.with_mean(1.0)
    return (_jumping_curve if exact_values(shape).size else _smooth_curve)(shape, rule)


def by_curve(life: Distribution, rule: str, usable: Array) -> Iterator[tuple[Array, Curve]]:
    """The usable points of a grid, as flat indices, for each shape that the lifetime takes."""
    points = np.flatnonzero(usable)
    shape = getattr(life, "base", life)
    varied = {
        number.key: flat(getattr(shape, number.key), usable.shape)[points]
        for number in shape.numbers
        if number.key != "mean" and np.ndim(getattr(shape, number.key))
    }
    if not points.size:
        return
    if not varied:
        yield points, curve_of(shape, rule)
        return
    distinct, which = np.unique(np.column_stack([*varied.values()]), axis=0, return_inverse=True)
    groups = np.split(points[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])
    for values, group in zip(distinct.tolist(), groups, strict=True):
        yield group, curve_of(shape.changed(**dict(zip(varied, values, strict=True))), rule)


def flat(values: Numeric, shape: tuple[int, ...]) -> Array:
    return (np.zeros(shape) + values).ravel()


def is_computable(discount: Numeric) -> Numeric:
    """Whether a discount per mean life is within reach. NaN is not."""
    return (discount == 0) | ((discount >= LEAST_DISCOUNT) & (discount <= MOST_DISCOUNT))
