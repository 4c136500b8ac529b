"""How sampling error in the data carries through to the decision."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.support.fields import Array
from queuemodels.support.notebook import Displayed, Summary, plotly_figure
from queuemodels.support.text import percent

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Uncertainty(Displayed):
    """How far the answer could be from the truth, for want of more data.

    Attributes
    ----------
    policy_shares : tuple
        Each policy, with the share of all resamples in which it is optimal, likeliest first.
    costs : array
        The optimal cost of each resample that has one.
    cost_interval : pair or None
        The middle 95% of those costs.
    overload_chance : float
        That the policy for the data as they stand has no steady state.
    least_regret_policy : mapping or None
        The policy that does best across the resamples.
    expected_regret : float or None
        Its mean extra cost over each resample's own optimum.
    notes : tuple of str
        About resamples with no answer, and what the resampling leaves out.
    scenario : Scenario
        The scenario with the fitted inputs.

    Examples
    --------
    >>> service = qm.fit(np.random.default_rng(1).exponential(1, 200))
    >>> spread = qm.bootstrap(qm.preset("startup"), {"service": service}, replicates=20)
    >>> spread.overload_chance
    0.0
    >>> list(spread.to_frame().columns)
    ['N', 'share']
    """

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

    def plot(self) -> "Figure":
        """How often each policy is optimal, as bars."""
        from queuemodels.charts import fitting

        if not (self.policy_shares and self.scenario):
            raise InputError("No resample has an answer, so there is nothing to draw. See notes.")
        return plotly_figure(fitting.uncertainty_charts(self.scenario, self)[0].figure)

    def _essentials(self) -> Mapping[str, object]:
        low, high = self.cost_interval or (None, None)
        return {
            "least_regret_policy": self.least_regret_policy,
            "cost": {"low": low, "high": high},
            "overload_chance": self.overload_chance,
        }

    def _summary(self) -> Summary:
        describe = model_of(self.scenario).describe if self.scenario else str
        rows = [(describe(policy), percent(share)) for policy, share in self.policy_shares]
        headline, *rest = sentences(self)
        return Summary(headline, ["Policy", "Optimal in"], rows, rest)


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
