"""Whole commands, through child processes and a real NATS server."""

import csv
import json
import os
import shlex
import signal

import numpy as np
import psutil
import pytest
from scipy.spatial.distance import pdist

import wavefarm
from tests.support.command import BUOYS, Command, finish, read_until, survivors
from tests.support.tables import write
from wavefarm.report.units import Precision

LONG_SEARCH = {"algorithm": "grid", "max_evaluations": 400, "min_q_factor": 0.9}


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    return Command(tmp_path_factory.mktemp("a folder"))


@pytest.fixture(scope="module")
def first(command):
    case = command.case(name="<script>=1+1\x1b[2J")
    return command.json("optimise", case, "--workers", 2, "--out", "out")


def test_optimise_keeps_the_rules_and_writes_its_files(command, first):
    layout = np.array([(device["x_m"], device["y_m"]) for device in first["devices"]])
    assert first["device_count"] == len(layout) > 3
    assert pdist(layout).min() >= 50 - 1e-6
    assert np.abs(layout - 75).max() <= 75 + 1e-6
    assert first["q_factor"] >= 0.9
    assert 0 < first["evaluations"] <= 32
    assert first["annual_energy_wh"] == pytest.approx(8760 * first["mean_power_w"])
    out = command.folder / "out"
    assert json.loads((out / "result.json").read_text()) == first
    assert (out / "layout.png").read_bytes().startswith(b"\x89PNG")
    assert "<script>=" not in (out / "report.html").read_text()


def test_evaluate_gives_the_same_power_for_the_written_layout(command, first, monkeypatch):
    again = command.json("evaluate", "case.yaml", "--layout", "out/layout.csv")
    monkeypatch.setenv("WAVEFARM_HOME", str(command.home))
    here = wavefarm.evaluate(command.folder / "case.yaml", command.folder / "out/layout.csv")
    assert (again["mean_power_w"], again["total_error"]) == (here.mean_power_w, here.total_error)
    assert again["findings"] == [dict(finding) for finding in here.findings]
    assert again["mean_power_w"] == pytest.approx(first["mean_power_w"], rel=2e-4)
    assert [device["x_m"] for device in again["devices"]] == pytest.approx(
        [device["x_m"] for device in first["devices"]], abs=1e-3
    )
    assert again["device_model_id"] == first["device_model_id"]


def test_evaluate_leaves_an_optimised_layout_as_it_is(command, first):
    out, exported = command.folder / "out", command.folder / "exported"
    optimised = (out / "layout.csv").read_bytes()
    exported.mkdir()
    (exported / "layout.csv").write_bytes(optimised)
    pair = write(command.folder, "x_m,y_m\n0,0\n0,90\n")
    command.run("evaluate", "case.yaml", "--layout", pair, "--out", out)
    assert json.loads((out / "result.json").read_text()) == first
    assert len(wavefarm.load_layout(out / "evaluation/layout.csv")) == 2
    told = command.run("evaluate", "case.yaml", "--layout", pair, "--out", exported).stderr
    assert f"layout.csv in {exported} did not come from this run" in told
    assert (out / "layout.csv").read_bytes() == (exported / "layout.csv").read_bytes() == optimised


def test_functions_take_files_and_find_the_commands_model(command, first, monkeypatch):
    monkeypatch.setenv("WAVEFARM_HOME", str(command.home))
    monkeypatch.setattr("wavefarm.hydrodynamics.build.build_model", None)
    monkeypatch.chdir(command.folder)
    evaluation = wavefarm.evaluate("case.yaml", "out/layout.csv")
    assert evaluation.device_model_id == first["device_model_id"]
    assert evaluation.mean_power_w == pytest.approx(first["mean_power_w"], rel=2e-4)
    assert wavefarm.best_damping(command.folder / "case.yaml").scale > 0
    with pytest.raises(wavefarm.InputError, match=r"write_report\(path, evaluation, case\)"):
        wavefarm.write_report("alone.html", evaluation)
    with pytest.raises(wavefarm.InputError, match="case: must be a Case or the path"):
        wavefarm.evaluate(BUOYS, [(0, 0)])


def test_a_service_that_dies_is_started_again(command, first):
    case = wavefarm.load_case(command.folder / "case.yaml")
    earlier = set(psutil.Process().children(recursive=True))
    with wavefarm.local_services(workers=1, home=command.home) as client:
        children = set(psutil.Process().children(recursive=True)) - earlier
        [evaluator] = [child for child in children if child.name() == "evaluator"]
        with pytest.raises(wavefarm.InputError, match=r"wavefarm\.load_case"):
            client.evaluate("case.yaml", [(0, 0)])
        evaluator.kill()
        pair = client.evaluate(case, [(0, 0), (0, 90)], on_progress=print)
        assert pair.device_model_id == first["device_model_id"]
    assert not survivors(children)


