import numpy as np
import pytest
from scipy import stats

import queuemodels as qm
from queuemodels.simulation.framework.unseen import LongTimes


def test_the_missed_squares_of_a_lognormal_have_a_closed_form():
    sigma, draws = np.sqrt(np.log(17)), 1e6
    expected = draws * 17 * stats.norm.cdf(2 * sigma - stats.norm.isf(2 / draws))
    assert LongTimes(qm.Lognormal(1, 4)).missed_squares(draws) == pytest.approx(expected, rel=0.06)


def test_interruptions_cut_a_tail_short():
    whole, cut = LongTimes(qm.Exponential(0.5)), LongTimes(qm.Exponential(0.5), 2, interruptions=1)
    assert cut.missed_squares(1e4) == pytest.approx(whole.missed_squares(1e4), rel=0.3)


@pytest.mark.parametrize("time", [qm.Deterministic(2), qm.Deterministic(0), qm.Empirical([1, 9])])
def test_a_bounded_time_hides_nothing(time):
    assert LongTimes(time).missed_squares(1e4) == 0


def test_an_interval_allows_for_the_services_that_a_run_never_drew():
    """These runs end early because they saw no very long service, so they come out too low."""
    scenario = qm.preset("startup").replace({"system.service": qm.Lognormal(1, 2.5)})
    exact = qm.solve(scenario).measures["mean_in_system"]
    for seed in (4, 5, 27, 30):
        run = qm.simulate(scenario, seed, max_seconds=600)
        queue = run.measures["mean_in_system"]
        assert not run.intervals_in_doubt
        assert queue.mean + (queue.mean - queue.low) < exact <= queue.high
