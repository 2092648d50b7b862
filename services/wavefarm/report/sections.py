"""A part of the results, described once for both the terminal's summary and the report's page.

Every string here is plain text, which the summary and the page make safe.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from wavefarm.model.case import Case
from wavefarm.model.finding import Finding
from wavefarm.model.results.result import SearchResult
from wavefarm.model.results.score import Evaluation
from wavefarm.model.results.time_domain import Simulation
from wavefarm.report.units import Precision

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Results:
    """All that is known of one layout."""

    case: Case
    evaluation: Evaluation
    search: SearchResult | None = None  # where a search found it
    simulation: Simulation | None = None  # where the time domain was asked for

    @property
    def precision(self) -> Precision:
        return Precision(self.evaluation.total_error)

    @property
    def net_share(self) -> float:
        """Of the yearly energy, after availability and electrical losses."""
        costs, energy_wh = self.evaluation.economics, self.evaluation.annual_energy_wh
        return round(costs.net_annual_energy_wh / energy_wh, 12) if costs and energy_wh else 1.0


def findings_of(*parts: Case | SearchResult | Evaluation | None) -> list[Finding]:
    """Each once, the warnings first."""
    found = [finding for part in parts if part for finding in part.findings]
    return sorted(dict.fromkeys(found), key=lambda finding: finding.severity != "warning")


@dataclass(frozen=True)
class Headline:
    """A figure for the top of the summary."""

    label: str
    figure: str
    remark: str = ""
    # On the page: large at the top, in the row below those, or with its section's facts.
    place: Literal["lead", "row", "section"] = "row"


@dataclass(frozen=True)
class Table:
    """The first `text_columns` are set left, and the rest, being numbers, right."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 0
    is_detail: bool = False  # left out of the summary, and folded on the page
    bars: Sequence[float] = ()  # on the page, the length of a bar under each row, from 0 to 1


@dataclass(frozen=True)
class Chart:
    """For the page alone. Import matplotlib inside `draw`, so that a summary starts quickly."""

    name: str  # its id on the page
    title: str
    caption: str
    draw: Callable[["Axes"], object]


@dataclass(frozen=True)
class Section:
    """A titled part. One that holds only headlines has no place of its own."""

    title: str
    headlines: Sequence[Headline] = ()
    facts: Sequence[tuple[str, str]] = ()  # label and text
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    explanation: str = ""  # how to read it, for the page alone
