"""What every distribution offers the models."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from types import ModuleType
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.dimensions import TIME, Dimension
from queuemodels.quantities.reading import is_quantity
from queuemodels.support.fields import Array, Number, Numeric, check_keys

NumberOrGrid: TypeAlias = float | Array

MEAN = Number("mean", "mean", "", TIME, "The average length.")
SCALE = Number("scale", "scale", "", TIME, "The unit in which the shape is drawn.")
_PUBLIC = (
    *("family", "mean", "second_moment", "scale", "shape", "cdf", "sf", "pdf"),
    *("with_mean", "parameters", "to_dict", "to_scipy"),
)


@dataclass(frozen=True)
class Family:
    """A distribution as a scenario stores it: a family name and its parameters."""

    family: ClassVar[str]
    # Parameters that are single numbers. Each may also be an array, to evaluate a grid at once.
    numbers: ClassVar[tuple[Number, ...]] = ()

    # Another set of parameters that may be given instead: those that ``fit`` prints.
    textbook: ClassVar[tuple[Number, ...]] = ()

    # What the parameters that are lists hold.
    lists: ClassVar[Mapping[str, Dimension]] = {}

    @classmethod
    def dimensions(cls) -> dict[str, Dimension]:
        """Of every parameter that may be given."""
        return {**{n.key: n.dimension for n in (*cls.numbers, *cls.textbook)}, **cls.lists}

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    @classmethod
    def unchecked(cls, **parameters: Any) -> Self:
        """For values that the code works out, which may lie past what a user may enter."""
        made = object.__new__(cls)
        vars(made).update(parameters)
        return made

    def changed(self, **changes: Any) -> Self:
        """An unchecked copy with other parameters."""
        return self.unchecked(**{**self.parameters(), **changes})

    def parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.parameter_names()}

    @classmethod
    def other_names(cls) -> list[str]:
        """The textbook parameters that are not stored."""
        return [n.key for n in cls.textbook if n.key not in cls.parameter_names()]

    def with_textbook(self, name: str, value: float, where: str) -> Self:
        """A checked copy with one textbook parameter changed, and the other kept."""
        return self.read(
            {n.key: getattr(self, n.key) for n in self.textbook} | {name: value}, where
        )

    def _accept(self, **arguments: Any) -> None:
        """Check a constructor's arguments. A grid is taken as it is: it may hold NaN."""
        given = {name: value for name, value in arguments.items() if value is not None}
        for name, value in given.items():
            if is_quantity(value) and self.dimensions()[name].time_power:
                raise InputError(
                    f"{type(self).__name__}.{name} must be a plain number, since a distribution "
                    "has no time unit of its own. For a quantity, give the scenario the file form: "
                    f'{{"family": "{self.family}", "{name}": {quoted(value)}, …}}.'
                )
        is_grid = self.numbers and any(isinstance(x, np.ndarray) for x in given.values())
        if not is_grid or given.keys() != set(self.parameter_names()):
            given = self.read(given, type(self).__name__).parameters()
        vars(self).update(given)

    @classmethod
    def is_in_textbook_form(cls, raw: Mapping[str, Any]) -> bool:
        return any(name in raw for name in cls.other_names())

    @classmethod
    def read(cls, raw: Mapping[str, Any], where: str) -> Self:
        """Build from either set of parameters, checking each key and value."""
        names, others = cls.parameter_names(), [number.key for number in cls.textbook]
        if not cls.is_in_textbook_form(raw):
            given = check_keys(raw, where, names, cls.other_names())
            return cls.unchecked(**cls._checked(given, where))
        if any(name in raw for name in names if name not in others):
            raise InputError(
                f"{where} takes {' and '.join(names)}, or else {' and '.join(others)}. "
                "Do not mix the two."
            )
        values = _checked_numbers(cls.textbook, check_keys(raw, where, others), where)
        return cls.unchecked(**cls._checked(cls._from_textbook(values), where))

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        """The parameters, from a mapping that has exactly their keys."""
        return _checked_numbers(cls.numbers, raw, where)

    @classmethod
    def _from_textbook(cls, values: Mapping[str, float]) -> dict[str, float]:
        raise NotImplementedError

    def to_scipy(self) -> Any:
        """The same distribution, frozen in ``scipy.stats``: for ``ppf``, ``rvs`` and the rest."""
        from scipy import stats  # slow to import, and seldom needed

        return self._frozen(stats)

    def _frozen(self, stats: ModuleType) -> Any:
        """This family in ``scipy.stats``, which is passed in."""
        raise NotImplementedError

    def _frozen_atoms(self, stats: ModuleType, values: Any, weights: Any) -> Any:
        frozen = stats.rv_discrete(values=(values, np.divide(weights, np.sum(weights))))()
        frozen.dist.ours = self  # SciPy has no name for it, and this lets it come back
        return frozen

    def __dir__(self) -> list[str]:
        """For tab completion: without what only the models and the file reader use."""
        public = {*_PUBLIC, *self.dimensions()}
        return [name for name in super().__dir__() if name in public or name.startswith("_")]

    def to_dict(self) -> dict[str, Any]:
        values = {name: np.asarray(value).tolist() for name, value in self.parameters().items()}
        return {"family": self.family, **values}


