"""The values that ``--vary`` gives a key: a list, or a range with a number of points."""

from queuemodels.analysis.axes import axis_values
from queuemodels.errors import InputError, quoted
from queuemodels.scenario.core import Scenario, find_parameter, reader_of
from queuemodels.scenario.entries import Entries
from queuemodels.support.fields import number_or_text

# By the number of parts between colons: a time such as 0:04:17 is itself three of them.
_PARTS_IN_AN_END = {3: 1, 7: 3}


def read_axis(scenario: Scenario, text: str) -> tuple[str, list[float]]:
    key, has_values, values = text.partition("=")
    parts = values.split(":")
    is_list = values.strip() and ("," in values or len(parts) == 1)
    size = _PARTS_IN_AN_END.get(len(parts), 0)
    if not has_values or not (is_list or (size and parts[-1].strip().isdecimal())):
        raise InputError(
            f"--vary {quoted(text)} must be KEY=LOW:HIGH:COUNT or a list, such as "
            'costs.holding=1:10:19 or "system.service.mean=5 min,20 min,1 h".'
        )
    parameter, entries = find_parameter(scenario, key), Entries(reader_of(scenario))
    said = values.split(",") if is_list else [":".join(parts[:size]), ":".join(parts[size:-1])]
    numbers = [entries.number(number_or_text(one), parameter, key) for one in said]
    if is_list:
        return key, numbers
    # From a short mean time to a long one is from a high rate to a low one.
    unit = entries.units_said.get(key)
    low, high = (
        sorted(numbers)
        if parameter.dimension.has_mean_time and unit and not unit.is_per
        else numbers
    )
    return key, axis_values(parameter, low, high, int(parts[-1])).tolist()
