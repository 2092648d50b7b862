"""The headline figures, and the chain of losses from linear power to net energy."""

from collections.abc import Iterator

from wavefarm.model.case import Case
from wavefarm.model.inputs.device import Device
from wavefarm.model.inputs.water import HOURS_PER_YEAR
from wavefarm.model.physics.force_elements import pto_elements
from wavefarm.report.sections import Headline, Results, Section, Table
from wavefarm.report.units import listed, percent, quantity


def power_section(results: Results) -> Section:
    missing = losses_not_given(results.case)
    return Section(
        "From linear power to net energy",
        headlines=list(_headlines(results)),
        facts=[("Not given, so not counted", listed(missing))] if missing else [],
        tables=[_chain(results)],
        explanation="The whole farm as it is drawn, in a mean year, after each loss in turn.",
    )


def nonlinear_forces(device: Device) -> list[str]:
    given = {
        "drag": any(dof.quadratic_drag for dof in device.all_dofs),
        "force limits": any(pto.force_limit for pto in pto_elements(device)),
    }
    return [name for name, is_given in given.items() if is_given]


def losses_not_given(case: Case) -> list[str]:
    """Those that every real farm has."""
    device, economics = case.device, case.economics
    given = {
        "drag": "drag" in nonlinear_forces(device) or None,
        "efficiency": device.efficiency,
        "rated power": device.rated_power_w,
        "availability": economics and economics.availability,
        "electrical loss": economics and economics.electrical_loss,
    }
    return [name for name, value in given.items() if value is None]


def _headlines(results: Results) -> Iterator[Headline]:
    evaluation, precision = results.evaluation, results.precision
    yield Headline("Devices", f"{evaluation.device_count:,}")
    power_w, energy_wh = evaluation.mean_power_w, evaluation.annual_energy_wh
    yield Headline("Mean power", precision.quantity(power_w, "W"), precision.margin(power_w, "W"))
    energy, margin = precision.quantity(energy_wh, "Wh"), precision.margin(energy_wh, "Wh")
    yield Headline("Yearly energy", energy, margin, "section")
    if evaluation.economics:
        net_wh = evaluation.economics.net_annual_energy_wh
        energy, margin = precision.quantity(net_wh, "Wh"), precision.margin(net_wh, "Wh")
        yield Headline("Net energy", energy, margin, "section")
    effective = precision.number(evaluation.device_count * evaluation.q_factor)
    yield Headline("q-factor", precision.q(evaluation.q_factor), f"(N·q = {effective})")
    alone_w = evaluation.isolated_power_w
    yield Headline(
        "One device alone", precision.quantity(alone_w, "W"), precision.margin(alone_w, "W")
    )
    if evaluation.capacity_factor is not None and (rating_w := results.case.device.rated_power_w):
        rated = f"of {quantity(evaluation.device_count * rating_w, 'W')} rated"
        share = precision.number(100 * evaluation.capacity_factor, max_digits=3)
        yield Headline("Capacity factor", f"{share} %", rated)
    if evaluation.total_error is None:
        grids = percent(evaluation.numerical_error)
        yield Headline(
            "Error", "unknown", f"for the mesh; {grids} of the power from the grids", "section"
        )
    else:
        remark = "of the power, from the mesh and the grids"
        yield Headline("Error", percent(evaluation.total_error), remark, "section")


def _chain(results: Results) -> Table:
    steps, precision = list(_steps(results)), results.precision
    rows, before_w = [], 0.0
    for label, power_w in steps:
        change = f"{100 * (power_w / before_w - 1):+z.1f} %" if before_w else ""
        energy = precision.quantity(power_w * HOURS_PER_YEAR, "Wh")
        rows.append((label, precision.quantity(power_w, "W"), energy, change))
        before_w = power_w
    most_w = max(power_w for _, power_w in steps) or 1.0
    bars = [power_w / most_w for _, power_w in steps]
    return Table("", ("Step", "Mean power", "In a year", "Change"), rows, text_columns=1, bars=bars)


def _steps(results: Results) -> Iterator[tuple[str, float]]:
    """Each step in words, and the mean power after it."""
    chain, power_w = results.evaluation.power_chain, results.evaluation.mean_power_w
    device, economics = results.case.device, results.case.economics
    rating = device.rated_power_w and quantity(device.rated_power_w, "W")
    if chain is None:
        yield "Absorbed in linear theory" + (f", rated at {rating}" if rating else ""), power_w
    else:
        yield "Absorbed in linear theory", chain.linear_w
        if forces := nonlinear_forces(device):
            yield f"With {listed(forces)}", chain.after_drag_and_limits_w
        if device.cut_out_hs_m:
            yield f"Idle above Hs {device.cut_out_hs_m:g} m", chain.after_cut_out_w
        if device.efficiency:
            yield f"At {100 * device.efficiency:g} % efficiency", chain.after_efficiency_w
        if rating:
            yield f"Rated at {rating}", chain.after_rating_w
    if economics and economics.availability is not None:
        power_w *= economics.availability
        yield f"At {100 * economics.availability:g} % availability", power_w
    if economics and economics.electrical_loss is not None:
        power_w *= 1 - economics.electrical_loss
        yield f"With {100 * economics.electrical_loss:g} % electrical loss", power_w
