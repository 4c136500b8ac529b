import numpy as np

import queuemodels as qm
from queuemodels.models.part_replacement.hazard import final_hazard


def random_scenario(model, dice, costs):
    life = dice.time(5, 20)
    system = {"lifetime": life, "rule": str(dice.rng.choice(["age", "block", "minimal_repair"]))}
    if system["rule"] == "minimal_repair" and np.isfinite(final_hazard(life)):
        # Patching for ever may be best, and cannot be simulated without discounting.
        system["discount_rate"] = dice.between(0.05, 0.5) / life.mean
    return qm.Scenario(model, system, {**costs, "failure": dice.between(200, 3000)})


def every_policy(scenario):
    ages = scenario.system["lifetime"].mean * np.geomspace(1e-3, 30, 3000)
    return {"age": np.array([1e-18, *ages, np.inf])}