def test_a_notebook_finds_the_layout_of_the_services(command, first, monkeypatch):
    monkeypatch.setenv("WAVEFARM_HOME", str(command.home))
    case = wavefarm.load_case(command.folder / "case.yaml")
    seen = []
    study = wavefarm.optimise(case, on_progress=seen.append)
    assert study.result.best.layout.tolist() == [[d["x_m"], d["y_m"]] for d in first["devices"]]
    assert seen[-1].progress.evaluations == first["evaluations"]
    layout = wavefarm.load_layout(command.folder / "out/layout.csv", case)
    assert wavefarm.evaluate(case, layout).q_factor == pytest.approx(first["q_factor"], rel=2e-4)


def test_a_study_outlives_its_command(command, first):
    shown = command.run("studies", "show", first["study_id"]).stdout
    assert f"{Precision(first['total_error']).q(first['q_factor'])} (N·q" in shown
    assert "\x1b" not in shown
    command.run("export", "trials", first["study_id"], "trials.csv")
    with (command.folder / "trials.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) >= first["evaluations"]


def test_no_feasible_layout_exits_3_with_the_nearest_miss(command, first):
    case = command.case("hard.yaml", search=BUOYS["search"] | {"min_q_factor": 3})
    miss = command.json("optimise", case, "--workers", 1, status=3)
    assert not miss["feasible"]
    assert 0 < miss["q_factor"] < 3
    command.run("studies", "delete", miss["study_id"])
    listed = [study["study_id"] for study in command.json("studies", "list")["studies"]]
    assert first["study_id"] in listed
    assert miss["study_id"] not in listed


def test_ctrl_c_leaves_no_process_and_the_study_resumes(command, first, monkeypatch):
    case = command.case("long.yaml", search=LONG_SEARCH)
    process = command.start("optimise", case, "--workers", 1, "--out", "long run")
    study_id = read_until(process, "Study ").split()[1]
    read_until(process, "Search: ")
    children = psutil.Process(process.pid).children(recursive=True)
    assert {"optimiser", "evaluator", "hydrodynamics"} < {child.name() for child in children}
    os.killpg(process.pid, signal.SIGINT)
    suggested = finish(process, status=1).stderr.partition("go on from here: wavefarm ")[2]
    assert not survivors(children)
    assert not any((command.folder / "long run").iterdir())

    command.run(*shlex.split(suggested))
    resumed = json.loads((command.folder / "long run/result.json").read_text())
    assert resumed["study_id"] == study_id
    for name in ("layout.csv", "layout.png", "report.html"):
        assert (command.folder / "long run" / name).stat().st_size
    monkeypatch.setenv("WAVEFARM_HOME", str(command.home))
    undisturbed = wavefarm.optimise(wavefarm.load_case(command.folder / case)).result
    assert resumed["evaluations"] == undisturbed.evaluations
    assert resumed["mean_power_w"] == undisturbed.best.mean_power_w


def test_a_second_command_outlives_the_one_that_ran_nats_and_was_killed(command, first):
    endless = LONG_SEARCH | {"max_evaluations": 500_000}
    owner = command.start("optimise", command.case("endless.yaml", search=endless), "--workers", 1)
    try:
        read_until(owner, "Search: ")
        second = command.start("optimise", "case.yaml", "--workers", 1, "--json")
        read_until(second, "Study ")
        children = psutil.Process(owner.pid).children(recursive=True)
    finally:
        owner.kill()
        owner.communicate()
    assert json.loads(finish(second).stdout)["devices"] == first["devices"]
    assert not survivors(children)


def test_compare_measures_each_run_against_the_grid(command, first):
    found = command.json(
        *("compare", "case.yaml", "--algorithms", "cma,ga", "--seeds", 2, "--populations", 8),
        *("--grid-evaluations", 81, "--workers", 1, "--out", "compared"),
    )
    assert [entry["algorithm"] for entry in found["entries"]] == ["cma", "ga"]
    cma_seed_1 = found["entries"][0]["runs"][0]
    assert cma_seed_1["performance"] == first["mean_power_w"] / found["grid_power_w"]
    assert (command.folder / "compared/comparison.png").stat().st_size > 1000
