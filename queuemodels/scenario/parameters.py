"""Every number in a scenario under a dotted key, so that any of them can be an axis."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from queuemodels.distributions import Distribution, Family
from queuemodels.distributions.base import MEAN
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.inputs import Duration, Random
from queuemodels.models.framework.measures import Measure
from queuemodels.models.framework.state import Values
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.support.fields import NON_NEGATIVE, SMALLEST, Domain, Number, Numeric


@dataclass(frozen=True)
class Parameter(Number):
    value: float | None = None  # None for a decision, or an optional input that is not given
    restates: bool = False  # another way to say a different parameter, as a rate is of a mean

    @property
    def decision(self) -> str | None:
        section, _, name = self.key.partition(".")
        return name if section == "policy" else None


def _parameter(key: str, number: Number, value: float | None, **changes: Any) -> Parameter:
    shared = {
        name: getattr(number, name)
        for name in ("label", "symbol", "dimension", "help", "domain", "as_time")
    }
    return Parameter(key, value=value, **(shared | changes))


def absent_parameter(key: str, number: Number) -> Parameter:
    return _parameter(key, number, None)


def mean_time_parameter(rate: Parameter) -> Parameter:
    """A rate of the system, restated as the mean time between its events."""
    label = rate.as_time.label if rate.as_time else f"1 over the {rate.in_sentence}"
    domain = Domain(max(1 / rate.domain.high, SMALLEST))
    value = 1 / rate.value if rate.value else None
    return Parameter(f"{rate.key}.mean", label, "", TIME, rate.help, domain, value, restates=True)


def limit_parameter(measure: Measure, end: str, value: float | None) -> Parameter:
    label = f"{measure.label} at {'least' if end == 'min' else 'most'}"
    domain = Domain(0, 1) if measure.dimension.is_share and measure.dimension.of else NON_NEGATIVE
    help = "A promise: the answer is the cheapest policy that keeps it."
    return Parameter(
        f"limits.{measure.key}.{end}", label, "", measure.dimension, help, domain, value
    )


def distribution_parameters(item: Random, value: Family) -> list[Parameter]:
    """The numbers of one distribution. Every time has a ``mean``, and a ``rate`` of 1/mean."""
    prefix, found = f"system.{item.key}", []
    numbers = value.numbers
    if isinstance(item, Duration) and isinstance(value, Distribution):
        own_mean = next((number for number in numbers if number.key == "mean"), MEAN)
        numbers = tuple(number for number in numbers if number.key != "mean")
        if not item.shape_only:
            mean = float(value.mean)
            found.append(
                _parameter(
                    f"{prefix}.mean",
                    own_mean if item.may_be_zero else MEAN,
                    mean,
                    label=f"Mean {item.noun}",
                    symbol=item.mean_symbol,
                    help=item.help,
                    restates=any(number.key == "low" for number in numbers),
                )
            )
            if item.rate_symbol and mean > 0:
                help = f"1 over the mean {item.noun}. {item.help}"
                rate = Number("", f"{item.label} rate", item.rate_symbol, RATE, help)
                found.append(_parameter(f"{prefix}.rate", rate, 1 / mean, restates=True))
    return found + [
        _parameter(f"{prefix}.{n.key}", n, getattr(value, n.key), label=f"{item.label} {n.label}")
        for n in numbers
    ]


def each_parameter(
    model: Model, system: Values, costs: Values, name: str = ""
) -> Iterator[Parameter]:
    """With a ``name`` such as "service", only those of the inputs and decisions called so."""

    def named(items: Iterable[Any]) -> list[Any]:
        return [item for item in items if name in ("", item.key)]

    for item in named(model.system):
        if isinstance(item, Number):
            yield _parameter(f"system.{item.key}", item, system[item.key])
        elif isinstance(item, Random):
            yield from distribution_parameters(item, system[item.key])
    yield from (
        _parameter(f"costs.{cost.key}", cost, costs[cost.key]) for cost in named(model.costs)
    )
    yield from (_parameter(f"policy.{d.key}", d, None) for d in named(model.decisions))


def with_values(
    system: Values, costs: Values, changes: Mapping[str, Numeric]
) -> tuple[Values, Values, Values]:
    """(system, costs, decisions) after unchecked changes, which may be arrays."""
    sections: dict[str, dict[str, Any]] = {
        "system": dict(system),
        "costs": dict(costs),
        "policy": {},
    }
    # A mean stretches whatever shape the other changes leave, so it goes last.
    for key in sorted(changes, key=lambda key: key.endswith((".mean", ".rate"))):
        section, name, *part = key.split(".")
        value = changes[key]
        if part:
            current = sections[section][name]
            if not isinstance(current, Family):  # a rate, by its mean time
                value = 1 / value
            elif isinstance(current, Distribution) and part[0] in ("mean", "rate"):
                value = current.with_mean(value if part[0] == "mean" else 1 / value)
            else:
                value = current.changed(**{part[0]: value})
        sections[section][name] = value
    return sections["system"], sections["costs"], sections["policy"]
