"""Results as tables, arrays, plots and reprs."""

import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot

import wavefarm
from tests.support.made_up_study import made_up_study
from tests.support.models import cheap_case, device_model
from tests.support.shared import ROOT
from wavefarm.economics.appraisal import appraise
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.finding import Finding
from wavefarm.model.results.score import PtoDesign
from wavefarm.model.results.study import Failure
from wavefarm.model.results.time_domain import SimulatedSea, Simulation
from wavefarm.model.results.trial import Candidate, Outcome, Trial
from wavefarm.report.notebook.dataframes import to_dataframe

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

LAYOUT = [[10, 20], [10, 90], [80, 50]]
SEAS = [{"hs_m": 2, "tp_s": 8, "probability": 0.75}, {"hs_m": 1, "tp_s": 8, "probability": 0.25}]
CASE = cheap_case(
    climate={"sea_states": SEAS},
    projection={"longitude_deg": -2.4, "latitude_deg": 46.7},
    economics={
        "fixed_charge_rate": 0.1,
        "capital_cost": {"per_device": 1e6},
        "cables": {"cost_per_m": 100},
        "currency": "$<b>\x1b^$",
    },
)
DESIGN = PtoDesign(damping=[[1e5], [2e5], [3e5]], stiffness=[[0], [0], [0]])


@pytest.fixture(scope="module")
def scorer():
    return Scorer(CASE, device_model(CASE))


@pytest.fixture(scope="module")
def evaluation(scorer):
    return appraise(CASE, scorer.evaluate(LAYOUT, wave_field=True, pto=DESIGN))


@pytest.fixture(scope="module")
def study(evaluation):
    return made_up_study(CASE, LAYOUT, best=evaluation)


@pytest.fixture(autouse=True)
def _closed_figures():
    yield
    pyplot.close("all")


def test_the_tables_add_up_to_the_farms_figures(study, evaluation):
    devices, seas = study.to_dataframe(), study.to_dataframe("seas")
    assert devices.loc[3, ["x_m", "y_m"]].tolist() == LAYOUT[2]
    assert devices.loc[3, "latitude_deg"] == pytest.approx(46.7 + 50 / 111_170, abs=1e-6)
    assert devices.mean_power_w.sum() == pytest.approx(evaluation.mean_power_w)
    assert seas.probability @ seas.mean_power_w == pytest.approx(evaluation.mean_power_w)
    assert seas.hs_m.tolist() == [2, 1]
    assert devices.attrs["units"].items() >= {("x_m", "m"), ("mean_power_w", "W")}
    costs = evaluation.economics
    assert study.to_dataframe("costs").lcoe_per_kwh.sum() == pytest.approx(costs.lcoe_per_kwh)
    assert study.to_dataframe("cables").length_m.sum() == pytest.approx(costs.array_cable_m)
    assert study.result.to_dataframe("trade_off").feasible.tolist() == [True, True, True, False]
    assert study.to_dataframe("convergence").index.tolist() == [5, 10, 15]
    assert study.to_dataframe("baselines").empty
    assert set(study.to_dataframe("findings").index) == {one.code for one in evaluation.findings}


def test_loads_keep_their_device_and_their_unit(evaluation):
    (heave,) = evaluation.loads
    turning = heave.replace(name="pitch", is_rotation=True, stroke=heave.velocity)
    loads = evaluation.replace(loads=(heave, turning), pto=None).to_dataframe("loads")
    assert loads.loc[(2, heave.name), "largest_stroke"] == heave.stroke.largest[1]
    assert loads.loc[(3, "pitch"), "largest_stroke"] == heave.velocity.largest[2]
    assert loads.is_rotation.tolist() == [False, True] * 3
    assert loads.attrs["units"]["largest_force"] == "N or N m"
    assert evaluation.to_dataframe("loads").pto_damping.tolist() == [1e5, 2e5, 3e5]


