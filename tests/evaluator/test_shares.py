"""A shared loop gives the plain loop's results, in order, whatever its helpers do."""

import threading
from contextlib import contextmanager
from functools import partial

import numpy as np
import pytest

from tests.support.models import device_model
from tests.support.sharing import CASES, LAYOUT, share_everything
from wavefarm.evaluator.numerics import shares
from wavefarm.evaluator.numerics.progress import stage, watching
from wavefarm.evaluator.numerics.shares import HELPERS, shared_map
from wavefarm.evaluator.numerics.thread_helpers import on_threads
from wavefarm.evaluator.scorer import Scorer
from wavefarm.model.cancellation import CALLER_GONE, Cancelled, stop_if_cancelled

TURNS = 8
SQUARES = [turn**2 for turn in range(TURNS)]


def long_loop(work=lambda turn: turn**2):
    costs = [shares._LARGEST_SHARE_COST] * TURNS  # so that each turn is a share
    with shared_map(partial(work), lambda turn: (turn,), costs) as results:
        return list(results)


@contextmanager
def set_to(variable, content):
    token = variable.set(content)
    try:
        yield
    finally:
        variable.reset(token)


def helped_by(act):
    """`act(shares)` runs before the caller begins."""

    @contextmanager
    def helpers(offered):
        act(offered)
        yield

    return set_to(HELPERS, helpers)


def test_the_caller_computes_only_what_was_not_delivered_whole_and_in_time(monkeypatch):
    monkeypatch.setattr(shares, "_SLACK_S", 0.01)
    monkeypatch.setattr(shares, "_FIRST_PACE_S", 0)
    computed, offers = [], []

    def act(offered):
        offers.append(offered)
        good, failed, short, _silent, twice = (offered.lend() for _ in range(5))
        offered.deliver(twice, [16])
        offered.deliver(twice, [-1])
        offered.deliver(short, [])
        offered.deliver(failed, None)
        offered.deliver(good, [0])
        offered.deliver(7, [-1])  # never lent

    def work(turn):
        computed.append(turn)
        offers[0].deliver(turn, [-1])  # too late
        return turn**2

    with helped_by(act):
        assert long_loop(work) == SQUARES
    assert sorted(computed) == [1, 2, 3, 5, 6, 7]


def test_the_first_turn_that_fails_gives_the_error_whichever_failed_first():
    offers = []

    def act(offered):
        offers.append(offered)
        offered.lend()

    def work(turn):
        offers[0].deliver(0, None)
        raise ValueError(f"turn {turn}")

    with helped_by(act), pytest.raises(ValueError, match="turn 0"):
        long_loop(work)


def test_a_caller_that_waits_for_a_silent_helper_can_be_cancelled():
    gone = threading.Event()

    def act(offered):
        while offered.lend() is not None:
            pass
        threading.Timer(0.01, gone.set).start()

    with helped_by(act), set_to(CALLER_GONE, gone), pytest.raises(Cancelled):
        long_loop()


def test_threads_stop_when_the_caller_fails():
    caller, helping, before = threading.get_ident(), threading.Event(), threading.active_count()

    def work(_):
        while threading.get_ident() != caller:
            helping.set()
            stop_if_cancelled()
        assert helping.wait(60)
        raise KeyboardInterrupt

    with on_threads(3), pytest.raises(KeyboardInterrupt):
        long_loop(work)
    assert threading.active_count() <= before


def test_progress_rises_through_the_stages():
    heard = []
    with watching(heard.append):
        with stage(0.5):
            long_loop()
            long_loop()  # one more than was expected
        with stage(0.5):
            long_loop()
        long_loop()
    steps = np.arange(1, TURNS + 1) / TURNS
    assert heard == pytest.approx([*steps / 2, *[0.5] * TURNS, *(2 + steps) / 4, *(3 + steps) / 4])


def test_a_small_score_is_offered_to_nobody():
    case, heard = CASES["rated"], []
    with helped_by(heard.append), watching(heard.append):
        Scorer(case, device_model(case)).score(LAYOUT, gradient=True)
    assert not heard


@pytest.mark.parametrize("name", CASES)
def test_threads_give_the_same_bits(name, monkeypatch):
    scorer = Scorer(CASES[name], device_model(CASES[name]))
    alone, threads, calls = scorer.score(LAYOUT, gradient=True), set(), shares.Shares.calls

    def noted(offered, share):
        threads.add(threading.get_ident())
        return calls(offered, share)

    monkeypatch.setattr(shares.Shares, "calls", noted)
    share_everything(monkeypatch.setattr)
    with on_threads(3):
        assert scorer.score(LAYOUT, gradient=True) == alone
    assert threads


def test_shares_hold_every_turn_once_and_shrink_towards_the_end():
    runs = shares._runs([4e9] * 120)
    assert [turn for run in runs for turn in run] == list(range(120))
    lengths = list(map(len, runs))
    assert lengths == sorted(lengths, reverse=True)
    assert (lengths[0], lengths[-1]) == (10, 1)
