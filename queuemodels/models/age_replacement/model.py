"""Age replacement of two machines that share one repairer (Noh)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from queuemodels.models.age_replacement.pair import PairState
from queuemodels.models.age_replacement.search import best_age
from queuemodels.models.framework.ages import AgeModel, priced_age
from queuemodels.models.framework.base import Alternative, Found, Problem
from queuemodels.models.framework.declarations import MAINTENANCE, Guide
from queuemodels.models.framework.inputs import NEVER_REPLACE, Cost, Decision, Duration, Promise
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Tone, Watch, ages, at_the_mean_life
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.support.fields import NON_NEGATIVE, AsTime, Number

_TONES = {
    "p_both_up": Tone.WORKING,
    "p_one_failed": Tone.BROKEN,
    "p_one_planned": Tone.READY,
    "p_one_overdue": Tone.WARNING,
    "p_both_down": Tone.BROKEN,
}


class AgeReplacement(AgeModel):
    key = "age_replacement"
    order = 7
    nouns = ("machine", "repairer")
    state = PairState
    system = (
        Duration("lifetime", "Lifetime", "How long a new machine would run.", mean_symbol="E[T]"),
        Number(
            "repair_rate",
            "Replacement rate",
            "μ",
            RATE,
            "1 over the mean time that the repairer needs to replace a machine.",
            as_time=AsTime("Replacement time (MTTR)"),
        ),
    )
    costs = (
        Cost(
            "failure",
            "Failure cost",
            "",
            dimensions.price("failure"),
            "The whole cost of replacing a machine that has failed.",
            per="failure_rate",
        ),
        Cost(
            "planned",
            "Planned cost",
            "",
            dimensions.price("replacement"),
            "The cost of replacing a machine that still works.",
            per="planned_rate",
        ),
        Cost(
            "downtime",
            "Downtime cost",
            "",
            dimensions.price_rate("machine"),
            "Paid for each machine that is not running.",
            per="mean_in_system",
            optional="Charge for downtime",
            when_absent=0.0,
        ),
    )
    decisions = (
        Decision(
            "age",
            "Replacement age",
            "t",
            TIME,
            "A working machine is replaced at this age, once the repairer is free.",
            NON_NEGATIVE,
            special=NEVER_REPLACE,
        ),
    )
    shares = ("p_both_up", "p_one_failed", "p_one_planned", "p_one_overdue", "p_both_down")
    headline = ("availability", "failure_rate", "planned_rate", "utilisation")
    promises = (Promise("Fewer failures", "failure_rate", "max"),)
    surface_axes = ("policy.age", "system.repair_rate")
    watch = Watch(ages, at_the_mean_life, _TONES)
    counted = "Machines down"
    no_value = "Not valid"
    guide = Guide(
        title="Age replacement",
        group=MAINTENANCE,
        situation="Two machines wear out, like a pair of pumps, and one repairer replaces them. A "
        "failure costs far more than a planned swap.",
        question="At what age should I replace a machine that still works?",
        source="J. K. Noh, “Optimal Control Policy for Replacements Involving Two Machines and One "
        "Repairman”.",
        diagram=(("New", "runs"), ("Worn", "age t, or fails"), ("Replacing", "as good as new")),
        assumptions=(
            "Two identical machines run all the time, with independent lifetimes.",
            "One repairer replaces one machine at a time, in an exponential time with rate μ, "
            "whether the replacement is planned or follows a failure.",
            "While both run, a machine that reaches age t is taken out. While the repairer is "
            "busy, it runs on and is replaced, overdue, as soon as the repairer is free.",
            "A lifetime of exactly t counts as a failure.",
            "Costs and measures are long-run averages.",
        ),
        formulas=(
            (
                "From the lifetime's survival function Ḡ = 1 − G",
                r"m=\int_0^t\bar G(u)\,du,\quad s=\int_0^\infty\mu e^{-\mu u}\bar G(t+u)\,du,\quad "
                r"\kappa=\frac{1}{2/\mu^2+2m/\mu+m^2}",
            ),
            (
                "Both up, and both down",
                r"P_2=\kappa m^2,\quad P_0=2\kappa(1-s)/\mu^2",
            ),
            (
                "Failures and planned replacements per unit time",
                r"\eta_f=2\kappa\Big(mG(t)+\frac{1-s}{\mu}\Big),\quad "
                r"\eta_p=2\kappa\Big(m\bar G(t)+\frac{s}{\mu}\Big)",
            ),
            ("Cost", r"C(t)=c_f\eta_f+c_p\eta_p+c_d(1-P_2+P_0)"),
        ),
    )

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        return {"age": (0.0, np.inf)}

    def usual_size(self, system: Values, key: str) -> float:
        return 100.0 if key.startswith("costs.") else 1.5 * system["lifetime"].mean

    def largest_count(self, system: Values) -> float:
        return 2

    def check(self, problem: Problem) -> None:
        """Two machines always have a steady state."""

    def search(self, problem: Problem) -> Found | None:
        if problem.is_free("age"):
            return best_age(problem)
        policy = {"age": problem.ranges["age"][0]}
        return Found(policy, 0.0) if np.isfinite(problem.feasible_objective(policy)) else None

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        age = policy["age"]
        if not problem.is_free("age"):
            return []
        if np.isinf(age):
            return [] if problem.limits else ["Planned replacement does not pay at any age."]
        if age == 0:
            return ["Downtime is so cheap here that it pays to keep one machine out at all times."]
        return self.jump_notes(age)

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        other = priced_age(problem, "run_to_failure", "Run to failure", np.inf)
        is_never = np.isinf(found.policy["age"])
        return [other if is_never else replace(other, compared_as="running to failure")]

    def advice(self, policy: Policy) -> str:
        if np.isinf(policy["age"]):
            return "Never replace a working machine: run each one until it fails."
        return f"Replace a working machine {self.at_age(policy['age'])}."


MODEL = AgeReplacement()
