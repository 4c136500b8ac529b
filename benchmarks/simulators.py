"""Simulation speed against Ciw, and memory against run length."""

import time

import queuemodels as qm
from benchmarks.timing import in_fresh_process, row


def main() -> None:
    import ciw

    none = qm.Deterministic(0)
    changes = {
        "system.vacation": none,
        "system.startup": none,
        "system.breakdown_rate": 0,
        "policy.N": 1,
    }
    scenario = qm.preset("batch_vacations").replace(
        {**changes, "system.service": qm.Exponential(0.5)}
    )
    ciw.seed(0)
    peer = ciw.Simulation(
        ciw.create_network(
            arrival_distributions=[ciw.dists.Exponential(0.6)],
            batching_distributions=[ciw.dists.Geometric(0.55)],
            service_distributions=[ciw.dists.Exponential(2)],
            number_of_servers=[1],
        )
    )
    started = time.perf_counter()
    peer.simulate_until_max_customers(100_000)
    theirs = 100_000 / (time.perf_counter() - started)
    run = qm.simulate(scenario, precision=0.0005)
    waits = [record.waiting_time for record in peer.get_all_records()]
    assert abs(sum(waits) / len(waits) / run.measures["mean_wait"].mean - 1) < 0.1, (
        "not the same queue"
    )
    mine = run.customers / run.seconds
    row(
        "Customers a second, batch arrivals",
        f"{mine:,.0f}",
        f"Ciw {theirs:,.0f}",
        f"{mine / theirs:.0f}× faster",
    )
    setup = "s = qm.preset('batch_vacations')"
    short, long = (in_fresh_process(setup, f"qm.simulate(s, 0, 1e-6, {cap})")[1] for cap in (1, 20))
    row(
        "Peak memory of a 20 s run",
        f"{long:.0f} MB",
        f"a 1 s run {short:.0f} MB",
        f"{long / short:.2f}× the memory",
    )
