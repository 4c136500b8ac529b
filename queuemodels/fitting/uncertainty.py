"""How sampling error in the data carries through to the decision."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.support.fields import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The spread of the answer over resamples. ``api.results.Uncertainty`` describes each field."""

    policy_shares: tuple[tuple[Mapping[str, Any], float], ...]
    costs: Array
    cost_interval: tuple[float, float] | None
    overload_chance: float
    least_regret_policy: Mapping[str, Any] | None
    expected_regret: float | None
    notes: tuple[str, ...]
    scenario: Scenario | None = None

    def to_frame(self) -> "pd.DataFrame":
        """How often each policy is optimal."""
        import pandas as pd

        return pd.DataFrame({**policy, "share": share} for policy, share in self.policy_shares)


def sentences(spread: Uncertainty) -> list[str]:
    lines = []
    if spread.scenario and spread.cost_interval and spread.least_regret_policy:
        model = model_of(spread.scenario)
        low, high = spread.cost_interval
        regret = model.say_cost(spread.expected_regret or 0)
        lines = [
            "The policy with the least expected regret is "
            f"{model.describe(spread.least_regret_policy)}: on average it costs {regret} more "
            "than knowing the truth.",
            f"The optimal cost is from {model.say_cost(low)} to {model.say_cost(high)} "
            "(95% interval).",
        ]
    if spread.overload_chance or not lines:
        chance = percent(spread.overload_chance, 2)
        lines.append(f"The chance that the system is in fact overloaded is {chance}.")
    return [*lines, *spread.notes]
