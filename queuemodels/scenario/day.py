"""A day: an arrival rate for each of some periods of equal length."""

from collections.abc import Mapping
from typing import Any

from queuemodels.errors import InputError, Offer
from queuemodels.models import MODELS
from queuemodels.models.framework.base import Model
from queuemodels.support.fields import NON_NEGATIVE, POSITIVE, check_keys, check_list
from queuemodels.support.text import plain

MAX_PERIODS = 2_016  # a week, five minutes at a time
REMOVE_DAY = Offer("Remove the day", {"day": None})

_MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "second"), 1 / 60),
    **dict.fromkeys(("min", "minute"), 1.0),
    **dict.fromkeys(("h", "hr", "hour"), 60.0),
    **dict.fromkeys(("d", "day"), 1440.0),
}


def read_day(model: Model, raw: object) -> dict[str, Any] | None:
    if raw is None:
        return None
    if not model.plans_a_day:
        able = " or ".join(key for key, other in MODELS.items() if other.plans_a_day)
        raise InputError(
            f"day cannot be used with the {model.key} model. Remove it, or set model to {able}."
        )
    given = check_keys(raw, "day", ("period", "arrival_rates"))
    period = POSITIVE.check(given["period"], "day.period")
    rates = check_list(given["arrival_rates"], "day.arrival_rates", NON_NEGATIVE, MAX_PERIODS)
    if not rates.any():
        raise InputError(
            "day.arrival_rates are all 0, so there is nothing to plan. Give at least one period a "
            "rate above 0, or remove day."
        )
    return {"period": period, "arrival_rates": rates.tolist()}


def minutes_in(time_unit: str) -> float | None:
    """The length of a time unit, if its name is a usual one."""
    name = time_unit.strip().lower()
    return _MINUTES_IN.get(name, _MINUTES_IN.get(name.removesuffix("s")))


def period_starts(day: Mapping[str, Any], time_unit: str) -> list[str]:
    """When each period starts: as hours and minutes from the first, where the unit allows."""
    count, length = len(day["arrival_rates"]), day["period"] * (minutes_in(time_unit) or 0)
    minutes = round(length)
    if not minutes or abs(length - minutes) > 1e-3 * minutes:
        return [plain(index * day["period"], 6) for index in range(count)]
    starts = []
    for index in range(count):
        days, rest = divmod(index * minutes, 1440)
        clock = f"{rest // 60:02}:{rest % 60:02}"
        starts.append(f"day {days + 1}, {clock}" if count * minutes > 1440 else clock)
    return starts
