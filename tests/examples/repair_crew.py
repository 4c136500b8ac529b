import numpy as np

import queuemodels as qm


def random_scenario(model, dice, costs):
    repair_rate = dice.between(0.1, 5)
    system = {
        "machines": int(dice.rng.integers(1, 25)),
        "failure_rate": repair_rate * dice.between(0.03, 0.6),
        "repair_rate": repair_rate,
    }
    prices = {"downtime": dice.between(40, 2000), "spare": dice.between(2, 60)}
    return qm.Scenario(model, system, costs | prices)


def every_policy(scenario):
    return {"repairers": np.arange(1, 40)[:, None], "spares": np.arange(0, 70)}
