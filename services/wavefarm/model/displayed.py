"""Where values meet notebooks: their reprs, tables, arrays and plots.

The work is done in `report.notebook`. These are the model's only imports from a layer above it.
Each is made on first use, so the model loads no pandas, xarray or matplotlib.
"""

from typing import TYPE_CHECKING, Any

from wavefarm.model.value import Value

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Displayed(Value):
    """A value that shows as one line in a terminal, and as a small table in a notebook."""

    def __repr__(self) -> str:
        from wavefarm.report.notebook.reprs import text_of

        return text_of(self)

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from wavefarm.report.notebook.reprs import html_of

        return html_of(self)

    def _dataframe(self, *choices: Any) -> "DataFrame":
        from wavefarm.report.notebook.dataframes import dataframe_of

        return dataframe_of(self, *choices)

    def _xarray(self, *choices: Any) -> Any:
        from wavefarm.report.notebook.datasets import xarray_of

        return xarray_of(self, *choices)

    def _plot(self, ax: "Axes | None", *choices: Any) -> "Axes":
        from wavefarm.report.notebook.plots import plot

        return plot(self, ax, *choices)
