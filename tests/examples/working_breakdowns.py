import numpy as np

import queuemodels as qm
from tests.examples import one_server


def random_scenario(model, dice, costs):
    system, costs = one_server.server_and_costs(dice, costs)
    system |= {"arrival_rate": dice.between(0.3, 3), "repair_rate": dice.between(0.1, 3)}
    costs |= {"fast_rate": dice.between(3, 50), "slow_rate": dice.between(1, 50)}
    return qm.Scenario(model, {**system, "slow_service": dice.time(1, 2)}, costs)


def every_policy(scenario):
    rates = np.append(0, np.geomspace(0.02, 60, 70)) * scenario.system["arrival_rate"]
    thresholds = one_server.thresholds(scenario, 70)[:, None, None]
    return {"N": thresholds, "fast_rate": rates[:, None], "slow_rate": rates}
