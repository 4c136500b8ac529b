import queuemodels as qm
from tests.examples import one_server

BATCHES = [qm.FixedBatch(3), qm.GeometricBatch(2.5), qm.TableBatch((0.5, 0, 0.2, 0.3))]
every_policy = one_server.every_policy


def random_scenario(model, dice, costs):
    system, costs = one_server.resumed_server_and_costs(dice, costs)
    system |= {"batch": BATCHES[dice.rng.integers(3)], "vacation": dice.time(0.1, 10)}
    return one_server.with_random_load(model, dice, system, costs)
