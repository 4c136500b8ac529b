"""A table of findings, with its chart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from queuemodels.charts.base import Chart
from queuemodels.support.notebook import Displayed, Summary, plotly_figure

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Study(Displayed):
    """What ``cost_curve``, ``sensitivity``, ``safe_ranges``, ``trade_off`` and ``compare`` return.

    Attributes
    ----------
    title
        What was studied, in words.
    columns
        The table, by column. A cell without a value is NaN.
    notes
        What to know in reading it.

    Examples
    --------
    >>> curve = qm.cost_curve(qm.preset("startup"))
    >>> int(curve.to_frame().set_index("N")["cost"].idxmin())
    9
    >>> figure = curve.plot()
    """

    title: str
    columns: Mapping[str, Sequence[Any]]
    _chart: Chart
    notes: tuple[str, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """The whole table."""
        import pandas as pd

        return pd.DataFrame(dict(self.columns))

    def plot(self) -> "Figure":
        """The chart, as a Plotly figure."""
        return plotly_figure(self._chart.figure)

    def _essentials(self) -> Mapping[str, object]:
        return {"title": self.title, "rows": len(next(iter(self.columns.values())))}

    def _summary(self) -> Summary:
        rows = zip(*self.columns.values(), strict=True)
        return Summary(self.title, list(self.columns), rows, self.notes)


def by_column(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Rows that share their keys, with NaN for None."""
    return {key: [float("nan") if r[key] is None else r[key] for r in rows] for key in rows[0]}
