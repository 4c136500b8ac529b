import numpy as np

import queuemodels as qm


def random_scenario(model, dice, costs):
    system = {"lifetime": dice.time(5, 20), "repair_rate": dice.between(0.1, 10)}
    return qm.Scenario(model, system, {**costs, "failure": dice.between(200, 3000)})


def every_policy(scenario):
    ages = scenario.system["lifetime"].mean * np.geomspace(1e-3, 30, 3000)
    return {"age": np.array([0, *ages, np.inf])}
