"""`wavefarm export sam`: the power matrix, the array's loss and the costs, for SAM."""

from wavefarm.cli.console import tell, tell_findings
from wavefarm.cli.exporting import Feature, Layout, Target, ending_of, placed_case
from wavefarm.cli.options import CaseFile, Crs, Server, Sheet
from wavefarm.cli.progress import ProgressDisplay
from wavefarm.cli.scoring import device_model


def sam(
    case_file: CaseFile,
    file: Target,
    layout: Layout,
    crs: Crs = None,
    sheet: Sheet = None,
    feature: Feature = None,
    server: Server = None,
) -> None:
    """Write a farm as inputs of the System Advisor Model (.json), or its power matrix (.csv)."""
    from wavefarm.evaluator.numerics.progress import watching
    from wavefarm.files.export_sam import write_sam

    ending_of(file, ".json", ".csv")
    case, positions = placed_case(case_file, layout, crs=crs, sheet=sheet, feature=feature)
    model = device_model(case, server)
    with ProgressDisplay("Evaluating") as display, watching(display.advance):
        findings = write_sam(file, case, model, positions)
    tell_findings(findings)
    tell(f"Wrote {file}")
