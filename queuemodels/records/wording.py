"""Wording shared by the messages about a table.

Messages and notes name an option as a Python keyword in backticks. The command and the page put
their own names in its place.
"""

import re
from collections.abc import Mapping


def with_names(text: str, names: Mapping[str, str]) -> str:
    """A message with each option under the name that its reader knows."""
    return re.sub(r"`(\w+)`", lambda found: names.get(found[1], found[0]), text)


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}" if number == 1 else f"{number:,.0f} {noun}s"


# A note of one of these kinds is given only beside a model for which it matters.
class AboutShape(str):
    """Matters where the model takes a distribution, and not just its mean."""


class AboutOneRate(str):
    """Matters where the model takes a single rate for all arrivals."""


class AboutBatches(str):
    """Matters where the model takes arrivals one at a time."""


class AboutThePlan(str):
    """Matters where the model plans a day or a week."""


class AboutOpeningHours(str):
    """The rate is for the whole day and night, which may not be what was meant."""
