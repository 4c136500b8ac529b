"""Discrete-time machine repair with two removable repairers (Goswami and Vijaya Laxmi, 2014)."""

from collections.abc import Mapping

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Alternative, Found, Model, Problem
from queuemodels.models.framework.declarations import MAINTENANCE, Guide
from queuemodels.models.framework.inputs import Cost, Decision, Promise
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.triadic_repair.outside import cheaper_outside
from queuemodels.models.triadic_repair.search import best_policy, choices
from queuemodels.models.triadic_repair.shop import ROUNDING, ShopState
from queuemodels.models.triadic_repair.watch import WATCH
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.quantities.rounding import plain
from queuemodels.support.fields import SMALLEST, AsTime, Domain, Number, Numeric

MAX_MACHINES = 2_000
MAX_TRIPLES = 600_000
MAX_TABLE = 100_000  # machines × values of M in one search
_PROBABILITY = Domain(SMALLEST, 1)
_PER_REPAIRER = dimensions.price_rate("repairer")


def _threshold(key: str, label: str, least: int, help: str) -> Decision:
    return Decision(
        key,
        label,
        key,
        dimensions.count("machines"),
        help,
        Domain(least, MAX_MACHINES, integer=True),
    )


def _range_text(key: str, low: float, high: float) -> str:
    return f"policy.{key} = {low:g}" if low == high else f"policy.{key} from {low:g} to {high:g}"


