from tests.examples import one_server

every_policy = one_server.every_policy


def random_scenario(model, dice, costs):
    system, costs = one_server.resumed_server_and_costs(dice, costs)
    return one_server.with_random_load(model, dice, system, costs)
