"""The cost of energy, its parts, and the cables."""

from collections.abc import Iterator

from wavefarm.model.results.appraisal import Appraisal
from wavefarm.report.sections import Headline, Results, Section, Table
from wavefarm.report.units import Precision, counted, money, quantity, significant

_PART_NAMES = {
    "fixed": "Fixed",
    "devices": "Devices",
    "by_count": "From the table by count",
    "moorings": "Moorings",
    "array_cables": "Array cables",
    "export_cable": "Export cable",
    "rent": "Rent",
}


def cost_section(results: Results) -> Section | None:
    """None where the case has no costs."""
    appraisal = results.evaluation.economics
    if appraisal is None:
        return None
    return Section(
        "Cost of energy",
        headlines=list(_headlines(results, appraisal)),
        facts=list(_facts(results, appraisal)),
        tables=[_parts(appraisal), *_cables(appraisal)],
        explanation="The cost of energy is the fixed charge on the capital plus the yearly cost, "
        "over the net energy. It counts only the costs that the case gives.",
    )


def per_kwh(results: Results, cost: float) -> str:
    """A cost of energy, with the digits that the error of the power allows: 0.854 USD/kWh."""
    appraisal = results.evaluation.economics
    return results.precision.per_kwh(cost, appraisal.currency if appraisal else "")


def _headlines(results: Results, appraisal: Appraisal) -> Iterator[Headline]:
    remark = "from the costs that the case gives"
    if appraisal.p90_lcoe_per_kwh is not None:
        remark = f"as drawn; {per_kwh(results, appraisal.p90_lcoe_per_kwh)} at P90"
    yield Headline("Cost of energy", per_kwh(results, appraisal.lcoe_per_kwh), remark, "lead")
    if appraisal.npv is not None and appraisal.discount_rate is not None:
        rate = f"at {100 * appraisal.discount_rate:.3g} % a year"
        rate = rate if appraisal.expected_npv is None else f"as drawn, {rate}"
        yield Headline("Net present value", money(appraisal.npv, appraisal.currency), rate, "lead")


def _facts(results: Results, appraisal: Appraisal) -> Iterator[tuple[str, str]]:
    yield "Fixed charge rate", f"{100 * appraisal.fixed_charge_rate:.4g} % a year"
    economics = results.case.economics
    if economics and economics.price_per_kwh is not None:
        price = Precision(None).per_kwh(economics.price_per_kwh, appraisal.currency)
        yield "Price", f"{price} for {counted(economics.life_years or 0, 'year')}"
    if appraisal.expected_lcoe_per_kwh is not None:
        yield "With the expected energy", per_kwh(results, appraisal.expected_lcoe_per_kwh)
    if appraisal.expected_npv is not None:
        yield "Expected net present value", money(appraisal.expected_npv, appraisal.currency)
    yield "Footprint", f"{significant(appraisal.footprint_m2 / 1e6, 3)} km²"
    if appraisal.cables:
        strings = counted(max(cable.string for cable in appraisal.cables), "string")
        yield "Array cables", f"{quantity(appraisal.array_cable_m, 'm', 3)} in {strings}"
    if appraisal.export_cable_m is not None:
        yield "Export cable", quantity(appraisal.export_cable_m, "m", 3)


def _parts(appraisal: Appraisal) -> Table:
    def row(name: str, capital: float, yearly: float, lcoe: float) -> tuple[str, ...]:
        amounts = (money(amount, "") if amount else "–" for amount in (capital, yearly))
        share = f"{100 * lcoe / appraisal.lcoe_per_kwh:.1f} %" if lcoe else "–"
        return name, *amounts, significant(lcoe, 3), share

    rows = [
        row(_PART_NAMES[part.name], part.capital_cost, part.yearly_cost, part.lcoe_per_kwh)
        for part in appraisal.parts
    ]
    rows.append(
        row("In all", appraisal.capital_cost, appraisal.yearly_cost, appraisal.lcoe_per_kwh)
    )
    title = f"Costs in {appraisal.currency}" if appraisal.currency else ""
    return Table(title, ("Part", "Capital", "Yearly", "Per kWh", "Share"), rows, text_columns=1)


def _cables(appraisal: Appraisal) -> Iterator[Table]:
    rows = [
        (
            str(cable.device),
            str(cable.to_device or "hub"),
            str(cable.string),
            str(cable.devices_carried),
            f"{cable.length_m:,.1f}",
        )
        for cable in appraisal.cables
    ]
    if rows:
        headings = ("From device", "To", "String", "Devices carried", "Length, m")
        yield Table("Each cable", headings, rows, is_detail=True)
