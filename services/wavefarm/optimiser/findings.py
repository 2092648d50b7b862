"""What a user should know of a search and of its answer."""

from collections.abc import Iterator, Sequence

from wavefarm.model import limits
from wavefarm.model.finding import Finding
from wavefarm.model.results.certainty import Sensitivity
from wavefarm.model.results.result import Baseline
from wavefarm.optimiser.problem.archive import Archive
from wavefarm.optimiser.problem.record import Record


def failure_findings(archive: Archive) -> Iterator[Finding]:
    if archive.failures:
        message = (
            f"{archive.failures} of the trials failed, so a better layout may have been missed. "
            f"The last said: {archive.last_failure}"
        )
        yield Finding(code="trials_failed", message=message)


def count_findings(archive: Archive, answer: Record) -> Iterator[Finding]:
    problem = archive.problem
    if len(answer.proposal.points) == 0:
        message = "The best layout found adds no device to the existing ones."
        yield Finding(code="no_device_added", message=message, severity="note")
    elif answer.count == limits.DEVICES.maximum:
        message = f"The search stopped adding devices at the limit of {limits.DEVICES.maximum:,}."
        yield Finding(code="device_limit_reached", message=message, severity="note")
    elif problem.depends_on_place and problem.min_count < answer.count == problem.max_count:
        message = (
            f"The answer has the most devices that {problem.capped_by} allows, {answer.count}. "
            "A larger farm may do better still."
        )
        yield Finding(code="count_at_its_cap", message=message, severity="note")


def baseline_findings(baselines: Sequence[Baseline]) -> Iterator[Finding]:
    for plain in baselines:
        if plain.kind == "lone_pto" or not plain.feasible:
            continue
        if plain.gain_is_within_error:
            message = (
                f"A plain {plain.kind} of as many devices does as well as the answer, within the "
                "error. Its positions are under `baselines` in the result."
            )
            yield Finding(code=f"plain_{plain.kind}_as_good", message=message, severity="note")
        elif plain.gain is not None and plain.gain < 0:
            message = (
                f"A plain {plain.kind} of as many devices beats the answer, by {-plain.gain:.1%}. "
                "Its positions are under `baselines` in the result. Give them as a start layout, "
                "or search for longer with `frontier` or `free`."
            )
            yield Finding(code=f"plain_{plain.kind}_is_better", message=message)


def sensitivity_findings(tried: Sensitivity, min_q: float) -> Iterator[Finding]:
    """For an answer that keeps the minimum q as it is drawn."""
    trials = [
        (tried.spread_q_factor, "in a spread sea", "climate.spreading_s"),
        (
            tried.turned_q_factor,
            f"with the waves up to {tried.direction_deg:g}° off",
            "uncertainty.direction_deg",
        ),
        (
            tried.displaced_q_factor,
            f"with devices about {tried.position_m:.3g} m off their marks",
            "uncertainty.position_m",
        ),
    ]
    misses = [(q, where, key) for q, where, key in trials if q is not None and q < min_q]
    if misses:
        message = (
            f"The answer keeps search.min_q_factor, {min_q:g}, only as it is drawn. Its q is "
            f"{', and '.join(f'{q:.3f} {where}' for q, where, _ in misses)}. To design for that, "
            f"give {' and '.join(key for _, _, key in misses)}."
        )
        yield Finding(code="minimum_q_not_robust", message=message)
