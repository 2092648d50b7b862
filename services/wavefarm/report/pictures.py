"""Pictures of a layout, a hull, a climate and a site, as PNG, SVG, PDF or JPEG files."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavefarm.files.text import FilePath
from wavefarm.model.case import Case
from wavefarm.model.inputs.climate import Climate
from wavefarm.model.inputs.hull import Mesh
from wavefarm.model.inputs.site import Projection, Site
from wavefarm.model.physics.seas import seas_of
from wavefarm.model.results.score import Evaluation
from wavefarm.report.hull_chart import draw_hull
from wavefarm.report.maps import draw_layout, draw_site
from wavefarm.report.sea_charts import draw_by_sea, draw_rose, is_directional
from wavefarm.report.sea_tables import occurrence
from wavefarm.report.style import Frame, save_figure, save_plot
from wavefarm.report.units import Precision, counted

_LAYOUT = Frame(7.2, 6.4, left=1.1, right=1.0, bottom=1.0, top=0.4)


def save_layout_picture(path: FilePath, case: Case, evaluation: Evaluation) -> None:
    def draw(axes: Axes) -> None:
        draw_layout(axes, case, evaluation)
        precision = Precision(evaluation.total_error)
        power = precision.quantity(evaluation.mean_power_w, "W")
        devices = counted(evaluation.device_count, "device")
        axes.set_title(f"{devices}, {power}, q = {precision.q(evaluation.q_factor)}", y=1)

    save_plot(path, _LAYOUT, draw)


def save_hull_picture(path: FilePath, mesh: Mesh) -> None:
    save_figure(path, lambda figure: draw_hull(figure, mesh), (11.0, 4.0))


def save_climate_picture(path: FilePath, climate: Climate) -> None:
    seas = seas_of(climate)
    has_rose = is_directional(seas)

    def draw(figure: Figure) -> None:
        cells = figure.add_gridspec(
            1, 1 + has_rose, width_ratios=(5, 3)[: 1 + has_rose], wspace=0.08
        )
        draw_by_sea(figure.add_subplot(cells[0]), occurrence(seas))
        if has_rose:
            draw_rose(figure.add_subplot(cells[1], projection="polar"), seas)

    save_figure(path, draw, (11.0 if has_rose else 7.2, 4.8))


def save_site_picture(path: FilePath, site: Site, projection: Projection | None = None) -> None:
    save_plot(path, _LAYOUT, lambda axes: draw_site(axes, site, projection))
