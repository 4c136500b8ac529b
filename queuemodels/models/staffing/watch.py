"""One line and its servers, to be watched."""

import numpy as np

from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Events, Place, Shape, Tone, Watch

_LOSSES = {"abandonment_rate": ("gave up", "abandoned"), "waiting_room": ("turned away", "blocked")}


def _places(system: Values, policy: Policy, events: Events) -> list[Place]:
    busy = np.minimum(events.present, policy["servers"])
    losses = {label: events.totals[n] for key, (label, n) in _LOSSES.items() if key in system}
    marks = {"Full": system["waiting_room"]} if system.get("waiting_room") else {}
    return [
        Place("Jobs waiting", Shape.LINE, events.present - busy, marks=marks, losses=losses),
        Place("Servers busy", Shape.STATIONS, busy, policy["servers"]),
    ]


def _rivals(system: Values) -> dict[str, Policy]:
    fewest = np.floor(system["arrival_rate"] / system["service_rate"] + 1e-9) + 1
    return {"Just enough for the work": {"servers": fewest}, "One more": {"servers": fewest + 1}}


WATCH = Watch(
    _places,
    _rivals,
    {"A server is free": Tone.WORKING, "All busy": Tone.WARNING, "Jobs are waiting": Tone.BROKEN},
)
