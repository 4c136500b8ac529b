"""For each model, ``random_scenario(model, dice, costs)`` and ``every_policy(scenario)``.

``costs`` is a random price for each cost that the model requires, to keep or to overrule.
"""