class TriadicRepair(Model):
    key = "triadic_repair"
    order = 8
    nouns = ("machine", "repairer")
    state = ShopState
    system = (
        Number(
            "machines",
            "Machines",
            "L",
            NUMBER,
            "How many identical machines there are.",
            Domain(3, MAX_MACHINES, integer=True),
        ),
        Number(
            "failure_probability",
            "Failure probability",
            "λ",
            dimensions.chance(per="machine"),
            "The chance that a running machine fails in one slot. Lλ must be at most 1.",
            _PROBABILITY,
            as_time=AsTime("Time between failures (MTBF)"),
        ),
    )
    costs = (
        Cost(
            "holding",
            "Downtime cost",
            "C₀",
            dimensions.price_rate("machine"),
            "Paid for each machine that is down.",
            per="mean_in_system",
        ),
        Cost("one_busy", "One-busy cost", "C₁", _PER_REPAIRER, "While one works.", per="p_one"),
        Cost(
            "two_busy",
            "Two-busy cost",
            "C₂",
            _PER_REPAIRER,
            "For each repairer, while both work.",
            per="mean_busy_in_pair",
        ),
        Cost(
            "idle",
            "Idle cost",
            "C₃",
            _PER_REPAIRER,
            "For each one not working.",
            per="mean_idle",
            optional="Pay for idle repairers",
            when_absent=0.0,
        ),
        Cost(
            "repair_speed",
            "Repair speed cost",
            "C₄",
            dimensions.price("repair of capacity"),
            "The price of faster repairs: this times μ.",
            per="repair_probability",
        ),
        Cost(
            "call_out",
            "Call-out cost",
            "C₅",
            dimensions.price("call-out"),
            "Paid each time either repairer is called in. It rewards waiting for more work.",
            per="switch_on_rate",
            optional="Charge for each call-out",
        ),
    )
    decisions = (
        _threshold("Q", "Release threshold", 1, "The second repairer leaves at this many down."),
        _threshold(
            "N", "First-repairer threshold", 2, "The first repairer starts at this many down."
        ),
        _threshold(
            "M", "Second-repairer threshold", 3, "The second repairer joins at this many down."
        ),
        Decision(
            "repair_probability",
            "Repair probability",
            "μ",
            dimensions.chance(),
            "The chance that a working repairer finishes in one slot.",
            _PROBABILITY,
            as_time=AsTime("Repair time (MTTR)"),
        ),
    )
    shares = ("p_off", "p_one", "p_two")
    headline = ("mean_in_system", "availability", "utilisation", "mean_time_in_system")
    promises = (Promise("Availability", "availability", "min"),)
    surface_axes = ("policy.N", "policy.M")
    cost_dimension = dimensions.price_rate("machine")
    counted = "Machines down"
    watch = WATCH
    default_time_unit = "slot"
    no_value = "Not valid (needs Q < N < M ≤ L and Lλ ≤ 1)"
    guide = Guide(
        title="Two repairers on call",
        group=MAINTENANCE,
        situation="A fixed fleet of machines fails now and then. Two repairers can be called in "
        "and sent away as the number of broken machines rises and falls.",
        question="When should each repairer start and stop, and how fast should they work?",
        source="V. Goswami and P. Vijaya Laxmi, “Analysis of Discrete-Time Machine Repair Problem "
        "with two Removable Servers under Triadic Policy” (accepted 2014).",
        diagram=(("No repairer", "N down"), ("One", "M down"), ("Two", "to one at Q, none at 0")),
        assumptions=(
            "Time passes in equal slots. With n of the L machines down, one more fails in a slot "
            "with probability (L − n)λ, and never two.",
            "Each working repairer finishes in a slot with probability μ, independently.",
            "After each slot: the first repairer starts at N down, the second joins at M and "
            "leaves at Q or fewer, and the last leaves when none is down.",
            "The default search is the paper's: 3 ≤ Q < N < M < L and 0.01 ≤ μ ≤ 0.99. Any "
            "1 ≤ Q < N < M ≤ L can be held or searched.",
            "The cost is a long-run average per machine per slot.",
        ),
        formulas=(
            (
                "Busy and idle repairers, from the shares of time with none, one and two at work",
                r"E[B_1]=P_1,\quad E[B_2]=2P_2,\quad E[I]=2P_0+P_1",
            ),
            (
                "Cost, with Lₛ the mean number down and η the call-outs per slot",
                r"F=\frac{C_0L_s+C_1E[B_1]+C_2E[B_2]+C_3E[I]+C_4\mu+C_5\eta}{L}",
            ),
            (
                "Any long-run average, from the reward R and time T of a passage from 0 and one "
                "from M, each ending at 0 or M",
                r"\frac{P(M\to0)\,R_0+P(0\to M)\,R_M}{P(M\to0)\,T_0+P(0\to M)\,T_M}",
            ),
        ),
    )

    def cost_divisor(self, system: Values) -> Numeric:
        return system["machines"]

    def starting_value(self, key: str, system: Values, costs: Values) -> float:
        """A call-out costs as much as one repairer's pay while one more machine fails."""
        if key == "costs.idle":
            return (costs["one_busy"] or 1) / 5
        return (costs["one_busy"] or 1) / (system["machines"] * system["failure_probability"])

    def largest_count(self, system: Values) -> float:
        return system["machines"]

    def memory_per_point(self, system: Values, policy: Values) -> int:
        return 4 * int(np.max(system["machines"]))

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        """The paper's ranges, widened only as far as it takes to leave a valid policy."""
        size = int(np.max(system["machines"]))
        (low_q, high_q), (low_n, high_n), (_, high_m) = (chosen[key] for key in "QNM")
        least_q = 3 if min(high_q, high_n - 1, high_m - 2, size - 3) >= 3 else 1
        most_m = size - 1 if max(low_q + 2, low_n + 1, 3) < size > 5 else size
        return {
            "Q": (least_q, size - 2),
            "N": (2, size - 1),
            "M": (3, most_m),
            "repair_probability": (0.01, 0.99),
        }

    def check(self, problem: Problem) -> None:
        size, failure = problem.system["machines"], problem.system["failure_probability"]
        if size * failure > 1 + ROUNDING:
            raise InputError(
                f"system.machines × system.failure_probability is {plain(size * failure, 6)}, but "
                "it is the chance of a failure in one slot and must be at most 1. Use a shorter "
                f"slot, so that system.failure_probability is at most {plain(1 / size, 6)}: a mean "
                f"time between failures of {size:,} slots or more."
            )
        (low_q, _), (low_n, high_n), (_, high_m) = (problem.ranges[key] for key in "QNM")
        middle = np.arange(max(low_n, low_q + 1), min(high_n, high_m - 1, size - 1) + 1)
        below, above = choices(problem, middle)
        count = int(below @ above)
        if count == 0:
            given = ", ".join(_range_text(key, *problem.ranges[key]) for key in "QNM")
            raise InputError(
                f"The thresholds must satisfy 1 ≤ Q < N < M ≤ system.machines ({size}), which "
                f"{given} cannot. Change one of them."
            )
        if count > MAX_TRIPLES or above.max() * size > MAX_TABLE:
            raise InputError(
                f"With system.machines = {size:,}, the search has {count:,} threshold triples and "
                f"{above.max():,} values of M; the limits are {MAX_TRIPLES:,} and "
                f"{MAX_TABLE // size:,}. Hold policy.Q, policy.N or policy.M, or narrow them."
            )

    def search(self, problem: Problem) -> Found | None:
        policy = best_policy(problem)
        return Found(policy) if policy else None

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        return cheaper_outside(problem, found.policy)

    def advice(self, policy: Policy) -> str:
        chance = policy["repair_probability"]
        speed = self.say("repair_probability", chance)
        if self.scale("repair_probability", chance).is_mean_time:
            repairs = f"Each repair should take {speed} on average."
        else:
            repairs = f"Each should finish a repair with probability {speed}."
        return (
            f"Call one repairer when {policy['N']:,.0f} machines are down and the second at "
            f"{policy['M']:,.0f}; release the second at {policy['Q']:,.0f}. {repairs}"
        )


MODEL = TriadicRepair()
