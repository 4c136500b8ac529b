import itertools

import numpy as np

import queuemodels as qm


def random_scenario(model, dice, costs):
    size = int(dice.rng.integers(6, 11))
    system = {"machines": size, "failure_probability": dice.between(0.05, 1) / size}
    return qm.Scenario(model, system, costs, {"Q": {"min": 1}})


def every_policy(scenario):
    triples = np.array(list(itertools.combinations(range(1, scenario.system["machines"]), 3)))
    thresholds = dict(zip("QNM", triples.T[..., None], strict=True))
    return {**thresholds, "repair_probability": np.linspace(0.01, 0.99, 400)}
