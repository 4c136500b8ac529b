"""Examples for a model without a module of its own, from its preset."""

import numpy as np

import queuemodels as qm
from queuemodels.scenario.core import model_of, parameters
from queuemodels.solving import numeric_policy, problem_of


def random_scenario(model, dice, costs):
    preset = qm.preset(model).replace({"policy": {}})
    inputs = [p for p in parameters(preset).values() if not (p.decision or p.restates)]
    return preset.replace(
        {p.key: float(p.domain.clip(p.value * dice.between(0.8, 1.25))) for p in inputs}
    )


def every_policy(scenario):
    best, ranges = numeric_policy(qm.solve(scenario)), problem_of(scenario).ranges
    axes = {
        d.key: np.clip(d.domain.clip(best[d.key] * np.geomspace(0.1, 10, 200)), *ranges[d.key])
        for d in model_of(scenario).decisions
    }
    return dict(zip(axes, np.ix_(*axes.values()), strict=True))
