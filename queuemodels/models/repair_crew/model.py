"""A fleet of machines with a crew of repairers and a shelf of spares."""

from dataclasses import replace

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Alternative, Found, Model, Problem
from queuemodels.models.framework.declarations import MAINTENANCE, Guide
from queuemodels.models.framework.inputs import Cost, Decision, Promise
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.repair_crew.fleet import FleetState
from queuemodels.models.repair_crew.search import best_policy
from queuemodels.models.repair_crew.watch import WATCH
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.quantities.rounding import percent
from queuemodels.quantities.words import counted
from queuemodels.support.fields import AsTime, Domain, Number

MAX_MACHINES = 20_000
_PRICED = {"repairers": "repairer", "spares": "spare"}


class RepairCrew(Model):
    key = "repair_crew"
    order = 3
    nouns = ("machine", "repairer", "spare")
    state = FleetState
    system = (
        Number(
            "machines",
            "Machines needed",
            "M",
            NUMBER,
            "How many should be running. Spares come on top of these.",
            Domain(1, MAX_MACHINES, integer=True),
        ),
        Number(
            "failure_rate",
            "Failure rate",
            "λ",
            dimensions.rate(per="machine"),
            "1 over the mean running time between one machine's failures.",
            as_time=AsTime("Time between failures (MTBF)"),
        ),
        Number(
            "repair_rate",
            "Repair rate",
            "μ",
            dimensions.rate(per="repairer"),
            "1 over the mean time that one repairer needs for one machine.",
            as_time=AsTime("Repair time (MTTR)"),
        ),
    )
    costs = (
        Cost(
            "downtime",
            "Downtime cost",
            "",
            dimensions.price_rate("machine"),
            "Paid for each machine that should be running and is not.",
            per="mean_missing",
        ),
        Cost(
            "repairer",
            "Repairer cost",
            "",
            dimensions.price_rate("repairer"),
            "Paid for each repairer, busy or not.",
            per="repairers",
        ),
        Cost(
            "spare",
            "Spare cost",
            "",
            dimensions.price_rate("spare"),
            "Paid for each spare machine owned, in use or not: its lease, or interest and storage.",
            per="spares",
        ),
    )
    decisions = (
        Decision(
            "repairers",
            "Repairers",
            "c",
            dimensions.count("repairers"),
            "Each works on one machine at a time.",
            Domain(1, MAX_MACHINES, integer=True),
        ),
        Decision(
            "spares",
            "Spares",
            "S",
            dimensions.count("spares"),
            "Machines owned beyond those needed.",
            Domain(0, MAX_MACHINES, integer=True),
        ),
    )
    shares = ("p_all_running", "p_short")
    headline = ("availability", "p_all_running", "utilisation", "mean_in_system")
    promises = (Promise("Whole fleet running", "p_all_running", "min", 0.95),)
    surface_axes = ("policy.repairers", "policy.spares")
    counted = "Machines broken"
    watch = WATCH
    guide = Guide(
        title="Repairers and spares",
        group=MAINTENANCE,
        situation="A fleet of machines or vehicles must keep running. A spare takes over from one "
        "that fails, while a crew repairs the broken ones.",
        question="How many repairers and spare machines should I have?",
        source="The machine-repair queue with cold spares, a textbook birth–death chain.",
        diagram=(("Running", "fails"), ("In the workshop", "repaired"), ("Spare", "needed")),
        assumptions=(
            "M machines should be running. Each running one fails at rate λ, whatever its age.",
            "A spare takes over at once, and does not fail on the shelf.",
            "Each of the c repairers works on one machine at a time, in order of failure. Repair "
            "times are exponential, with rate μ.",
            "A repaired machine starts at once if one is missing, and otherwise becomes a spare.",
            "Costs and measures are long-run averages.",
        ),
        formulas=(
            (
                "Chance that n of the M + S machines are broken",
                r"\frac{P_{n+1}}{P_n}=\frac{\min(M,\,M+S-n)\,\lambda}{\min(n+1,\,c)\,\mu}",
            ),
            (
                "Machines missing, and availability",
                r"D=\sum_n\max(n-S,0)\,P_n,\quad A=1-D/M",
            ),
            ("Cost", r"F=C_dD+C_rc+C_sS"),
        ),
    )

    def usual_size(self, system: Values, key: str) -> float:
        return 100.0 if key.startswith("costs.") else 6.0

    def check(self, problem: Problem) -> None:
        if problem.costs["downtime"] == 0:
            return
        for key, price in _PRICED.items():
            if problem.costs[price] == 0 and problem.is_free(key) and key not in problem.capped:
                raise InputError(
                    f"costs.{price} is 0, so {key} are free and more of them are always cheaper. "
                    f"Give a cost above 0, or hold policy.{key} or give it a max."
                )

    def search(self, problem: Problem) -> Found | None:
        policy = best_policy(problem)
        return Found(policy) if policy else None

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        outcome = problem.outcome(policy)
        if outcome["utilisation"] < 0.999 or outcome["availability"] > 0.9:
            return []
        return [
            f"The crew never catches up, so {percent(1 - outcome['availability'], 2)} of the fleet "
            "is missing on average. If that is really acceptable, a smaller fleet would do the "
            "same work; if not, raise costs.downtime or add a limit on availability."
        ]

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        if found.policy["spares"] == 0:
            return []
        bare = problem.narrowed(spares=(0, 0))
        within = best_policy(bare)
        policy = within or best_policy(replace(bare, limits={}))
        assert policy is not None
        cost, words = problem.outcome(policy)["cost"], "having no spares"
        return [Alternative("no_spares", "No spares", policy, cost, within is not None, words)]

    def advice(self, policy: Policy) -> str:
        crew, shelf = (counted(policy[key], noun) for key, noun in _PRICED.items())
        return f"Employ {crew} and keep {shelf}."


MODEL = RepairCrew()
