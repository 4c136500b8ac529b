"""What a model declares: its inputs, decisions and measures, and how their values are said."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from queuemodels.errors import InputError, unknown
from queuemodels.models.framework.inputs import Choice, Cost, Decision, Input, Promise
from queuemodels.models.framework.measures import Measure, NumberedMeasure
from queuemodels.models.framework.state import SteadyState, Values
from queuemodels.quantities.dimensions import NUMBER, PRICE_RATE, Dimension
from queuemodels.quantities.units import Scale, Units
from queuemodels.support.fields import Number, Numeric

QUEUES, MAINTENANCE = "Queues", "Maintenance"
JUST_BEFORE = 1e-6  # a value this near to a jump in the cost, relatively, is "just before" it
_Labelled = TypeVar("_Labelled", bound=Input | Measure)


@dataclass(frozen=True)
class Guide:
    """A model in words, for the overview, its page and its report."""

    title: str
    group: str  # QUEUES or MAINTENANCE
    situation: str
    question: str
    source: str
    diagram: tuple[tuple[str, str], ...]  # a cycle of (state, what ends it)
    assumptions: tuple[str, ...]
    formulas: tuple[tuple[str, str], ...]  # (caption, LaTeX)


class Declarations:
    """The class declares everything. An instance has what applies with some optional inputs."""

    key: ClassVar[str]
    order: ClassVar[int]  # among the models, the commonest situation first
    guide: Guide
    nouns: ClassVar[tuple[str, ...]] = ()  # those that a scenario's ``words`` may replace
    units = Units()  # the scenario's, once configured
    state: ClassVar[type[SteadyState]]
    system: tuple[Input, ...]
    costs: tuple[Cost, ...]
    decisions: tuple[Decision, ...]
    shares: tuple[str, ...] = ()  # the measures that split time between states
    headline: tuple[str, ...]
    promises: tuple[Promise, ...] = ()
    surface_axes: tuple[str, str]
    cost_dimension: ClassVar[Dimension] = PRICE_RATE
    counted = ""  # what a ``CountedState`` counts
    default_time_unit: ClassVar[str] = ""
    no_value: ClassVar[str] = "Unstable"  # what a point without a steady state is called
    # Whether ``search_grid`` takes held decisions that vary over the grid, as ranges of arrays.
    grids_hold_decisions: ClassVar[bool] = False
    # Whether a scenario may have a day. ``search_grid`` must then keep to the limits too.
    plans_a_day: ClassVar[bool] = False
    grids_keep_limits: ClassVar[bool] = False  # whether ``search_grid`` does; a day needs that
    refused_measures: ClassVar[Mapping[str, str]] = {}  # by the start of their names, with why

    def __init__(self, given: frozenset[str] = frozenset()) -> None:
        """``given`` has the dotted key of each optional input, and "key=word" for a choice."""
        self.given = given
        inputs: dict[str, Input] = {f"system.{item.key}": item for item in self.system}
        inputs |= {f"costs.{cost.key}": cost for cost in self.costs}
        self.optional = {key: item for key, item in inputs.items() if item.optional}
        missing = self.optional.keys() - given
        absent = {k: x for k, x in inputs.items() if k in missing or x.needs in missing}
        self._stand_ins = {k: x.when_absent for k, x in absent.items() if x.when_absent is not None}
        self.system = tuple(item for item in self.system if f"system.{item.key}" not in absent)
        self.costs = tuple(cost for cost in self.costs if f"costs.{cost.key}" not in absent)
        self.decisions = tuple(d for d in self.decisions if not d.needs or d.needs in given)
        declared = self.state.declared(Measure)
        self._measures = {k: m for k, m in declared.items() if not m.needs or m.needs in given}
        self.shares = tuple(key for key in self.shares if key in self._measures)
        self.headline = tuple(key for key in self.headline if key in self._measures)[:4]

    def configured(self, system: Values, costs: Values, units: Units | None = None) -> Self:
        """This model with the optional inputs and choices given, and in a scenario's words."""
        keys = {*(f"system.{key}" for key in system), *(f"costs.{key}" for key in costs)}
        words = {
            f"system.{item.key}={system.get(item.key, item.default)}"
            for item in self.system
            if isinstance(item, Choice)
        }
        given = frozenset(keys & self.optional.keys() | words)
        kind: type = type(self)
        return _configured(kind, given, units or self.units)

    def completed(self, system: Values, costs: Values) -> tuple[Values, Values]:
        """As the formulas take them: with a neutral value for each thing that does not happen."""
        if not self._stand_ins:
            return system, costs
        sections = {"system": dict(system), "costs": dict(costs)}
        for key, value in self._stand_ins.items():
            section, name = key.split(".")
            sections[section].setdefault(name, value)
        return sections["system"], sections["costs"]

    def _speak_in(self, units: Units) -> None:
        self.units, say = units, units.words

        def worded(item: _Labelled) -> _Labelled:
            texts = ("label",) if isinstance(item, Measure) else ("label", "help", "optional")
            changes: dict[str, Any] = {name: say(getattr(item, name)) for name in texts}
            return replace(item, **changes)

        self.system = tuple(map(worded, self.system))
        self.costs = tuple(map(worded, self.costs))
        self.decisions = tuple(map(worded, self.decisions))
        self.optional = {key: worded(item) for key, item in self.optional.items()}
        self._measures = {key: worded(measure) for key, measure in self._measures.items()}
        self.counted = say(self.counted)
        self.guide = replace(self.guide, assumptions=tuple(map(say, self.guide.assumptions)))

    def jumps_between(self, key: str, one: float, other: float) -> bool:
        """Whether the cost jumps between two values of a decision that are close together."""
        return False

    def is_before_a_jump(self, key: str, value: float) -> bool:
        return self.jumps_between(key, value, value * (1 + JUST_BEFORE))

    def starting_value(self, key: str, system: Values, costs: Values) -> float:
        """The value, or the mean, that the input ``key`` gets when it is switched on."""
        return self.usual_size(system, key)

    def usual_size(self, system: Values, key: str) -> float:
        """A natural size for the number ``key``, for when its own value is 0 or "never"."""
        return 1.0

    def cost_divisor(self, system: Values) -> Numeric:
        return 1

    def largest_count(self, system: Values) -> float:
        """The most that can be in the system."""
        return np.inf

    def memory_per_point(self, system: Values, policy: Values) -> int:
        """Roughly how many numbers one grid point needs at once, so that grids can be split."""
        return 1

    def measures(self) -> dict[str, Measure]:
        """The measures that every solution has, unless its policy leaves one without a value."""
        return self._measures

    def numbered_measures(self) -> list[NumberedMeasure]:
        return list(self.state.declared(NumberedMeasure).values())

    def measure_keys(self, system: Values, measures: Mapping[str, float]) -> list[str]:
        """The measures to offer, with one of each numbered kind that suits these ``measures``."""
        keys, largest = list(self._measures), self.largest_count(system)
        numbered = [kind.at(kind.usual(measures, largest)).key for kind in self.numbered_measures()]
        return [*keys[:4], *numbered, *keys[4:]]

    def decision_text(self, key: str, value: float | str, digits: int = 4) -> str:
        """A decision's value in the unit that it is stored in, rounded for reading."""
        return self.shown_text(key, value, Scale(self.units, NUMBER), digits)

    def scale(self, key: str, near: float | str | None = None) -> Scale:
        """How a decision is shown."""
        decision = next(d for d in self.decisions if d.key == key)
        size = None if isinstance(near, str) else near
        return self.units.scale(decision.dimension, f"policy.{key}", size, decision.is_said_as_time)

    def shown_text(self, key: str, value: float | str, scale: Scale, digits: int) -> str:
        """A decision's number on a scale, rounded for reading."""
        return value if isinstance(value, str) else scale.number(value, digits)

    def exact_text(self, key: str, value: float | str, scale: Scale, digits: int = 4) -> str:
        """``shown_text``, but a value that was already rounded is not rounded again."""
        shown = np.inf if isinstance(value, str) else scale.shown(value)
        is_round = np.isfinite(shown) and abs(float(f"{shown:.9g}") - shown) <= 1e-13 * shown
        return self.shown_text(key, value, scale, 9 if is_round else digits)

    def say(self, key: str, value: float | str, digits: int = 4) -> str:
        """A decision's value with its unit: "260 days"."""
        scale = self.scale(key, value)
        text = self.exact_text(key, value, scale, digits)
        return text if text == "never" else f"{text} {scale.words(text)}".strip()

    def say_input(self, key: str, value: float) -> str:
        """A value of a number of the system, for a message: "0.93 jobs an hour"."""
        item = next(x for x in self.system if isinstance(x, Number) and x.key == key)
        return self.units.say(value, item.dimension, f"system.{key}", 6)

    def say_cost(self, cost: float) -> str:
        return self.units.cost_rate(cost, self.cost_dimension)

    def describe(self, policy: Values) -> str:
        """A policy in symbols: "N = 2, μ₁ = 3.06". A value that was converted has its unit."""
        return ", ".join(
            self.in_symbols(d.key, policy[d.key]) for d in self.decisions if d.key in policy
        )

    def in_symbols(self, key: str, value: float | str, mark: str = "", digits: int = 4) -> str:
        """One decision, as "N = 2", or with a ``mark`` as "t* = 9 months"."""
        symbol = next(d.symbol for d in self.decisions if d.key == key) + mark
        scale = self.scale(key, value)
        if scale.is_mean_time:
            return f"1/{symbol} = {self.say(key, value, digits)}"
        if scale.factor == 1:
            return f"{symbol} = {self.exact_text(key, value, scale, digits)}"
        return f"{symbol} = {self.say(key, value, digits)}"

    def measure(self, key: object, where: str = "") -> Measure:
        """A measure by name; the cost counts as one."""
        if key == "cost":
            return Measure("cost", "Cost", self.cost_dimension, lambda state: np.nan)
        if isinstance(key, str) and key in self._measures:
            return self._measures[key]
        families = self.numbered_measures()
        if isinstance(key, str):
            for family in families:
                if found := family.find(key):
                    return found
            self._explain_absence(key, f"{where}.{key}" if where else key)
        examples = [family.at(family.usual({}, np.inf)).key for family in families]
        raise unknown("measure", key, [*self._measures, *examples], where)

    def _explain_absence(self, key: str, path: str) -> None:
        if declared := self.state.declared(Measure).get(key):
            raise InputError(f"{path} needs {declared.needs}. Give that too, or leave this out.")
        for start, reason in self.refused_measures.items():
            if key.startswith(start):
                raise InputError(f"{path[:60]} cannot be used here: {reason}")


@lru_cache(maxsize=256)
def _configured(kind: type, given: frozenset[str], units: Units) -> Any:
    model = kind(given)
    model._speak_in(units)
    return model
