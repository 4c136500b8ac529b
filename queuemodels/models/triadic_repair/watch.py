"""The fleet, the line for repair and the two repairers, to be watched."""

from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Events, Place, Shape, Tone, Watch


def _places(system: Values, policy: Policy, events: Events) -> list[Place]:
    crew = 1 * (events.states == "p_one") + 2 * (events.states == "p_two")
    first, second = policy["N"], policy["M"]
    # When the second repairer is called, one of the machines that are down is with the first.
    marks = {f"M = {second:,.0f}": second - 1, f"N = {first:,.0f}": first}
    fleet = system["machines"]
    return [
        Place("Machines running", Shape.STATIONS, fleet - events.present, fleet),
        Place("Waiting", Shape.LINE, events.present - crew, marks=marks),
        Place("Repairers", Shape.SERVERS, crew, size=2),
    ]


def _rivals(system: Values) -> dict[str, Policy]:
    fleet = system["machines"]
    return {
        "Call both early": {"Q": 1, "N": 2, "M": 3},
        "Call both late": {"Q": fleet - 2, "N": fleet - 1, "M": fleet},
    }


WATCH = Watch(
    _places, _rivals, {"p_off": Tone.RESTING, "p_one": Tone.WORKING, "p_two": Tone.WARNING}
)
