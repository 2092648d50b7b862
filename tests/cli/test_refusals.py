"""Bad input is refused by name, before any service starts."""

import socket
import sys

import pytest

from tests.support.command import BUOYS, Command
from wavefarm.cli.main import main


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WAVEFARM_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("signal.signal", lambda *_: None)
    return Command(tmp_path)


@pytest.fixture
def run(command, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["wavefarm", *arguments])
        with pytest.raises(SystemExit) as ending:
            main()
        assert not command.home.exists()
        return ending.value.code, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"water": {"depth_m": -30}}, "water.depth_m"),
        ({"water": {"depth_m": float("nan")}}, "water.depth_m"),
        ({"water": {"depth_m": 3}}, "sea bed"),
        ({"water": {"depht_m": 30}}, "did you mean 'depth_m'"),
        ({"site": BUOYS["site"] | {"boundary": [[0, 0], [1, 1], [2, 2]]}}, "site.boundary"),
        ({"site": None}, "site"),
    ],
)
def test_a_bad_case_exits_2(command, run, changes, named):
    status, said = run("optimise", command.case(**changes))
    assert status == 2
    assert named in said


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (("evaluate", "case.yaml", "--layout", "close.csv"), "close.csv: devices 1 and 2 overlap"),
        (("evaluate", "case.yaml", "--layout", "absent.csv"), "absent.csv"),
        (("optimise", "absent.yaml"), "absent.yaml"),
        (("optimise", "case.yaml", "--out", "close.csv"), "--out"),
        (("optimise", "case.yaml", "--server", "nowhere"), "HOST:PORT"),
        (("optimise", "case.yaml", "--algorithm", "best"), "frontier"),
        (("compare", "case.yaml", "--algorithms", "cma,best"), "algorithm"),
        (("export", "layout", "0", "layout.doc"), ".geojson"),
        (("init", "case.yaml"), "exists already"),
    ],
)
def test_a_bad_argument_exits_2(command, run, arguments, named):
    command.case()
    (command.folder / "close.csv").write_text("x_m,y_m\n0,0\n9,0\n")
    status, said = run(*arguments)
    assert status == 2
    assert named in said


def test_a_server_that_is_down_exits_1(run):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        status, said = run("studies", "list", "--server", address)
    assert status == 1
    assert f"cannot reach {address}" in said
