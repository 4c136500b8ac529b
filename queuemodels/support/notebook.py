"""How a result shows itself at a prompt and in a notebook."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

from queuemodels.quantities.rounding import plain

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_ROWS = 30


class Summary(NamedTuple):
    """Plain text and numbers; a cell without a value is None."""

    headline: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]
    notes: Sequence[str] = ()

    def to_html(self) -> str:
        headline, header, rows, notes = self
        shown = list(islice(rows, _MOST_ROWS + 1))
        if len(shown) > _MOST_ROWS:
            shown[-1] = ["…"] * len(header)
        has_numbers = [any(_is_number(row[i]) for row in shown) for i in range(len(header))]
        sides = ["right" if is_numeric else "left" for is_numeric in has_numbers]
        head, body = _row("th", header, sides), "".join(_row("td", row, sides) for row in shown)
        # The classes keep Jupyter from reading what lies between two $ signs as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
            f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
            f"{''.join(f'<p>{escape(note)}</p>' for note in notes)}</div>"
        )


class Displayed(ABC):
    """A short ``repr``, and a table in Jupyter. A dataclass needs ``repr=False`` to keep them."""

    @abstractmethod
    def _essentials(self) -> Mapping[str, object]:
        """The few values that the ``repr`` gives, by name."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={_brief(x)}" for name, x in self._essentials().items())
        return f"{type(self).__name__}({values})"

    def _repr_html_(self) -> str:
        return self._summary().to_html()


def _brief(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_brief(x)}" for key, x in value.items()) + "}"
    if _is_number(value):
        return str(value) if isinstance(value, Integral) else f"{float(value):.6g}"
    return repr(value)


def _is_number(value: object) -> TypeGuard[Real]:
    return isinstance(value, Real) and not isinstance(value, bool)


def _text(value: object) -> str:
    if _is_number(value):
        return "∞" if value == math.inf else plain(float(value), 5)
    return "–" if value is None else escape(str(value))


def _row(tag: str, values: Sequence[object], sides: Sequence[str]) -> str:
    cells = (
        f'<{tag} style="text-align:{side}">{_text(value)}</{tag}>'
        for value, side in zip(values, sides, strict=True)
    )
    return f"<tr>{''.join(cells)}</tr>"


def plotly_figure(spec: Mapping[str, Any]) -> "Figure":
    """A chart's figure as the object that Plotly users know, on a notebook's white page."""
    from plotly.graph_objects import Figure

    return Figure(dict(spec)).update_layout(template="plotly_white", paper_bgcolor="white")
