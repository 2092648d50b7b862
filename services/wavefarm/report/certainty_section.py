"""P50 and P90, what moves them, and the energy by month and by year."""

import calendar
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from wavefarm.model.results.certainty import Certainty
from wavefarm.report.sections import Chart, Headline, Results, Section, Table
from wavefarm.report.units import Precision, prefixed_unit, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CAUSES = {
    "position": "The devices’ positions",
    "direction": "The waves’ direction",
    "power_error": "The devices’ power",
    "years": "The year’s weather",
}
_MONTHS = calendar.month_abbr[1:]


def certainty_section(results: Results) -> Section | None:
    """None where the case has no `uncertainty`."""
    certainty = results.evaluation.uncertainty
    if certainty is None:
        return None
    return Section(
        "How sure the energy is",
        headlines=list(_headlines(results, certainty)),
        facts=list(_facts(results, certainty)),
        tables=[*_causes(certainty), *_record(results, certainty)],
        charts=list(_charts(certainty)),
        explanation="One year’s energy reaches P50 in half of all cases, and P90 in nine of ten. "
        "Both are before availability and electrical losses. A sampling error is one standard "
        "error, from the limited number of draws and of recorded years.",
    )


def _headlines(results: Results, certainty: Certainty) -> Iterator[Headline]:
    if certainty.draws:
        error = f"sampling error {max(certainty.expected_q_sampling_error, 1e-4):.4f}"
        yield Headline("Expected q", results.precision.q(certainty.expected_q_factor), error)
    for level in ("p50", "p90"):
        error_wh = getattr(certainty, f"{level}_sampling_error_wh")
        remark = f"sampling error {quantity(error_wh, 'Wh', 2)}" if error_wh else ""
        yield Headline(
            f"{level.upper()} energy", percentile_text(results, level), remark, "section"
        )


def percentile_text(results: Results, level: str, share: float = 1.0) -> str:
    """A share of the "p50" or the "p90" energy, with the digits that its errors allow."""
    certainty = results.evaluation.uncertainty
    energy_wh = getattr(certainty, f"{level}_annual_energy_wh")
    error = getattr(certainty, f"{level}_sampling_error_wh") / energy_wh if energy_wh else 0.0
    precision = Precision(max(error, results.evaluation.total_error or 0) or None)
    return precision.quantity(share * energy_wh, "Wh", max_digits=3)


def _facts(results: Results, certainty: Certainty) -> Iterator[tuple[str, str]]:
    if certainty.causes:
        yield "What matters most", CAUSES[certainty.causes[0].name]
    if certainty.draws:
        expected = results.precision.quantity(certainty.expected_annual_energy_wh, "Wh")
        yield "Expected energy", f"{expected} a year, from {certainty.draws:,} draws"


def _causes(certainty: Certainty) -> Iterator[Table]:
    rows = [
        (
            CAUSES[cause.name],
            f"{100 * cause.mean_change:+z.1f} %",
            f"{100 * cause.deviation:.1f} %",
            f"{-100 * cause.p90_loss:+z.1f} %",
        )
        for cause in certainty.causes
    ]
    if rows:
        headings = ("Cause", "Mean", "Standard deviation", "P90")
        yield Table("What each cause alone does to the energy", headings, rows, text_columns=1)


def _record(results: Results, certainty: Certainty) -> Iterator[Table]:
    energy = partial(results.precision.quantity, unit="Wh")
    if certainty.years:
        years = [
            (str(year.year), energy(year.energy_wh), f"{100 * year.coverage:.0f} %")
            for year in certainty.years
        ]
        yield Table("Energy by year", ("Year", "Energy", "Recorded"), years, text_columns=1)
    if certainty.monthly_energy_wh is not None:
        months = list(zip(_MONTHS, map(energy, certainty.monthly_energy_wh), strict=True))
        yield Table("Energy by month", ("Month", "Energy"), months, text_columns=1, is_detail=True)


def _charts(certainty: Certainty) -> Iterator[Chart]:
    monthly_wh = certainty.monthly_energy_wh
    if monthly_wh is None:
        return

    def draw(axes: "Axes") -> None:
        from wavefarm.report.style import BLUE

        size, unit = prefixed_unit(monthly_wh.max(), "Wh")
        axes.set_ylabel(f"Energy, {unit}")
        axes.bar(_MONTHS, monthly_wh / size, color=BLUE)
        axes.grid(axis="y")

    yield Chart("months", "Energy by month", "The mean over the years of the record.", draw)
