"""A line and one server, to be watched."""

import numpy as np

from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Events, Place, Shape, Tone, Watch


def _places(system: Values, policy: Policy, events: Events) -> list[Place]:
    served = np.isin(events.states, ("p_busy", "p_broken")) & (events.present > 0)
    marks = {f"N = {policy['N']:,.0f}": policy["N"]} if policy["N"] else {}
    return [
        Place("Jobs waiting", Shape.LINE, events.present - served, marks=marks),
        Place("Server", Shape.SERVERS, served, size=1),
    ]


def _rivals(system: Values) -> dict[str, Policy]:
    return {"Start for the first job": {"N": 1}}


WATCH = Watch(
    _places,
    _rivals,
    {
        "p_off": Tone.RESTING,
        "p_startup": Tone.WARNING,
        "p_busy": Tone.WORKING,
        "p_broken": Tone.BROKEN,
        "p_idle": Tone.READY,
    },
)
