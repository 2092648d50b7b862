"""The picture of a comparison of algorithms."""

from pathlib import Path

from matplotlib.figure import Figure

from wavefarm.comparison import Comparison
from wavefarm.report.style import BLUE, MUTED, ORANGE, save_figure


def save_comparison_picture(path: Path, comparison: Comparison) -> None:
    entries = comparison.entries
    labels = [
        f"{entry.algorithm}, population {entry.population}" if entry.population else entry.algorithm
        for entry in entries
    ]

    def draw(figure: Figure) -> None:
        performance, cost = figure.subplots(1, 2, sharey=True)
        for row, entry in enumerate(entries):
            for axes, values, middle in (
                (performance, [run.performance for run in entry.runs], entry.median_performance),
                (cost, [run.evaluations for run in entry.runs], entry.median_evaluations),
            ):
                axes.plot(values, [row] * len(values), "o", color=BLUE, alpha=0.35)
                axes.plot(middle, row, "|", color=ORANGE, markersize=18, markeredgewidth=2.5)
        performance.axvline(1, color=MUTED, linestyle="--", linewidth=0.8)
        performance.set_yticks(range(len(entries)), labels)
        performance.set(ylim=(len(entries) - 0.5, -0.5), xlabel="Power over the grid's best")
        performance.set_title("Performance: each seed, and the median")
        cost.set(title="Cost", xlabel="Evaluations", xlim=(0, None))
        for axes in (performance, cost):
            axes.grid(axis="x")

    save_figure(path, draw, (9.0, 1.4 + 0.42 * len(entries)))
