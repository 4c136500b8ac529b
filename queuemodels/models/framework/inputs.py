"""The kinds of input that a model declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from queuemodels.distributions import (
    BATCH_FAMILIES,
    TIME_FAMILIES,
    Distribution,
    Empirical,
    Family,
    read_family,
)
from queuemodels.errors import InputError, unknown
from queuemodels.quantities.words import uncapitalised
from queuemodels.support.fields import NON_NEGATIVE, Domain, Number, Omissible


@dataclass(frozen=True)
class Random(Omissible):
    """An input that is a distribution."""

    key: str
    label: str
    help: str

    @property
    def families(self) -> dict[str, type[Family]]:
        return TIME_FAMILIES

    def read(self, raw: object, where: str) -> Family:
        return read_family(raw, where, self.families)


@dataclass(frozen=True)
class Duration(Random):
    """A random length of time."""

    rate_symbol: str = ""  # the paper's symbol for 1/mean, if it has one
    mean_symbol: str = ""
    term: str = ""  # the trade's name for its mean, such as MTTR
    may_be_zero: bool = False
    shape_only: bool = False  # the model rescales it, so its mean does not matter

    @property
    def noun(self) -> str:
        return uncapitalised(self.label) + ("" if self.label.endswith("time") else " time")

    def read(self, raw: object, where: str) -> Family:
        time = read_family(raw, where, self.families, 1.0 if self.shape_only else None)
        assert isinstance(time, Distribution)
        if time.mean == 0 and not self.may_be_zero:
            raise InputError(f"{where}.mean must be a number above 0, not 0.")
        if self.shape_only and isinstance(time, Empirical) and time.cdf(0.0) > 0:
            raise InputError(f"{where}.values must all be above 0: no rate can stretch a 0.")
        return time


@dataclass(frozen=True)
class Batch(Random):
    @property
    def families(self) -> dict[str, type[Family]]:
        return BATCH_FAMILIES


@dataclass(frozen=True)
class Choice(Omissible):
    """An input that is one of a few words. A scenario that leaves it out means ``default``."""

    key: str
    label: str
    help: str
    options: Mapping[str, str] = field(hash=False)  # each word, with its label
    default: str

    def read(self, raw: object, where: str) -> str:
        if not isinstance(raw, str) or raw not in self.options:
            raise unknown("value", raw, self.options, where)
        return raw


@dataclass(frozen=True)
class Cost(Number):
    """A price. Its part of the total is the price times the measure or decision ``per``."""

    domain: Domain = NON_NEGATIVE
    per: str = ""


class Promise(NamedTuple):
    """A limit that is usual for a model, which its page offers in one tick."""

    label: str
    measure: str
    end: str  # "min" or "max"
    value: float | None = None  # None for a little better than the answer now gives


class Special(NamedTuple):
    """A value of a decision that is another kind of policy, not a point on its cost curve."""

    value: float
    label: str


NEVER_REPLACE = Special(float("inf"), "Never replace")


@dataclass(frozen=True)
class Decision(Number):
    special: Special | None = None

    @property
    def may_be_never(self) -> bool:
        """Whether it may be "never", which is ∞ inside the formulas."""
        return self.special is not None and self.special.value == float("inf")


Input = Number | Random | Choice
