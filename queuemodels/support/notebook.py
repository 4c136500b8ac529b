"""How a result shows itself at a prompt and in a notebook."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from queuemodels.support.text import plain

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
        head = "".join(f'<th style="text-align:left">{escape(name)}</th>' for name in header)
        body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in shown)
        # The classes keep Jupyter from reading what lies between two $ signs as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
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
    if isinstance(value, Real) and not isinstance(value, bool):
        return str(value) if isinstance(value, Integral) else f"{float(value):.6g}"
    return repr(value)


def _cell(value: object) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        text = "∞" if value == math.inf else plain(float(value), 5)
        return f'<td style="text-align:right">{text}</td>'
    return f'<td style="text-align:left">{"–" if value is None else escape(str(value))}</td>'


def plotly_figure(spec: Mapping[str, Any]) -> "Figure":
    """A chart's figure as the object that Plotly users know, on a notebook's white page."""
    from plotly.graph_objects import Figure

    return Figure(dict(spec)).update_layout(template="plotly_white", paper_bgcolor="white")