def _checked_numbers(
    numbers: Iterable[Number], raw: Mapping[str, Any], where: str
) -> dict[str, float]:
    return {n.key: n.domain.check(raw[n.key], f"{where}.{n.key}") for n in numbers}


class AtAge(NamedTuple):
    """A lifetime T seen from age t, where U is an independent exponential time."""

    failed: Numeric  # P(T ≤ t)
    time_run: Numeric  # E[min(T, t)]
    fails_soon: Numeric  # P(t < T ≤ t + U)


class Distribution(Family, ABC):
    """The distribution of a length of time T. Every method broadcasts."""

    mean: Numeric

    @property
    @abstractmethod
    def second_moment(self) -> Numeric:
        """E[T²]."""

    @abstractmethod
    def cdf(self, t: Numeric) -> Numeric:
        """P(T ≤ t)."""

    @abstractmethod
    def excess_transform(self, s: Numeric) -> Numeric:
        """∫ e^(−st) P(T > t) dt / E[T], for complex s with Re s ≥ 0.

        The usual transform is 1 − s·E[T] times this. This form keeps its digits as s → 0.
        """

    @abstractmethod
    def excess_slope(self, s: Numeric) -> Numeric:
        """The derivative of ``excess_transform`` at real s."""

    @abstractmethod
    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        """See ``AtAge``; U has the given rate and t is finite."""

    @abstractmethod
    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        """Proven lower and upper bounds on the density over (start, end]; ∞ across a jump."""

    def sf(self, t: Numeric) -> Numeric:
        """The survival function, P(T > t)."""
        return self.to_scipy().sf(t)

    def pdf(self, t: Numeric) -> Numeric:
        """The probability density."""
        frozen = self.to_scipy()
        if not hasattr(frozen.dist, "pdf"):
            raise InputError(
                f"{type(self).__name__} has exact values, and so no density. Use cdf, sf or "
                "to_scipy().pmf."
            )
        return frozen.pdf(t)

    def _frozen(self, stats: ModuleType) -> Any:
        """For a family with a density that SciPy does not have."""
        from scipy.optimize.elementwise import find_root

        ours = self

        class Time(stats.rv_continuous):  # type: ignore[name-defined]
            def _pdf(self, t: Array) -> Array:
                return ours.density_range(t, t)[0]

            def _cdf(self, t: Array) -> Array:
                return ours.cdf(t)

            def _ppf(self, share: Array) -> Array:
                beyond = 2 * ours.mean / (1 - share)  # by Markov's inequality
                return find_root(lambda t, q: ours.cdf(t) - q, (0, beyond), args=(share,)).x

            def _stats(self) -> tuple[float, float, None, None]:
                return ours.mean, ours.second_moment - ours.mean**2, None, None

        frozen = Time(a=0, name=self.family)()
        frozen.dist.ours = self
        return frozen

    def with_mean(self, mean: Numeric) -> "Distribution":
        """The same shape, stretched to another mean."""
        if "mean" in self.parameter_names():
            return self.changed(mean=mean)
        factor = mean / self.mean
        return _Stretched(self, factor) if np.ndim(factor) else self._stretched(float(factor))

    def _stretched(self, factor: float) -> "Distribution":
        """Families that have no ``mean`` parameter return a member of their own family."""
        return _Stretched(self, factor)


@dataclass(frozen=True)
class _Stretched(Distribution):
    """``factor`` times a time from ``base``, for a whole grid of factors."""

    base: Distribution
    factor: Numeric

    @property
    def mean(self) -> Numeric:
        return self.base.mean * self.factor

    @property
    def second_moment(self) -> Numeric:
        return self.base.second_moment * self.factor**2

    def cdf(self, t: Numeric) -> Numeric:
        return self.base.cdf(t / self.factor)

    def excess_transform(self, s: Numeric) -> Numeric:
        return self.base.excess_transform(s * self.factor)

    def excess_slope(self, s: Numeric) -> Numeric:
        return self.base.excess_slope(s * self.factor) * self.factor

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        seen = self.base.at_age(t / self.factor, rate * self.factor)
        return seen._replace(time_run=seen.time_run * self.factor)

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        low, high = self.base.density_range(start / self.factor, end / self.factor)
        return low / self.factor, high / self.factor
