"""The cost curve's axes, which stay put from one drag to the next while they suit the curve."""

from dataclasses import dataclass, field
from typing import NamedTuple

from queuemodels.analysis.curves import CostCurve, curve_along
from queuemodels.charts.base import Chart
from queuemodels.charts.curves import cost_chart, cost_window, costs_to_show
from queuemodels.models.framework.outcome import Interval
from queuemodels.scenario import Scenario
from queuemodels.solving import Solution

_MOST_FLATTENED, _MOST_STRETCHED = 4, 2  # times the height, and the width, that would fit best


class CurveAxes(NamedTuple):
    decision: str
    with_parts: bool
    span: Interval  # of the decision
    window: Interval  # of the cost

    @classmethod
    def fitted_to(cls, curve: CostCurve, with_parts: bool) -> "CurveAxes":
        return cls(curve.decision, with_parts, curve.span, cost_window(curve, with_parts))

    def curve_of(self, solution: Solution) -> CostCurve:
        return curve_along(solution, self.decision, span=self.span)

    def chart(self, curve: CostCurve) -> Chart:
        """On these axes, grown in large steps if the answer would leave them."""
        return cost_chart(curve, (), self.with_parts, self.window)

    def suit(self, curve: CostCurve) -> bool:
        """Whether the curve's shape, its answer and its rivals could all be read on them."""
        best = self.fitted_to(curve, self.with_parts)
        bottom, top = cost_window(curve, self.with_parts, self.window)
        width, best_width = (high - low for low, high in (self.span, best.span))
        return (
            all(bottom < cost < top for cost in costs_to_show(curve))
            and top - bottom <= _MOST_FLATTENED * (best.window[1] - best.window[0])
            and best_width / _MOST_STRETCHED <= width <= best_width * _MOST_STRETCHED
        )


@dataclass
class KeptAxes:
    """Those of the last scenario that was not reached by a slider."""

    scenario: Scenario | None = None  # where the sliders have led since
    by_view: dict[tuple[str, bool], CurveAxes] = field(default_factory=dict)

    def follow(self, before: Scenario, after: Scenario) -> None:
        if self.scenario is before:
            self.scenario = after

    def axes_for(self, scenario: Scenario, curve: CostCurve, with_parts: bool) -> CurveAxes:
        if self.scenario is not scenario:
            self.scenario, self.by_view = scenario, {}
        best = CurveAxes.fitted_to(curve, with_parts)
        kept = self.by_view.setdefault((curve.decision, with_parts), best)
        return kept if kept.suit(curve) else best
