"""What the report leads with: net energy, what its range holds, and what could undo it."""

from collections.abc import Iterator
from dataclasses import dataclass

from wavefarm.model.finding import Finding
from wavefarm.model.results.tuning import MAX_STROKE_EXCEEDANCE
from wavefarm.report.certainty_section import CAUSES, percentile_text
from wavefarm.report.power_section import losses_not_given, nonlinear_forces
from wavefarm.report.search_section import sensitivity_trials
from wavefarm.report.sections import Headline, Results, findings_of
from wavefarm.report.units import listed, load_text, percent

# Notes that bear on the choice of a layout, though they make no figure wrong.
_DECISIVE_NOTES = (
    "long_crested",
    "plain_row_as_good",
    "plain_grid_as_good",
    "cost_not_given",
    "pto_not_tuned",
)
# A smaller fall of q is not worth a line. Set by judgement.
_MIN_FALL = 0.005
_NOT_GIVEN = {
    "power_error": "the devices’ true power (`uncertainty.power_error`)",
    "position": "their positions (`uncertainty.position_m`)",
    "direction": "the waves’ direction (`uncertainty.direction_deg`)",
    "years": "the spread between years (`uncertainty`, with a dated climate)",
}


@dataclass(frozen=True)
class Decision:
    """Every string is plain text, with code between backticks."""

    net_energy: Headline
    range_holds: str
    range_omits: list[str]
    findings: list[Finding]  # the warnings, and the notes that bear on the choice
    risks: list[str]


def decision_of(results: Results) -> Decision:
    found = findings_of(results.case, results.search, results.evaluation)
    decisive = [one for one in found if one.severity == "warning" or one.code in _DECISIVE_NOTES]
    risks = [*_money_risks(results), *_energy_risks(results), *_search_risks(results, decisive)]
    return Decision(_net_energy(results), _holds(results), list(_omits(results)), decisive, risks)


def _net_energy(results: Results) -> Headline:
    evaluation, precision = results.evaluation, results.precision
    if evaluation.uncertainty:
        p50, p90 = (percentile_text(results, level, results.net_share) for level in ("p50", "p90"))
        return Headline("Net energy a year, P50", p50, f"at least {p90} in nine cases of ten (P90)")
    net_wh = evaluation.annual_energy_wh * results.net_share
    span = precision.span(net_wh, "Wh")
    remark = f"{span}, by the numerical error alone" if span else "with no known range"
    if not (evaluation.power_chain or results.case.device.rated_power_w or results.net_share < 1):
        remark += ". No loss is counted"
    return Headline("Net energy a year", precision.quantity(net_wh, "Wh"), remark)


def _holds(results: Results) -> str:
    certainty, error = results.evaluation.uncertainty, results.evaluation.total_error
    if certainty is not None:
        causes = [CAUSES[cause.name].lower() for cause in certainty.causes]
        if not causes:
            return "The range is empty, since the case’s uncertainty gives no cause."
        return f"The range holds the uncertainty of {listed(causes)}."
    if error is None:
        return "No range can be given, since the error of this device model’s mesh is not known."
    return f"The range holds only {_numerical(error)}. The energy at sea is less sure than that."


def _numerical(error: float) -> str:
    return f"the numerical error of the mesh and the grids, ±\N{NO-BREAK SPACE}{percent(error)}"


def _omits(results: Results) -> Iterator[str]:
    evaluation, certainty = results.evaluation, results.evaluation.uncertainty
    if losses := losses_not_given(results.case):
        yield f"Losses that the case does not give: {listed(losses)}."
    if forces := nonlinear_forces(results.case.device):
        check = "The time domain, below," if results.simulation else "`evaluate --time-domain`"
        yield f"The error of linearising the {listed(forces)}. {check} measures it."
    yield "The error of linear wave theory in steep seas, and any error in the wave climate."
    counted = {cause.name for cause in certainty.causes} if certainty else set()
    if missing := [words for cause, words in _NOT_GIVEN.items() if cause not in counted]:
        yield f"Uncertainty that the case does not give: {listed(missing)}."
    if certainty and evaluation.total_error is None:
        yield "The error of the device model’s mesh, which is not known."
    elif certainty and evaluation.total_error:
        yield f"{_numerical(evaluation.total_error).capitalize()}."
    if evaluation.economics:
        yield "Any error in the costs, which are taken as given."


def _money_risks(results: Results) -> Iterator[str]:
    costs, economics = results.evaluation.economics, results.case.economics
    if costs is None or costs.npv is None or economics is None:
        return
    from wavefarm.economics.finance import Finance  # which loads SciPy's optimisers

    without_income = Finance.of(economics).npv(costs.capital_cost, costs.yearly_cost, 0.0)
    if (income := costs.npv - without_income) <= 0:
        yield "The farm earns nothing at this price."
    elif costs.npv >= 0:
        fall = percent(costs.npv / income)
        yield f"With {fall} less energy, or a price that much lower, the net present value is 0."
    else:
        rise = percent(-costs.npv / income)
        yield f"The farm does not pay. It needs {rise} more energy, or a price that much higher."


def _energy_risks(results: Results) -> Iterator[str]:
    certainty = results.evaluation.uncertainty
    if certainty and certainty.causes and (cause := certainty.causes[0]).p90_loss > 0:
        yield (
            f"The largest uncertainty is that of {CAUSES[cause.name].lower()}. Alone, it takes "
            f"{percent(cause.p90_loss)} or more off the energy in one case of ten."
        )
    for pto in results.evaluation.loads:
        if pto.stroke_limit is None or pto.shares_past_stroke_limit is None:
            continue
        if (share := pto.shares_past_stroke_limit.max()) > MAX_STROKE_EXCEEDANCE:
            limit = load_text(pto.stroke_limit, "stroke", pto.is_rotation)
            yield (
                f"The {pto.name} stroke is past its limit of {limit} for {percent(share)} of the "
                "year. The energy counts no end stops."
            )


def _search_risks(results: Results, told: list[Finding]) -> Iterator[str]:
    search, q_factor = results.search, results.evaluation.q_factor
    if search is None:
        return
    if search.sensitivity and all(one.code != "minimum_q_not_robust" for one in told):
        falls = [
            f"to {results.precision.q(q)} {words}"
            for words, q in sensitivity_trials(search.sensitivity)
            if q < q_factor * (1 - _MIN_FALL)
        ]
        if falls:
            yield f"q falls from {results.precision.q(q_factor)} {listed(falls)}."
    if search.stop_reason == "budget":
        yield "The search used up its budget, so a larger `search.max_evaluations` may do better."
