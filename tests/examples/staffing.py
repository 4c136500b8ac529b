import numpy as np

import queuemodels as qm


def random_scenario(model, dice, costs):
    rate = dice.between(0.2, 20)
    system = {"arrival_rate": rate * dice.between(0.5, 40), "service_rate": rate}
    return qm.Scenario(model, system, {key: costs[key] for key in ("server", "waiting")})


def every_policy(scenario):
    return {"servers": np.arange(1, 151)}