def test_a_results_own_table_or_dataset_is_a_layout(scorer, study):
    expected = scorer.score(LAYOUT)
    assert scorer.score(study.to_dataframe().iloc[:, ::-1]) == expected
    assert scorer.score(study.to_xarray()) == expected
    assert scorer.score(study.result.best.devices) == expected


def test_the_dataset_has_units_and_goes_through_netcdf(study, evaluation, tmp_path):
    farm = study.to_xarray()
    by_device = (farm.sea_state_powers_w * farm.probability).sum("sea")
    np.testing.assert_allclose(by_device, [one.mean_power_w for one in evaluation.devices])
    assert all(variable.attrs["units"] for variable in farm.data_vars.values())
    assert (farm.largest_force.units, farm.hs_m.units) == ("N", "m")
    assert farm.attrs["q_factor"] == evaluation.q_factor
    farm.sea_state_powers_w.values[0, 0] = 0
    assert evaluation.sea_state_powers_w[0, 0] > 0
    farm.to_netcdf(tmp_path / "farm.nc", engine="h5netcdf")
    assert xr.load_dataset(tmp_path / "farm.nc", engine="h5netcdf").equals(farm)


def test_the_wave_field_is_missing_only_under_the_devices(evaluation):
    field = evaluation.wave_field.to_xarray()
    for x_m, y_m in LAYOUT:
        assert field.sel(x_m=x_m, y_m=y_m, method="nearest").isnull()
    assert 0.5 < field.min() < 1 < field.max()
    assert evaluation.wave_field.to_dataframe().height_ratios.count() == field.count()


def test_scores_models_and_simulations_convert_too(scorer):
    score = scorer.score(LAYOUT, gradient=True)
    table = score.to_dataframe()
    assert table.q_factor.mean() == pytest.approx(score.q_factor)
    assert table.gradient_y_w_m.tolist() == score.gradient_w_m[:, 1].tolist()
    assert score.to_xarray().gradient_x_w_m.units == "W m-1"
    np.testing.assert_array_equal(scorer.model.to_xarray().added_mass, scorer.model.added_mass)
    array = scorer.array_hydrodynamics(LAYOUT, [0.7, 0.9], [270, 300, 330, 0])
    assert array.to_xarray().excitation.sel(omega=0.9, coming_from_deg=300).values.tolist() == (
        array.excitation[1, 1].tolist()
    )
    assert "3 motions, 2 frequencies" in repr(array)
    ones = {key: [1, 2] if "device" in key else 4 for key in SimulatedSea.model_fields}
    simulation = Simulation(seed=0, seas=[ones | {"ptos": ()}])
    assert simulation.to_dataframe().mean_power_w.to_dict() == {(4, 1): 1, (4, 2): 2}
    assert repr(simulation) == "<Simulation: 1 sea, seed 0>"


def test_many_results_make_one_table(scorer, study):
    score = scorer.score(LAYOUT)
    trials = to_dataframe(
        Trial(number=number, candidate=Candidate(layout=LAYOUT, want=want), outcome=outcome)
        for number, want, outcome in (
            (1, "pairs", Outcome(pair_q_factors=np.ones((3, 2)))),
            (2, "score", Outcome(score=score)),
            (3, "score", Outcome(failure="too close")),
        )
    ).set_index("trial")
    assert trials.mean_power_w.dropna().to_dict() == {2: score.mean_power_w}
    assert trials.loc[2, "layout"].tolist() == LAYOUT
    assert trials.is_counted.tolist() == [False, True, True]
    studies = to_dataframe([study, study.replace(state="queued", result=None)])
    assert studies.lcoe_per_kwh[0] == study.result.best.economics.lcoe_per_kwh
    assert studies.state.tolist() == ["finished", "queued"]
    with pytest.raises(InputError, match="call its own to_dataframe"):
        to_dataframe(study)


