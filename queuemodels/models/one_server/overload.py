"""When one server is not enough."""

import math

from queuemodels.errors import Offer, OverloadError
from queuemodels.models.framework.base import Problem

_MOST_SERVERS = 10_000


def overload_error(problem: Problem, message: str, job_rate: float, load: float) -> OverloadError:
    """The error, with how many such servers the load needs, and an offer to plan them."""
    if not load < _MOST_SERVERS:
        return OverloadError(message)
    servers = math.floor(load * (1 + 1e-11)) + 1
    staffing = {
        "model": "staffing",
        "system": {"arrival_rate": float(job_rate), "service_rate": float(job_rate / load)},
        "costs": {"server": problem.costs["busy"] or 1, "waiting": problem.costs["holding"]},
        "policy": {},
        "limits": {},
    }
    return OverloadError(
        f"{message} As it is, the load needs at least {servers:,} such servers: the staffing model "
        "finds the cheapest number.",
        offers=[Offer("Plan several servers with these rates", staffing)],
    )
