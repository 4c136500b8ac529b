"""The range and the stops of each slider."""

from typing import NamedTuple

import numpy as np

from queuemodels.quantities.rounding import round_up
from queuemodels.scenario.core import model_of
from queuemodels.scenario.lines import Line
from queuemodels.support.fields import Array, Domain
from queuemodels.ui.drafts import Draft, KeptTrack

_MOST_STOPS = 101
_NEARLY_ALL = 0.9  # a share above this moves among the last few per cent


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


def track_to(domain: Domain, high: float, factor: float = 1) -> Track:
    """From the least valid value to ``high`` or more, in steps that are round times ``factor``."""
    shown = min(round_up(high * factor), domain.high * factor)
    if domain.integer:
        return Track(int(domain.low), int(min(max(shown, 10), domain.high)), 1)
    step = float(f"{float(f'{shown / 100:.1e}') / factor:.12g}")
    # A converted step is rounded, and must not carry the last stop past the top.
    high = min(shown / factor if factor == 1 else step * 100.000001, domain.high)
    return Track(max(domain.low, step if domain.low else 0.0), float(high), step)


def track_of(draft: Draft, line: Line, value: float) -> Track:
    """A track stays as it is until the value reaches its top or leaves it, or its unit changes."""
    key, domain = line.parameter.key, line.parameter.domain
    factor = 1.0 if line.scale.is_mean_time else line.scale.factor
    if (kept := draft.tracks.get(key)) and kept.factor == factor:
        track = Track(*kept[:3])
        is_inside = track.low <= value < track.high or value == track.high == domain.high
        if (is_inside or np.isinf(value)) and (not domain.integer or track.low == domain.low):
            return track
    if not 0 < value < np.inf:
        value = model_of(draft.scenario).usual_size(draft.scenario.system, key) or 1
    if line.parameter.dimension.is_share and _NEARLY_ALL < value < 1 and domain.high == 1:
        shortfall = round_up(2 * (1 - value) * (1 - 1e-9))
        track = Track(1 - shortfall, 1.0, shortfall / 100)
    else:
        track = track_to(domain, 2 * value, factor)
    draft.tracks[key] = KeptTrack(*track, factor)
    return track
