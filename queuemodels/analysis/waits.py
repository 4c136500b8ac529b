"""The distribution of the wait under a solution's policy: exact, simulated, or both."""

from typing import NamedTuple, Protocol

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.state import WaitingState
from queuemodels.scenario.core import model_of
from queuemodels.solving import Solution, outcome_of
from queuemodels.support.fields import Array

_USUAL_PERCENTS = (50, 90, 95, 99)
_CURVE_POINTS = 161
_LEFT_OFF_THE_CURVE = 0.005  # of the jobs that wait at all


class Run(Protocol):
    """What is needed here of a ``Simulation``, which this layer may not import."""

    @property
    def wait_distribution(self) -> tuple[tuple[float, float], ...]: ...


class PercentileRow(NamedTuple):
    name: str  # "P95"
    exact: float | None
    simulated: float | None

    @property
    def share(self) -> float:
        return int(self.name[1:]) / 100


def promises(solution: Solution) -> list[tuple[int, str, float]]:
    """Each end of each limit on a wait percentile, as (percent, "min" or "max", time)."""
    model = model_of(solution.scenario)
    return [
        (model.measure(key).number, end, time)
        for key, ends in solution.scenario.limits.items()
        if model.measure(key).family is WaitingState.percentiles
        for end, time in ends.items()
    ]


def _waiting_state(solution: Solution) -> WaitingState | None:
    state = outcome_of(solution).state
    return state if isinstance(state, WaitingState) else None


@np.errstate(all="ignore")
def _exact_percentile(state: WaitingState | None, share: float) -> float | None:
    try:
        time = float(state.wait_percentile(share)) if state else np.nan
    except InputError:  # the policy is too large for the exact method
        return None
    return time if np.isfinite(time) else None


def _simulated_percentile(run: Run | None, share: float) -> float | None:
    points = run.wait_distribution if run else ()
    return next((wait for wait, within in points if within >= share), None)


def percentile_rows(solution: Solution, run: Run | None = None) -> list[PercentileRow]:
    """The usual percentiles, and any that a limit names. Empty where nothing waits."""
    state = _waiting_state(solution)
    percents = sorted({*_USUAL_PERCENTS, *(percent for percent, _, _ in promises(solution))})
    rows = [
        PercentileRow(
            f"P{percent}",
            _exact_percentile(state, percent / 100),
            _simulated_percentile(run, percent / 100),
        )
        for percent in percents
    ]
    return [row for row in rows if row.exact is not None or row.simulated is not None]


@np.errstate(all="ignore")
def exact_curve(solution: Solution) -> tuple[Array, Array] | None:
    """Times from 0 until nearly every job has started, and the share that waits at most each."""
    state = _waiting_state(solution)
    if state is None:
        return None
    try:
        waiting = max(1 - float(state.wait_within(0.0)), 1e-4)
        last = float(state.wait_percentile(1 - _LEFT_OFF_THE_CURVE * waiting))
        times = np.linspace(0, last if last > 0 else 1, _CURVE_POINTS)
        return times, np.maximum.accumulate(state.wait_within(times))
    except InputError:
        return None


def simulated_curve(run: Run | None) -> tuple[Array, Array] | None:
    """The run's distribution of waits, thinned to steps too small to see."""
    if run is None or not run.wait_distribution:
        return None
    times, shares = np.array(run.wait_distribution).T
    waiting = 1 - shares[0] if times[0] == 0 else 1
    levels = 1 - waiting * np.linspace(1, _LEFT_OFF_THE_CURVE, 4 * _CURVE_POINTS)
    after = np.minimum(np.searchsorted(shares, levels), len(shares) - 1)
    kept = np.union1d(after, np.maximum(after - 1, 0))  # both sides of a jump
    return times[kept], shares[kept]
