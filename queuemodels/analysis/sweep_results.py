"""What a sweep returns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.stored import as_decision
from queuemodels.support.fields import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Sweep:
    """Arrays with one axis for each varied key. ``api.results.Sweep`` describes each field."""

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
