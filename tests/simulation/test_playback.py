import numpy as np
import pytest

import queuemodels as qm
from queuemodels.simulation.framework.playback import Playback
from queuemodels.ui.tabs.watch import stretch_data


def playback_of(scenario, nearby=None):
    return Playback.of(scenario, qm.solve(nearby or scenario))


class Shown:
    """One lane as the browser gets it, in the scenario's time unit."""

    def __init__(self, playback, number):
        data = stretch_data(playback, playback.stretch())
        self.lane, self.policy = data["lanes"][number], playback.lanes[number].policy
        self.unit = playback.pace / data["pace"]
        self.times = self.unit * np.array(self.lane["times"])
        self.places = [np.array(place["values"], float) for place in self.lane["places"]]
        self.states = np.array(self.lane["states"])

    def area(self, level):
        return np.append(0, np.cumsum(np.diff(self.times) * (level + 0 * self.times)[:-1]))

    def count(self, happens):
        """How many events so far meet a condition that was made from their differences."""
        return np.append(0, np.cumsum(happens))


def one_server_bill(seen, prices, states):
    present, was_off = sum(seen.places), seen.states[:-1] == 0
    rates = {"speed": "service_rate", "fast_rate": "fast_rate", "slow_rate": "slow_rate"}
    return (
        prices["holding"] * seen.area(present)
        + prices["setup"] * seen.count(was_off & (seen.states[1:] != 0))
        + sum(prices.get(key, 0) * seen.area(seen.states == n) for n, key in enumerate(states))
        + sum(
            prices[key] * seen.policy[x] * seen.times for key, x in rates.items() if key in prices
        )
    )


def resumed_bill(seen, prices):
    return one_server_bill(seen, prices, ["off", "startup", "busy", "broken", "idle"])


def working_bill(seen, prices):
    return one_server_bill(seen, prices, ["off", "busy", "broken", "idle"])


def staffing_bill(seen, prices):
    lost = {label: np.array(counts) for label, counts in seen.lane["places"][0]["losses"]}
    for counts in lost.values():  # nobody is lost without the line showing it
        at = np.flatnonzero(np.diff(counts))
        assert (seen.places[0][at] > 0).all()
        assert (np.diff(seen.places[0])[at] <= 0).all()
    return (
        prices["server"] * seen.policy["servers"] * seen.times
        + prices["waiting"] * seen.area(seen.places[0])
        + prices.get("abandoned", 0) * lost.get("gave up", 0)
        + prices.get("blocked", 0) * lost.get("turned away", 0)
    )


def triadic_bill(seen, prices):
    _, waiting, crew = seen.places
    wages = np.choose(crew.astype(int), [0, prices["one_busy"], 2 * prices["two_busy"]])
    return (
        seen.area(prices["holding"] * (waiting + crew) + wages + prices.get("idle", 0) * (2 - crew))
        + prices["repair_speed"] * seen.policy["repair_probability"] * seen.times
        + prices["call_out"] * seen.count(np.diff(crew) > 0)
    ) / sum(seen.places)


def crew_bill(seen, prices):
    missing = seen.lane["places"][0]["size"] - seen.places[0]
    owned = prices["repairer"] * seen.policy["repairers"] + prices["spare"] * seen.policy["spares"]
    return seen.area(prices["downtime"] * missing + owned)


def pair_bill(seen, prices):
    down = sum(np.isnan(ages).astype(int) for ages in seen.places)
    is_failure = np.isin(seen.states[1:], (1, 4)) & (np.diff(down) > 0)
    return (
        prices["downtime"] * seen.area(down)
        + prices["failure"] * seen.count(is_failure)
        + prices["planned"] * seen.count(np.isin(seen.states[1:], (2, 3)))
    )


def part_bill(seen, prices):
    return seen.count(np.where(seen.states[1:] == 1, prices["failure"], prices["planned"]))


@pytest.mark.parametrize(
    ("model", "preset", "bill"),
    [
        ("startup", "furnace", resumed_bill),
        ("startup", "paper", resumed_bill),
        ("batch_vacations", "paint_booth", resumed_bill),
        ("working_breakdowns", "washer", working_bill),
        ("staffing", "realistic", staffing_bill),
        ("staffing", "small_room", staffing_bill),
        ("triadic_repair", "looms", triadic_bill),
        ("repair_crew", "realistic", crew_bill),
        ("age_replacement", "compressors", pair_bill),
        ("part_replacement", "realistic", part_bill),
        ("part_replacement", "lamps", part_bill),
        ("part_replacement", "gearbox", part_bill),
    ],
)
def test_each_lanes_events_give_the_bill_that_it_displays(model, preset, bill):
    scenario = qm.preset(model, preset)
    playback = playback_of(scenario)
    for number in range(2):
        seen = Shown(playback, number)
        assert len(seen.times) > 50
        assert seen.lane["bill"] == pytest.approx(bill(seen, scenario.costs), rel=1e-9)


def test_a_discounted_bill_values_each_part_at_its_own_start():
    scenario = qm.preset("part_replacement", "transformer")
    seen, rate = Shown(playback_of(scenario), 0), scenario.system["discount_rate"]
    worth = np.exp(-rate * np.diff(seen.times))
    spent = np.diff(part_bill(seen, scenario.costs)) @ worth
    shown = seen.lane["bill"][-1] / seen.lane["billedTime"][-1]
    assert shown == pytest.approx(spent / ((1 - worth).sum() / rate))


