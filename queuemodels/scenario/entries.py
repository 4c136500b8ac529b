"""A scenario's entries as plain numbers, however they were written."""

from collections.abc import Mapping
from typing import Any

from queuemodels.distributions import Family
from queuemodels.errors import InputError, quoted
from queuemodels.quantities.dimensions import Dimension
from queuemodels.quantities.reading import Reader, is_quantity
from queuemodels.quantities.time_units import Unit
from queuemodels.support.fields import Number, number_or_text

_LONGEST_LIST = 100_000  # of quantities; a list of plain numbers has its own limit


class Entries:
    """Reads each entry, and notes the unit that it was said in."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.units_said: dict[str, Unit] = {}

    def number(self, raw: object, number: Number, key: str) -> float:
        """Checked against the number's domain."""
        value = self.plain(raw, number.dimension, key, number.label)
        try:
            return number.domain.check(value, key)
        except InputError as error:
            if value is raw:
                raise
            raise InputError(f"{error} That is what {quoted(raw)} comes to.") from None

    def plain(self, raw: Any, dimension: Dimension, key: str, label: str = "") -> Any:
        """Each quantity in ``raw``, which may be a list, as a number. The rest is left to check."""
        if isinstance(raw, list | tuple) and len(raw) <= _LONGEST_LIST and key.count("[") < 2:
            return [
                x if type(x) is float else self.plain(x, dimension, f"{key}[{at}]", label)
                for at, x in enumerate(raw)
            ]
        if getattr(getattr(raw, "dtype", None), "kind", "") == "m" and getattr(raw, "ndim", 0):
            return self.plain(list(raw), dimension, key, label)
        # A plain number in quotes is left for the check, which says how to write it.
        if not is_quantity(raw) or (isinstance(raw, str) and number_or_text(raw) is not raw):
            return raw
        value, unit = self.reader.read(raw, dimension, key, label)
        if unit and isinstance(raw, str) and "[" not in key:
            self.units_said[key] = unit
        return value

    def distribution(self, raw: Any, families: Mapping[str, type[Family]], key: str) -> Any:
        """A distribution in file form, with its parameters as plain numbers."""
        name = raw.get("family") if isinstance(raw, Mapping) else None
        if not isinstance(name, str) or name not in families:
            return raw
        known = families[name].dimensions()
        return {
            part: self.plain(x, known[part], f"{key}.{part}", part) if part in known else x
            for part, x in raw.items()
        }
