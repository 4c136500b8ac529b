"""What a sweep returns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.stored import as_decision
from queuemodels.support.fields import Array
from queuemodels.support.notebook import Displayed, Summary, plotly_figure

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Displayed):
    """Arrays with one axis for each varied key. NaN marks a point with no answer, ∞ "never".

    Attributes
    ----------
    scenario
        What was swept.
    axes
        The values of each varied key.
    cost, policy, measures
        The least cost at each point, and by name its decisions and the measures asked for.

    Examples
    --------
    >>> grid = qm.sweep(qm.preset("startup"), {"costs.holding": [1, 5, 25]})
    >>> grid["policy.N"].tolist()
    [20.0, 9.0, 4.0]
    >>> figure = grid.plot("policy.N")
    """

    scenario: Scenario
    axes: Mapping[str, Array]
    cost: Array
    policy: Mapping[str, Array]
    measures: Mapping[str, Array]

    def __getitem__(self, key: str) -> Array:
        """``"cost"``, a decision such as ``"policy.N"``, or a measure."""
        if key.startswith("policy."):
            return self.policy[key.removeprefix("policy.")]
        return self.cost if key == "cost" else self.measures[key]

    def to_rows(self) -> list[dict[str, Any]]:
        """What ``queuemodels sweep --json`` prints."""
        return list(self._rows())

    def _rows(self) -> Iterator[dict[str, Any]]:
        decisions = model_of(self.scenario).decisions
        for at in np.ndindex(self.cost.shape):
            row = {
                key: values[i].item()
                for (key, values), i in zip(self.axes.items(), at, strict=True)
            }
            answer = dict.fromkeys(["cost", "policy", *self.measures])
            if not math.isnan(self.cost[at]):
                answer = {
                    "cost": float(self.cost[at]),
                    "policy": {
                        d.key: as_decision(d, float(self.policy[d.key][at])) for d in decisions
                    },
                    **{key: _or_none(values[at]) for key, values in self.measures.items()},
                }
            yield row | answer

    def to_frame(self) -> "pd.DataFrame":
        """One row for each point."""
        import pandas as pd

        mesh = np.meshgrid(*self.axes.values(), indexing="ij")
        columns = dict(zip(self.axes, mesh, strict=True)) | {"cost": self.cost}
        frame = pd.DataFrame({key: values.ravel() for key, values in columns.items()})
        for decision in model_of(self.scenario).decisions:
            values = pd.Series(self.policy[decision.key].ravel())
            if f"policy.{decision.key}" not in frame:
                kind = "Int64" if decision.domain.integer else float
                frame[f"policy.{decision.key}"] = values.astype(kind)
        return frame.assign(**{key: values.ravel() for key, values in self.measures.items()})

    def plot(self, quantity: str = "cost", in_3d: bool = False) -> "Figure":
        """A curve, a few curves or a surface of the cost, a measure or ``"policy.N"``."""
        from queuemodels.charts.results import sweep_chart

        return plotly_figure(sweep_chart(self, quantity, in_3d).figure)

    def _essentials(self) -> Mapping[str, object]:
        points = {key: len(values) for key, values in self.axes.items()}
        return {"model": self.scenario.model, "points": points, "measures": list(self.measures)}

    def _summary(self) -> Summary:
        free = [key for key in self.policy if f"policy.{key}" not in self.axes]
        header = [*self.axes, "cost", *(f"policy.{key}" for key in free), *self.measures]

        def cells(row: Mapping[str, Any]) -> list[object]:
            policy = {f"policy.{key}": x for key, x in (row["policy"] or {}).items()}
            return [(policy | dict(row)).get(name) for name in header]

        headline = f"{' × '.join(f'{size:,}' for size in self.cost.shape)} points"
        if missing := int(np.isnan(self.cost).sum()):
            headline += f", {missing:,} with no answer"
        return Summary(headline, header, map(cells, self._rows()))


def sweep_part(grid: Sweep, rows: Sequence[Array]) -> Sweep:
    """The part with these rows of each axis."""
    block = np.ix_(*rows)
    return Sweep(
        grid.scenario,
        {key: x[index] for (key, x), index in zip(grid.axes.items(), rows, strict=True)},
        grid.cost[block],
        {key: values[block] for key, values in grid.policy.items()},
        {key: values[block] for key, values in grid.measures.items()},
    )


def _or_none(value: Any) -> float | None:
    return None if math.isnan(value) else float(value)