@pytest.mark.parametrize("model", ["startup", "batch_vacations", "working_breakdowns", "staffing"])
def test_both_lanes_meet_the_same_arrivals(model):
    stretch = playback_of(qm.preset(model, "realistic")).stretch(seed=3)
    arrivals = []
    for lane in stretch.lanes:
        joined = np.diff(sum(place.values for place in lane.places))
        is_arrival = (joined > 0) & (lane.path.times[1:] <= stretch.end)
        arrivals.append(np.array([lane.path.times[1:], joined])[:, is_arrival])
    assert arrivals[0].shape[1] > 20
    assert arrivals[0] == pytest.approx(arrivals[1], rel=1e-9)


def test_both_lanes_get_the_same_parts():
    playback = playback_of(qm.preset("part_replacement", "realistic"))
    early, to_failure = (np.diff(lane.path.times)[:50] for lane in playback.stretch().lanes)
    assert early == pytest.approx(np.minimum(to_failure, playback.lanes[0].policy["age"]))


def test_both_pairs_start_with_the_same_machines():
    scenario = qm.preset("age_replacement", "compressors")
    first_failures = [
        playback_of(scenario.replace({"policy.age": age})).stretch(seed=2).lanes[1].path.times[1]
        for age in (2000, "never")
    ]
    assert first_failures[0] == first_failures[1] > 0


def test_both_fleets_fail_after_the_same_running_time():
    playback, running_times = playback_of(qm.preset("repair_crew", "realistic")), []
    for seen in (Shown(playback, 0), Shown(playback, 1)):
        running, waiting, in_repair, _ = seen.places
        running_times.append(seen.area(running)[1:][np.diff(waiting + in_repair) > 0][:100])
    assert running_times[0] == pytest.approx(running_times[1])


def test_a_slot_that_breaks_one_shop_breaks_another_with_as_many_running():
    playback = playback_of(qm.preset("triadic_repair", "looms"))
    one, other = Shown(playback, 0), Shown(playback, 1)
    failures = np.flatnonzero(np.diff(one.places[0]) < 0)[:100]
    slots = one.times[failures + 1]
    before, after = (
        other.places[0][np.searchsorted(other.times, slots + step) - 1] for step in (-0.5, 0.5)
    )
    is_exposed = before >= one.places[0][failures]
    # A repair in the same slot hides a failure, and one comes in about a slot in five.
    assert (after < before)[is_exposed].mean() > 0.6


def test_a_later_stretch_carries_on_the_same_run():
    playback = playback_of(qm.preset("startup", "furnace"))
    first = playback.stretch(seed=1)
    later = playback.stretch(first.end / 2, seed=1)
    for one, other in zip(first.lanes, later.lanes, strict=True):
        shared = [(x.path.times >= later.start) & (x.path.times <= first.end) for x in (one, other)]
        assert one.bill[shared[0]].tolist() == other.bill[shared[1]].tolist() != []
        on_screen = [x.path.times[x.path.times <= later.start][-1] for x in (one, other)]
        assert on_screen[0] == on_screen[1]


@pytest.mark.parametrize(
    ("model", "preset", "changes", "rival"),
    [
        ("startup", "furnace", {}, "Always on"),
        ("startup", "furnace", {"policy.N": 3}, "Your policy"),
        ("startup", "paper", {}, "Start for the first job"),  # it has no price for being left on
        ("startup", "paper", {"policy.N": 9}, "Start for the first job"),  # 9 is the optimum
        ("staffing", "realistic", {}, "Just enough for the work"),
        ("part_replacement", "realistic", {}, "Run to failure"),
        ("part_replacement", "realistic", {"system.lifetime.shape": 1}, "Replace at the mean life"),
        ("part_replacement", "gearbox", {}, "Replace at the mean life"),
    ],
)
def test_the_second_lane_is_the_held_policy_or_the_rival(model, preset, changes, rival):
    best, other = playback_of(qm.preset(model, preset).replace(changes)).lanes
    assert (best.label, other.label) == ("Optimum", rival)
    assert best.cost < other.cost < np.inf


def test_a_held_policy_that_breaks_the_promise_can_be_watched():
    promised = qm.preset("staffing", "realistic").replace({"limits.service_level.min": 0.8})
    lanes = playback_of(promised.replace({"policy.servers": 10}), promised).lanes
    assert [(x.policy["servers"], x.breaks_limits) for x in lanes] == [(19, False), (10, True)]


def test_a_rival_that_is_cheaper_only_by_breaking_the_promise_says_so():
    playback = playback_of(qm.preset("staffing", "day").replace({"day": None}))
    best, rival = stretch_data(playback, playback.stretch())["lanes"]
    assert rival["exact"] < best["exact"]
    assert (best["breaksLimits"], rival["breaksLimits"]) == (False, True)


@pytest.mark.parametrize(
    ("model", "preset", "changes", "costs_are_finite"),
    [
        ("startup", "paper", {"system.arrival_rate": 1.2}, [False, False]),
        ("staffing", "day", {"policy.servers": 40, "limits": {}}, [True, False]),
    ],
)
def test_an_overloaded_line_grows(model, preset, changes, costs_are_finite):
    nearby = qm.preset(model, preset).replace({"day": None})
    playback = playback_of(nearby.replace(changes), nearby)
    assert [np.isfinite(lane.cost) for lane in playback.lanes] == costs_are_finite
    lines = [playback.stretch(t).lanes[1].places[0].values[-1] for t in (0, playback.long_run)]
    assert 20 < lines[0] < lines[1] / 100


@pytest.mark.parametrize(
    ("model", "changes"),
    [("staffing", {"system.arrival_rate": 4000}), ("startup", {"policy.N": 20_000})],
)
def test_a_large_system_fills_up_in_few_rows(model, changes):
    playback = playback_of(qm.preset(model, "realistic").replace(changes))
    stretch = playback.stretch()
    assert stretch.end == 240 * playback.pace
    assert max(len(lane.path.times) for lane in stretch.lanes) < 2500
    assert max(place.values.max() for place in stretch.lanes[1].places) > 15_000