def test_each_plot_draws_its_own_figures(scorer, study, evaluation):
    np.testing.assert_array_equal(evaluation.plot().collections[-1].get_offsets(), LAYOUT)
    assert study.plot("wave_field").get_xlabel() == "Longitude"
    assert evaluation.wave_field.plot().get_xlabel() == "East, m"
    assert study.plot("energy").collections[0].get_array().sum() == pytest.approx(100)
    assert study.result.plot("convergence").lines[0].get_xdata()[:3].tolist() == [5, 10, 15]
    bars = scorer.score(LAYOUT).plot().patches
    assert np.mean([bar.get_height() for bar in bars]) == pytest.approx(
        scorer.score(LAYOUT).q_factor
    )
    costed = study.replace(case=CASE.replace(search={"objective": "lcoe"}))
    axes = pyplot.subplots(1, 2)[1]
    assert study.plot("power_matrix", ax=axes[0]) is axes[0]
    assert not costed.plot("trade_off", ax=axes[1]).yaxis.label.get_parse_math()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda one: one.to_dataframe("sea"), InputError, "table: must be one of devices, seas"),
        (lambda one: one.plot(CASE), InputError, "kind: must be one of layout.*but is a Case"),
        (lambda one: one.plot("energy"), InputError, "give case="),
        (lambda one: one.to_xarray(case=cheap_case()), InputError, "has 1 seas, not 2"),
        (lambda one: one.plot("trade_off"), StateError, "only a search"),
        (lambda one: one.replace(wave_field=None).plot("wave_field"), StateError, "wave_field=T"),
        (lambda one: one.replace(economics=None).to_dataframe("costs"), StateError, "economics"),
    ],
)
def test_what_is_missing_is_named_and_no_figure_is_left_open(evaluation, call, error, words):
    with pytest.raises(error, match=words):
        call(evaluation)
    assert not pyplot.get_fignums()


def test_reprs_are_short_and_a_users_text_stays_text(scorer, study, evaluation):
    text = "</td><script>{0}\x1b[2J\n"
    warned = evaluation.replace(findings=[Finding(code="a", message=text)])
    shown = [
        study.replace(name=text, result=study.result.replace(best=warned)),
        study.replace(state="failed", result=None, failure=Failure(message=text)),
        study.result.replace(feasible=False, shortfall=text),
        CASE.replace(name=text),
        *(warned, warned.wave_field, scorer.model, scorer.score(LAYOUT, gradient=True)),
    ]
    for value in shown:
        assert len(repr(value)) < 200
        assert str(value).isprintable()
        tags, parser = set(), HTMLParser()
        parser.handle_starttag = lambda tag, _, tags=tags: tags.add(tag)
        parser.feed(value._repr_html_())
        assert tags == {"table", "thead", "tbody", "tr", "th", "td"}
        assert len(value._repr_html_()) < 2000
    assert "finished, 3 devices" in repr(shown[0])
    assert "1 warning>" in repr(shown[0])
    assert "not feasible" in repr(shown[2])
    assert "<array of 3 by 3>" in repr(Outcome(pair_q_factors=np.eye(3)))
    assert "<40 of SeaState>" in repr(
        CASE.climate.replace(sea_states=SEAS * 20, probabilities="weights")
    )


def test_a_repr_loads_no_table_or_plotting_library():
    program = (
        "import sys; from wavefarm.model.results.study import Study; "
        "study = Study(id='a', name='b', state='queued', created_unix_s=0, updated_unix_s=0, "
        "progress={}); repr(study), study._repr_html_(); "
        "print(sorted({'pandas', 'xarray', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_the_manuals_examples_run(monkeypatch, scorer):
    """All but the first, which searches."""
    page = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    case = cheap_case()
    monkeypatch.setattr(wavefarm, "Evaluator", lambda _: scorer, raising=False)
    names = {"wavefarm": wavefarm, "case": case, "study": made_up_study(case, LAYOUT)}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL)[1:]:
        exec(example, names)
    assert names["by_period"].sum() == pytest.approx(names["devices"].mean_power_w.sum())
