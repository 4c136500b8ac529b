"""What a number measures. Reading, converting and wording all derive from this."""

from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    """Each kind's value is how a message asks for one."""

    NUMBER = "a plain number, such as 12, 0.5 or 1/3"
    SHARE = "a share, such as 80%"
    TIME = "a time, such as 20 s, 1.5 h or 0:04:17"
    RATE = "a rate such as 400 per 30 min, or a mean time such as 257 s"
    CHANCE = "a chance in each step such as 1%, or a mean time such as 100 h"
    INTEREST = "a share for a time, such as 6% a year"
    PRICE = "a price, such as 250 or €250"
    PRICE_RATE = "a price for a time, such as 30 per hour or 900 a month"


_PER_TIME = (Kind.RATE, Kind.CHANCE, Kind.INTEREST, Kind.PRICE_RATE)


@dataclass(frozen=True)
class Dimension:
    """``of`` is what is counted, and ``per`` what it is counted for: "jobs", "machine"."""

    kind: Kind
    of: str = ""
    per: str = ""

    @property
    def time_power(self) -> int:
        """1 for a time, −1 for anything per unit of time, and otherwise 0."""
        return 1 if self.kind is Kind.TIME else -1 if self.kind in _PER_TIME else 0

    @property
    def is_share(self) -> bool:
        return self.kind is Kind.SHARE

    @property
    def is_money(self) -> bool:
        return self.kind in (Kind.PRICE, Kind.PRICE_RATE)

    @property
    def has_mean_time(self) -> bool:
        """Whether 1 over it is the mean time between events."""
        return self.kind in (Kind.RATE, Kind.CHANCE)


def count(of: str) -> Dimension:
    return Dimension(Kind.NUMBER, of)


def share(of: str = "") -> Dimension:
    return Dimension(Kind.SHARE, of)


def rate(of: str = "", per: str = "") -> Dimension:
    return Dimension(Kind.RATE, of, per)


def chance(per: str = "") -> Dimension:
    """The probability of an event in one step of a model's own clock."""
    return Dimension(Kind.CHANCE, per=per)


def price(per: str = "") -> Dimension:
    return Dimension(Kind.PRICE, per=per)


def price_rate(per: str = "") -> Dimension:
    return Dimension(Kind.PRICE_RATE, per=per)


NUMBER = Dimension(Kind.NUMBER)
TIME = Dimension(Kind.TIME)
INTEREST = Dimension(Kind.INTEREST)
RATE, PRICE_RATE, SHARE_OF_TIME = rate(), price_rate(), share("time")
