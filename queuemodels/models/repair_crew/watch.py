"""The fleet, the workshop and the shelf, to be watched."""

import numpy as np

from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Events, Place, Shape, Tone, Watch


def _places(system: Values, policy: Policy, events: Events) -> list[Place]:
    needed, spares, broken = system["machines"], policy["spares"], events.present
    running = np.minimum(needed + spares - broken, needed)
    in_repair = np.minimum(broken, policy["repairers"])
    return [
        Place("Machines running", Shape.STATIONS, running, needed),
        Place("Waiting", Shape.LINE, broken - in_repair),
        Place("In repair", Shape.STATIONS, in_repair, policy["repairers"]),
        Place("Spares", Shape.STATIONS, needed + spares - broken - running, spares),
    ]


def _rivals(system: Values) -> dict[str, Policy]:
    return {"One spare": {"spares": 1}}


WATCH = Watch(_places, _rivals, {"p_all_running": Tone.WORKING, "p_short": Tone.BROKEN})
