"""What is recorded of a paper."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from queuemodels.quantities.rounding import percent, plain
from queuemodels.scenario.core import Scenario, holding, is_held, model_of
from queuemodels.solving import Solution, solve, solve_briefly
from queuemodels.support.fields import Array, Number


@dataclass(frozen=True)
class Row:
    label: str
    scenario: Scenario
    printed: Mapping[str, str]  # by decision, measure or "cost"; as text, to keep the digits


@dataclass(frozen=True)
class PrintedTable:
    title: str
    explanation: str
    rows: tuple[Row, ...]
    reproducible: bool = True


@dataclass(frozen=True)
class Check:
    """One printed number beside the one computed now."""

    quantity: str
    printed: str
    computed: float | None

    @property
    def difference(self) -> float | None:
        return None if self.computed is None else self.computed - float(self.printed)

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.printed).as_tuple().exponent)

    @property
    def agrees(self) -> bool:
        """Whole numbers must be equal. Others may be one off in the last printed digit."""
        if self.difference is None:
            return False
        return abs(self.difference) < (1.5 * 10.0**-self.decimals if self.decimals else 0.5)

    @property
    def verdict(self) -> str:
        if self.computed is None:
            return "Not reproducible"
        return "Agrees" if self.agrees else "Differs"


def check_row(table: PrintedTable, row: Row) -> list[Check]:
    if not table.reproducible:
        return [Check(key, printed, None) for key, printed in row.printed.items()]
    found = solve_briefly(row.scenario)
    ours = {"cost": found.cost, **found.measures, **found.policy}
    return [Check(key, printed, ours[key]) for key, printed in row.printed.items()]


@dataclass(frozen=True, eq=False)
class Figure:
    """A paper's figure as a sweep. With two axes it is a family of curves, or a surface."""

    title: str
    scenario: Scenario
    vary: Mapping[str, Array]
    quantities: tuple[str, ...]
    chosen: str = ""  # what the paper leaves unstated, and what is used instead
    is_surface: bool = False


@dataclass(frozen=True)
class Trace:
    """A search at work. Each step has its decisions and ``cost``, under those keys."""

    steps: tuple[Mapping[str, float | str], ...]
    answer: Mapping[str, float | str]
    axes: tuple[str, ...]  # the one or two decisions to draw it over
    remarks: tuple[str, ...] = ()
    zones: tuple[tuple[int, float, float], ...] = ()  # (round, from, to) still admissible
    slopes: tuple[tuple[str, float], ...] = ()  # derivatives of a closed-form optimum


@dataclass(frozen=True)
class Method:
    title: str
    explanation: str
    searches: tuple[str, ...]  # the decisions that it looks for
    run: Callable[[Solution, Mapping[str, float]], Trace]
    options: Callable[[Solution], list[tuple[Number, float]]] = lambda solution: []

    def rival(self, solution: Solution) -> Solution:
        """The global optimum of the very problem that this method works on."""
        scenario = solution.scenario
        kept = {key: value for key, value in solution.policy.items() if key not in self.searches}
        free = {f"policy.{key}": None for key in self.searches if is_held(scenario, key)}
        return solve(holding(scenario, kept).replace(free))


def judge(rival: Solution, trace: Trace) -> tuple[bool, str]:
    """Whether a method found the global optimum, and a sentence that says so."""
    found = solve_briefly(holding(rival.scenario, trace.answer))
    theirs, ours = (
        model_of(rival.scenario).describe({key: one.policy[key] for key in trace.answer})
        + f" at {plain(one.cost, 7)}"
        for one in (found, rival)
    )
    if found.cost <= rival.cost * (1 + 1e-6):
        return True, f"The method ends on {theirs}. That is the global optimum ({ours})."
    extra = f", {percent(found.cost / rival.cost - 1, 2)} dearer" if rival.cost else ""
    return False, f"The method misses the global optimum ({ours}): it ends on {theirs}{extra}."


@dataclass(frozen=True)
class Paper:
    authors: str
    tables: tuple[PrintedTable, ...]
    figures: tuple[Figure, ...]
    methods: tuple[Method, ...]
