"""The range and the stops of each slider."""

from typing import NamedTuple

import numpy as np

from queuemodels.scenario.core import model_of
from queuemodels.scenario.parameters import Parameter
from queuemodels.support.fields import Array, Domain
from queuemodels.support.text import round_up
from queuemodels.ui.drafts import Draft

_MOST_STOPS = 101


class Track(NamedTuple):
    low: float
    high: float
    step: float

    def stops(self) -> Array:
        """The values that the slider takes, thinned evenly if they are many."""
        last = round((self.high - self.low) / self.step)
        places = np.unique([*range(0, last, max(-(-last // (_MOST_STOPS - 1)), 1)), last])
        values = self.low + self.step * places
        return (
            values if isinstance(self.step, int) else np.array([float(f"{x:.12g}") for x in values])
        )


def track_to(domain: Domain, high: float) -> Track:
    """Round steps, from the least valid value to a round number at or above ``high``."""
    high = min(round_up(high), domain.high)
    if domain.integer:
        return Track(int(domain.low), int(min(max(high, 10), domain.high)), 1)
    step = float(f"{high / 100:.1e}")
    return Track(max(domain.low, step if domain.low else 0.0), float(high), step)


def track_of(draft: Draft, parameter: Parameter, value: float) -> Track:
    """A track stays as it is until the value reaches its top or leaves it."""
    scenario, domain = draft.scenario, parameter.domain
    if kept := draft.tracks.get(parameter.key):
        track = Track(*kept)
        is_inside = track.low <= value < track.high or value == track.high == domain.high
        if (is_inside or np.isinf(value)) and (not domain.integer or track.low == domain.low):
            return track
    if not 0 < value < np.inf:
        value = model_of(scenario).usual_size(scenario.system, parameter.key) or 1
    track = draft.tracks[parameter.key] = track_to(domain, 2 * value)
    return track
