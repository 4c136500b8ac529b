"""What the staffing model takes."""

from queuemodels.models.framework.inputs import Cost, Decision
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.support.fields import NON_NEGATIVE, AsTime, Domain, Number

MAX_SERVERS = 100_000
MAX_ROOM = 10_000

SYSTEM = (
    Number(
        "arrival_rate",
        "Arrival rate",
        "λ",
        dimensions.rate("jobs"),
        "How often jobs arrive.",
        as_time=AsTime("Time between arrivals", is_usual=False),
    ),
    Number(
        "service_rate",
        "Service rate",
        "μ",
        RATE,
        "Of one server: 1 over the mean time that a job takes, wrap-up included.",
        as_time=AsTime("Handling time"),
    ),
    Number(
        "target_wait",
        "Target wait",
        "t",
        TIME,
        "The service level is the share of all arrivals whose service starts within this time. "
        "Those who give up or are turned away count as missed.",
        NON_NEGATIVE,
        optional="Measure a service level",
    ),
    Number(
        "abandonment_rate",
        "Abandonment rate",
        "θ",
        RATE,
        "1 over the mean time that a job will wait before it gives up.",
        NON_NEGATIVE,
        optional="Let waiting jobs give up",
        as_time=AsTime("Patience"),
    ),
    Number(
        "waiting_room",
        "Waiting room",
        "K",
        dimensions.count("places"),
        "How many can wait, besides those being served. When it is full, arrivals are turned away.",
        Domain(0, MAX_ROOM, integer=True),
        optional="Limit the waiting room",
    ),
    Number(
        "shrinkage",
        "Shrinkage",
        "",
        dimensions.share("paid time"),
        "Breaks, training and absence. It raises the number to roster, not the number on duty or "
        "the cost.",
        Domain(0, 0.99),
        optional="Allow for shrinkage",
    ),
)
COSTS = (
    Cost(
        "server",
        "Server cost",
        "Cₛ",
        dimensions.price_rate("server"),
        "Paid for each server on duty, busy or not.",
        per="servers",
    ),
    Cost(
        "waiting",
        "Waiting cost",
        "Cw",
        dimensions.price_rate("job"),
        "Paid for each job that is waiting. Without it and with a limit, the answer is the "
        "fewest servers that meet the limit.",
        per="mean_waiting",
        optional="Charge for waiting",
        when_absent=0.0,
    ),
    Cost(
        "abandoned",
        "Abandonment cost",
        "Cₐ",
        dimensions.price("job"),
        "Paid for each job that gives up.",
        per="abandoned_rate",
        optional="Charge for jobs that give up",
    ),
    Cost(
        "blocked",
        "Turn-away cost",
        "Cb",
        dimensions.price("job"),
        "Paid for each job that finds the waiting room full.",
        per="blocked_rate",
        optional="Charge for jobs turned away",
    ),
)
SERVERS = Decision(
    "servers",
    "Servers",
    "c",
    dimensions.count("servers"),
    "How many are on duty.",
    Domain(1, MAX_SERVERS, integer=True),
)
