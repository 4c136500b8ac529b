"""What the examples of the one-server queues share."""

import numpy as np

import queuemodels as qm


def server_and_costs(dice, costs):
    system = {"service": dice.time(0.5, 2), "breakdown_rate": dice.between(0.01, 0.5)}
    return system, costs | {"holding": dice.between(1, 30), "setup": dice.between(20, 1000)}


def resumed_server_and_costs(dice, costs):
    system, costs = server_and_costs(dice, costs)
    return system | {"repair": dice.time(0.2, 2), "startup": dice.time(0.1, 5)}, costs


def _work_per_arrival(system):
    repairs = 1 + system["breakdown_rate"] * system["repair"].mean
    return system["service"].mean * repairs * system.get("batch", qm.FixedBatch(1)).mean


def with_random_load(model, dice, system, costs):
    rate = dice.rng.uniform(0.1, 0.85) / _work_per_arrival(system)
    return qm.Scenario(model, {**system, "arrival_rate": rate}, costs)


def thresholds(scenario, below):
    return np.arange(0 if "idle" in scenario.costs else 1, below)


def every_policy(scenario):
    if "speed" not in scenario.costs:
        return {"N": thresholds(scenario, 600)}
    system = scenario.system
    slowest = system["arrival_rate"] * _work_per_arrival(system) / system["service"].mean
    rates = slowest * (1 + np.geomspace(1e-3, 300, 500))
    return {"N": thresholds(scenario, 150)[:, None], "service_rate": rates}
