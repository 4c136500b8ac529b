"""From a scenario's day to its roster, its shifts and their measures.

``exact`` is imported only where it is used, since Numba is slow to import and may be missing.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Problem
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.day import EXACT, STEADY, method_of
from queuemodels.solving.day import refusals
from queuemodels.solving.day.effort import Effort, Exhausted
from queuemodels.solving.day.results import OFFERED_LOAD, DayPlan, Period, Shift
from queuemodels.solving.day.shifts import Patterns
from queuemodels.solving.day.steady import (
    idle_period,
    steady_misses,
    steady_periods,
    steady_servers,
)
from queuemodels.solving.day.stretches import (
    Stretch,
    day_of,
    offered_load,
    service_rates,
    stretches_of,
)
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, silent

# The largest days, by ``Stretch.size``, that are planned and scored as they unfold. A steady plan
# must stay quick, so only a small one is checked in that way.
LARGEST_PLANNED, LARGEST_SCORED, LARGEST_CHECKED = 5e6, 5e7, 1e6
# In state updates, of which a core does about a billion a second.
_EFFORT_TO_PLAN, _EFFORT_TO_SCORE, _EFFORT_TO_CHECK = 1.2e10, 1.2e10, 1e9
_MOST_IMPATIENCE = 1e4  # in service rates; beyond it, a step of the chain is too short to resolve


def plan_day(scenario: Scenario, problem: Problem, progress: Progress = silent) -> DayPlan:
    return _Planner(scenario, problem, progress).plan()


class _Planner:
    def __init__(self, scenario: Scenario, problem: Problem, progress: Progress) -> None:
        self.scenario, self.problem, self.day = scenario, problem, day_of(scenario)
        self.arrivals, self.services = np.array(self.day["arrival_rates"]), service_rates(scenario)
        self.stretches = stretches_of(scenario, self.day.get("servers", 0))
        self.size = sum(stretch.size for stretch in self.stretches)
        if problem.system.get("abandonment_rate", 0) > _MOST_IMPATIENCE * self.services.min():
            self.size = np.inf
        self.method, self.was_cut_short = method_of(self.day), False
        self._progress, self._done = progress, 0.0

    def plan(self) -> DayPlan:
        needed, planned_by = self._roster()
        roster, shifts = (
            self._in_shifts(needed, planned_by) if "shifts" in self.day else (needed, ())
        )
        if self.method == STEADY:
            plan = self._as_steady(roster)
            steady: DayPlan | None = self._checked(plan, roster)
        else:
            true = self._unfolded(roster, LARGEST_SCORED, _EFFORT_TO_SCORE)
            plan = true or self._by_offered_load(roster)
            steady = self._steady_rival() if planned_by == EXACT else None
        return replace(
            plan,
            planned_by=planned_by,
            shifts=shifts,
            time_before_shifts=float(needed.sum() * plan.period),
            was_cut_short=self.was_cut_short,
            steady=steady,
        )

    def _roster(self) -> tuple[Array, str]:
        if "servers" in self.day:
            roster = np.array(self.day["servers"])
            for at in np.flatnonzero((roster == 0) & (self.arrivals > 0)).tolist():
                raise refusals.nobody_on_duty(self.scenario, at)
            return roster, ""
        if self.method == STEADY:
            return self._whole(steady_servers(self.problem, self.arrivals, self.services)), STEADY
        start = steady_servers(self.problem, self._offered_rates, self.services)
        if self.size <= LARGEST_PLANNED:
            with suppress(Exhausted):
                return self._searched(start), EXACT
        return self._whole(start), OFFERED_LOAD

    def _whole(self, servers: Array) -> Array:
        for at in np.flatnonzero(~np.isfinite(servers)).tolist():
            raise refusals.no_steady_answer(self.scenario, at)
        return servers.astype(int)

    @cached_property
    def _offered_rates(self) -> Array:
        """The steady arrival rates that would bring each period's offered load."""
        rates = np.zeros(len(self.arrivals))
        for stretch in self.stretches:
            rates[stretch.periods] = offered_load(stretch) * stretch.service_rates
        return rates

    def _searched(self, start: Array) -> Array:
        from queuemodels.solving.day import exact

        load = self._offered_rates / self.services
        start = np.where(np.isfinite(start), start, np.ceil(load + np.sqrt(load)))
        roster = np.zeros(len(start), int)
        for stretch in self.stretches:
            effort = self._effort(stretch, _EFFORT_TO_PLAN, 0.6)
            roster[stretch.periods], was_cut_short = exact.plan(
                self.scenario, self.problem, stretch, start[stretch.periods], effort
            )
            self.was_cut_short |= was_cut_short
        return roster

    def _in_shifts(self, needed: Array, planned_by: str) -> tuple[Array, tuple[Shift, ...]]:
        roster, shifts, length = np.zeros_like(needed), [], self.day["period"]
        most = self.problem.ranges["servers"][1] if planned_by else np.inf
        for stretch in self.stretches:
            self._progress(self._done)
            patterns = Patterns(stretch, self.day["shifts"])
            covered = patterns.cover(needed[stretch.periods], most) if patterns.shifts else None
            if covered is not None and planned_by == EXACT:
                from queuemodels.solving.day import exact

                effort = self._effort(stretch, _EFFORT_TO_PLAN / 2, 0.25)
                covered = exact.cheaper_in_shifts(self.problem, stretch, covered, patterns, effort)
            if covered is None or (counts := patterns.counts(covered)) is None:
                raise refusals.no_cover(self.scenario, stretch)
            roster[stretch.periods] = covered
            shifts += [
                Shift(int(stretch.periods[first]) * length, span * length, count)
                for (first, span), count in zip(patterns.shifts, counts.tolist(), strict=True)
                if count
            ]
        return roster, tuple(sorted(shifts, key=lambda shift: (shift.start, shift.length)))

    def _as_steady(self, roster: Array) -> DayPlan:
        periods = steady_periods(self.problem, self.arrivals, self.services, roster, self.arrivals)
        for at in (at for at, period in enumerate(periods) if period is None):
            given = int(roster[at]) if "servers" in self.day else None
            raise refusals.no_steady_answer(self.scenario, at, given)
        return self._result([period for period in periods if period], STEADY)

    def _unfolded(self, roster: Array, largest: float, updates: float) -> DayPlan | None:
        """The roster's true measures; None if that is too much work."""
        if self.size > largest:
            return None
        from queuemodels.solving.day import exact

        periods, overtime = [idle_period(self.problem)] * len(roster), 0.0
        for stretch in self.stretches:
            effort = self._effort(stretch, updates, 0.05)
            try:
                scored, after_closing = exact.score(
                    self.scenario, self.problem, stretch, roster[stretch.periods], effort
                )
            except Exhausted:
                return None
            overtime += after_closing
            for at, period in zip(stretch.periods, scored, strict=True):
                periods[at] = period
        closings = sum(not stretch.repeats for stretch in self.stretches)
        return replace(self._result(periods, EXACT), closings=closings, overtime=overtime)

    def _by_offered_load(self, roster: Array) -> DayPlan:
        """An estimate: each period as steady for its offered load."""
        periods = steady_periods(
            self.problem, self.arrivals, self.services, roster, self._offered_rates
        )
        for at in (at for at, period in enumerate(periods) if period is None):
            raise refusals.too_large(self.scenario, at)
        return self._result([period for period in periods if period], OFFERED_LOAD)

    def _checked(self, plan: DayPlan, roster: Array) -> DayPlan:
        """A steady plan as the day unfolds; or failing that, with only its misses estimated."""
        with suppress(InputError):  # Numba is missing
            if true := self._unfolded(roster, LARGEST_CHECKED, _EFFORT_TO_CHECK):
                return true
        missed = steady_misses(self.problem, self._offered_rates, self.services, roster)
        busy = tuple(at for at in missed if self.arrivals[at])
        return replace(plan, scored_by=OFFERED_LOAD, missed=busy)

    def _steady_rival(self) -> DayPlan | None:
        """What planning each period as steady would come to."""
        servers = steady_servers(self.problem, self.arrivals, self.services)
        if not np.isfinite(servers).all():
            return None
        return self._unfolded(servers.astype(int), LARGEST_SCORED, _EFFORT_TO_SCORE / 3)

    def _result(self, periods: Sequence[Period], scored_by: str) -> DayPlan:
        missed = {
            at
            for key, side, bound in self.problem.bounds()
            for at, period in enumerate(periods)
            if period.arrival_rate and side * (period.measures[key] - bound) > 0
        }
        return DayPlan(tuple(periods), self.day["period"], STEADY, scored_by, tuple(sorted(missed)))

    def _effort(self, stretch: Stretch, updates: float, share_of_bar: float) -> Effort:
        """A stretch's part of the work allowed for the whole day, and of the progress bar."""
        all_periods = sum(map(len, self.stretches))
        part = (stretch.size / self.size + len(stretch) / all_periods) / 2
        first, width = self._done, share_of_bar * part
        self._done += width
        return Effort(updates * part, lambda share: self._progress(first + width * share))
