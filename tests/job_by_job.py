"""Every job's wait in a long run, sharing no code with the package's simulators or formulas."""

import math

import numba
import numpy as np


def draws(rng, of, count):
    match of.family:
        case "deterministic" | "fixed":
            return np.full(count, float(of.mean))
        case "exponential":
            return rng.exponential(of.mean, count)
        case "erlang":
            return rng.gamma(of.k, of.mean / of.k, count)
        case "gamma":
            return rng.gamma(of.cv**-2, of.mean * of.cv**2, count)
        case "lognormal":
            variance = math.log1p(of.cv**2)
            return of.mean * rng.lognormal(-variance / 2, math.sqrt(variance), count)
        case "weibull":
            return of.mean / math.gamma(1 + 1 / of.shape) * rng.weibull(of.shape, count)
        case "uniform":
            return rng.uniform(of.low, of.high, count)
        case "hyperexponential":
            return rng.exponential(size=count) / rng.choice(of.rates, count, p=of.probabilities)
        case "empirical":
            return rng.choice(np.asarray(of.values, float), count)
        case "geometric":
            return rng.geometric(1 / of.mean, count)
        case "table":
            return 1 + rng.choice(len(of.probabilities), count, p=of.probabilities)
    return _absorption_times(rng, np.array(of.initial), np.array(of.generator, float), count)


def _absorption_times(rng, initial, rates, count):
    leaving = -np.diag(rates)
    moves = np.cumsum(rates / leaving[:, None] + np.eye(len(rates)), axis=1)
    times, running = np.zeros(count), np.arange(count)
    phases = rng.choice(len(initial), count, p=initial)
    while running.size:
        times[running] += rng.exponential(1 / leaving[phases])
        phases = (rng.random((len(phases), 1)) > moves[phases]).sum(axis=1)
        running, phases = running[phases < len(rates)], phases[phases < len(rates)]
    return times


@numba.njit
def _waits(gaps, completions, threshold, startups, vacations, rng):
    """Times are counted from each job's own arrival, so that equal waits stay equal."""
    waits, left = np.empty(len(gaps) - threshold), -1.0
    for job in range(len(waits)):
        left -= gaps[job]
        if left < 0 and threshold == 0:
            left = 0.0
        elif left < 0:
            gathered = gaps[job + 1 : job + threshold].sum()
            while len(vacations) and left < gathered:
                left += vacations[int(rng.random() * len(vacations))]
            left = max(left, gathered) + startups[job]
        waits[job] = left
        left += completions[job]
    return waits


def simulated_waits(system, threshold, jobs, seed=0):
    rng = np.random.default_rng(seed)
    gaps = rng.exponential(1 / system["arrival_rate"], jobs)
    if "batch" in system:
        firsts = np.cumsum(draws(rng, system["batch"], int(1.5 * jobs / system["batch"].mean)))
        gaps *= np.isin(np.arange(jobs), firsts.astype(int))
    work = draws(rng, system["service"], jobs)
    breakdowns = rng.poisson(system["breakdown_rate"] * work)
    repairs = draws(rng, system["repair"], breakdowns.sum())
    work += np.bincount(np.repeat(np.arange(jobs), breakdowns), repairs, jobs)
    has_vacations = "vacation" in system and system["vacation"].mean > 0
    vacations = draws(rng, system["vacation"], jobs) if has_vacations else np.zeros(0)
    return _waits(gaps, work, threshold, draws(rng, system["startup"], jobs), vacations, rng)
