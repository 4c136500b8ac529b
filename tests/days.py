"""Days that several test files share."""

import json

import numpy as np
from scipy import linalg

import queuemodels as qm
from tests.cases import DATA, Dice

REFERENCE = {case["name"]: case for case in json.loads((DATA / "days.json").read_text())}
AFTER_A_PEAK = qm.Scenario(
    "staffing",
    {"arrival_rate": 2, "service_rate": 0.2, "target_wait": 0.5},
    {"server": 1, "waiting": 0},
    limits={"service_level": {"min": 0.8}},
    time_unit="minute",
    day={"period": 15, "arrival_rates": [0, 1, 5, 1, 0]},
)


def servers(solution):
    return [period.policy["servers"] for period in solution.day]


def reference_day(name, **keys):
    scenario = qm.Scenario.from_dict(REFERENCE[name]["scenario"])
    return scenario.replace({f"day.{key}": value for key, value in keys.items()})


def random_roster(seed, room=None):
    """A small day with a roster, and some of: patience, a room, a closing, handling by period."""
    dice = Dice(seed)
    rng, count = dice.rng, int(dice.rng.integers(2, 7))
    rates = [dice.between(1, 7) for _ in range(count)]
    roster = [int(rate * dice.between(1.1, 1.8)) + 1 for rate in rates]
    system = {"arrival_rate": 1, "service_rate": 1, "target_wait": dice.between(0.05, 2)}
    day = {"period": dice.between(0.5, 3), "repeats": bool(rng.random() < 0.5)}
    if rng.random() < 0.5:
        system["abandonment_rate"] = dice.between(0.2, 3)
    if room or rng.random() < 0.3:
        system["waiting_room"] = room or int(rng.integers(0, 6))
    if rng.random() < 0.5:
        day["service_rates"] = [dice.between(0.9, 2) for _ in range(count)]
    if rng.random() < 0.5:
        at = rng.integers(count)
        rates[at], roster[at] = 0, int(rng.choice([0, 0, 2]))
    day |= {"arrival_rates": rates, "servers": roster}
    limits = {"p_more_than_5": {"max": 0.9}, "wait_p80": {"max": 0.7}}
    costs = {"server": 1, "waiting": 1, "blocked": 2, "abandoned": 2}
    return qm.Scenario("staffing", system, costs, limits=limits, day=day)


def by_forward_equations(solution):
    """Each period's mean numbers present and waiting, from a chain on (in service, waiting)."""
    system, day = solution.scenario.system, solution.scenario.day
    length = day["period"]
    speeds = day.get("service_rates", [system["service_rate"]] * len(solution.day))
    room, size = system["waiting_room"], max(servers(solution)) + 1
    states = [(busy, line) for busy in range(size) for line in range(room + 1)]
    index = {state: at for at, state in enumerate(states)}
    busy_of, line_of = np.array(states).T
    p, found = np.eye(len(states))[0], []
    for period, count, speed in zip(solution.day, servers(solution), speeds, strict=True):

        def seated(busy, line, count=count):
            starting = min(max(count - busy, 0), line)
            return index[busy + starting, line - starting]

        # A second block of the generator adds up the time spent in each state.
        rates, start = np.zeros((2 * len(states),) * 2), np.zeros(2 * len(states))
        for at, (busy, line) in enumerate(states):
            start[seated(busy, line)] += p[at]
            if busy < count or line < room:
                rates[at, seated(busy, line + 1)] += period.arrival_rate
            if busy:
                rates[at, seated(busy - 1, line)] += busy * speed
            if line:
                rates[at, seated(busy, line - 1)] += line * system.get("abandonment_rate", 0)
            rates[at, at] -= rates[at].sum()
            rates[at, len(states) + at] = 1 / length
        p, shares = np.split(start @ linalg.expm(rates * length), 2)
        found.append(
            {
                "mean_in_system": shares @ (busy_of + line_of),
                "mean_waiting": shares @ line_of,
                "p_at_once": shares @ (busy_of < count),
                "p_blocked": shares @ ((busy_of >= count) & (line_of == room)),
                "p_more_than_5": shares @ (busy_of + line_of > 5),
            }
        )
    return found
