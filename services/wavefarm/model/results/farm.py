"""What an evaluation, a search's result and a study offer a notebook."""

from typing import TYPE_CHECKING

from wavefarm.model.case import Case
from wavefarm.model.displayed import Displayed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from xarray import Dataset


class Farm(Displayed):
    """A result that describes one layout: the one that was given, or a search's best."""

    def to_dataframe(self, table: str = "devices", *, case: Case | None = None) -> "DataFrame":
        """One of its tables. `attrs["units"]` gives the unit of each column that has one.

        Args:
            table: `devices`, which can be given back as a layout; `seas`, `loads`, `costs`,
                `cables` or `findings`; and for a search `trade_off`, `convergence` or `baselines`.
            case: The one that was evaluated. `seas` needs it, and it adds longitudes and
                latitudes to `devices`. A study holds its own.

        Example:
            weakest = study.to_dataframe().nsmallest(3, "q_factor")
        """
        return self._dataframe(table, case)

    def to_xarray(self, *, case: Case | None = None) -> "Dataset":
        """Its powers and loads over `device`, `sea` and `pto`, each with a `units` attribute.

        Args:
            case: The one that was evaluated, which adds each sea's height, period, direction and
                probability. A study holds its own.

        Example:
            farm = study.to_xarray()
            by_height = (farm.sea_state_powers_w * farm.probability).groupby("hs_m").sum()
        """
        return self._xarray(case)

    def plot(
        self, kind: str = "layout", *, case: Case | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw one of the report's figures, and give its axes.

        Args:
            kind: `layout`, `wave_field`, `power_matrix` or `energy`; and for a search `trade_off`
                or `convergence`.
            case: The one that was evaluated. It adds the site and the waves' direction to a map,
                and `power_matrix` and `energy` need it. A study holds its own.
            ax: The matplotlib axes to draw on. Unset, those of a new figure.

        Example:
            evaluation.plot(case=case).figure.savefig("layout.pdf")
        """
        return self._plot(ax, kind, case)
