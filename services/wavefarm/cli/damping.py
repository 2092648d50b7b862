"""`wavefarm damping`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from wavefarm.cli.console import as_json, say, say_pairs, say_table, tell_findings
from wavefarm.cli.options import AsJson, CaseFile, Server
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.cli.scoring import evaluator_for
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import lighten_imports

if TYPE_CHECKING:
    from wavefarm.model.inputs.device import Device
    from wavefarm.model.results.score import BestDamping
    from wavefarm.model.results.tuning import PtoTuning, TuningGoal


def damping(
    case_file: CaseFile,
    by_sea: Annotated[
        bool, typer.Option("--by-sea", help="Give each sea state a setting of its own.")
    ] = False,
    keep_stiffness: Annotated[
        bool, typer.Option("--keep-stiffness", help="Tune the dampers alone.")
    ] = False,
    max_stroke_exceedance: Annotated[
        float | None,
        typer.Option(
            metavar="SHARE",
            help="The share of the year that a stroke may be past its limit. By default 0.01.",
        ),
    ] = None,
    server: Server = None,
    json: AsJson = False,
) -> None:
    """Tune the PTO's damping and stiffness for the most yearly power of one isolated device."""
    lighten_imports()

    from wavefarm.cli.documents import plain_data
    from wavefarm.cli.results import tell_input_findings
    from wavefarm.files.cases.reader import load_case
    from wavefarm.model.results.tuning import TuningGoal

    try:
        goal = TuningGoal(
            by_sea=by_sea,
            keep_stiffness=keep_stiffness,
            max_stroke_exceedance=max_stroke_exceedance,
        )
    except InputError as error:
        raise InputError("--max-stroke-exceedance", error.cause) from None
    case = load_case(case_file)
    tell_input_findings(case)
    with evaluator_for(case, server) as evaluator, ProgressDisplay("Tuning"):
        best = evaluator.best_damping(case, tuning=goal)
    if best.tuning is None:
        raise InputError("--server", "runs a release that cannot tune a PTO; upgrade it")
    tell_findings(best.tuning.findings)
    text = yaml_to_paste(best.tuning, case.device)
    if json:
        print(as_json(plain_data(best) | {"yaml": text}))
    else:
        _say_tuning(best, best.tuning, goal)
        say()
        say("# Under `device:`, in place of any keys of the same names", style="dim")
        print(text, end="")


def yaml_to_paste(tuning: "PtoTuning", device: "Device") -> str:
    """The keys that change, indented to stand under `device:`."""
    import yaml

    lines = []
    for key, entries in tuning.changes(device).items():
        lines.append(f"  {key}:" if entries else f"  {key}: []")
        for entry in entries:
            keys = _given_keys(entry)
            flat = yaml.safe_dump(keys, default_flow_style=True, sort_keys=False, width=2**30)
            lines.append(f"    - {flat.strip()}")
    return "\n".join(lines) + "\n"


def _given_keys(entry: Any) -> dict[str, Any]:
    from wavefarm.cli.documents import plain_data

    fields = type(entry).model_fields
    return {
        key: value
        for key, value in plain_data(entry).items()
        if value != plain_data(fields[key].default)
    }


def _say_tuning(best: "BestDamping", tuning: "PtoTuning", goal: "TuningGoal") -> None:
    from wavefarm.report.units import percent, quantity

    def against_the_case(power_w: float) -> str:
        gain = power_w / best.given_isolated_power_w - 1
        return f"{quantity(power_w, 'W', 3)} ({100 * gain:+z.1f} %)"

    pairs = [("One device alone, as given", quantity(best.given_isolated_power_w, "W", 3))]
    if tuning.stroke_exceedance is None:  # The single factor takes no account of a stroke limit.
        scaled = f"With {best.scale:.3g} times its damping"
        pairs.append((scaled, against_the_case(best.isolated_power_w)))
    what = "damping" if goal.keep_stiffness else "damping and stiffness"
    tuned = f"With {what} tuned{' by sea' if goal.by_sea else ''}"
    pairs.append((tuned, against_the_case(tuning.isolated_power_w)))
    if tuning.stroke_exceedance is not None:
        pairs.append(("Past the stroke limit", f"{percent(tuning.stroke_exceedance)} of the year"))
    say_pairs(pairs)
    rows = [
        (
            pto.name,
            quantity(pto.damping, "N·m·s/rad" if pto.is_rotation else "N·s/m"),
            quantity(pto.stiffness, "N·m/rad" if pto.is_rotation else "N/m"),
        )
        for pto in tuning.ptos
    ]
    if rows:
        say()
        say_table(("PTO", "Damping", "Stiffness"), rows, text_columns=1)
