"""How studies scale over evaluators, through real processes and NATS.

python -m benchmarks.scaling throughput   44 barges: in this process, on one evaluator, on two
python -m benchmarks.scaling shared       one evaluation of 300 barges, on one evaluator and on two
python -m benchmarks.scaling ceiling      the same study with a score that costs nothing
python -m benchmarks.scaling crowd        many evaluators that sleep for the time of a score
python -m benchmarks.scaling studies      twenty studies at once
python -m benchmarks.scaling memory       each process's memory over 20,000 evaluations
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from tests.support.models import barge_case, device_model
from tests.support.services import Process, Stack
from tests.support.shared import SHARED
from tests.support.stored_model import store_model
from wavefarm.evaluator.scorer import Scorer
from wavefarm.files.cases.reader import load_case
from wavefarm.files.places.layout import case_with_layout
from wavefarm.model.case import Case
from wavefarm.model.results.score import Score
from wavefarm.model.results.trial import Candidate, Outcome

DEVICES = 44
STAND_IN = "BENCHMARK_SCORE_S"
_ROUND = "a second: {:.1f} in process, {:.1f} on one, {:.1f} on two; one {:.0%}, two {:.2f} times"


class Pace(NamedTuple):
    study_id: str
    per_s: float
    cpu_ms: dict[str, float]  # by role, for one evaluation

    def __str__(self) -> str:
        shares = ", ".join(f"{role} {ms:.2f}" for role, ms in self.cpu_ms.items())
        return f"{self.per_s:7.1f} evaluations/s; CPU ms for each: {shares}"


def farm_of_44() -> Case:
    search = {"algorithm": "grid", "device_count": DEVICES, "max_evaluations": 10**6}
    return barge_case(search={**search, "min_q_factor": 0})


@contextmanager
def stack_of(options: argparse.Namespace, score_s: float | None = None) -> Iterator[Stack]:
    """With `score_s`, evaluators sleep in place of scoring."""
    config = {"jetstream": {"sync_interval": "always"}} if options.sync else {}
    with tempfile.TemporaryDirectory() as folder, Stack(Path(folder), 1, config) as stack:
        stack.start("optimiser")
        store_model(stack, barge_case(), device_model(barge_case()))
        if score_s is not None:
            os.environ[STAND_IN] = str(score_s)
            stack.launcher = ("-m", "benchmarks.scaling")
        yield stack


def by_role(stack: Stack) -> dict[str, list[Process]]:
    roles = {role: [*stack.running(role)] for role in ("optimiser", "evaluator")}
    return {**roles, "nats": [*stack.nodes]}


def cpu_s_of(process: Process) -> float:
    return sum(psutil.Process(process.popen.pid).cpu_times()[:2])


def cpu_s(stack: Stack) -> dict[str, float]:
    return {role: sum(map(cpu_s_of, processes)) for role, processes in by_role(stack).items()}


def pace(stack: Stack, case: Case, evaluations: int) -> Pace:
    """Between the study's first logged evaluations and its `evaluations`th, by its own clock."""
    client = stack.client()
    study_id, first = client.create_study(case).id, None
    for study, _ in client.watch_study(study_id):
        if first is None and study.progress.evaluations:
            first, cpu_before_s = study, cpu_s(stack)
        elif study.progress.evaluations >= evaluations:
            break
    assert study.state == "searching", study
    cpu_after_s = cpu_s(stack)
    client.cancel_study(study_id)
    count = study.progress.evaluations - first.progress.evaluations
    cpu_ms = {role: 1e3 * (cpu_after_s[role] - cpu_before_s[role]) / count for role in cpu_after_s}
    return Pace(study_id, count / (study.updated_unix_s - first.updated_unix_s), cpu_ms)


def pace_in_process(scorer: Scorer, candidates: list[Candidate]) -> float:
    """Of scoring alone, with no search."""
    started = time.perf_counter()
    for candidate in candidates:
        scorer.answer(candidate)
    return len(candidates) / (time.perf_counter() - started)


def throughput(options: argparse.Namespace) -> None:
    """In rounds, so that a change in the machine's speed falls on all three alike."""
    case, evaluations, rounds = farm_of_44(), options.evaluations or 320, []
    with stack_of(options) as single, stack_of(options) as double:
        single.start("evaluator")
        double.start("evaluator", "evaluator")
        # A scorer plans each size of layout once.
        study_id = pace(single, case, evaluations).study_id
        pace(double, case, evaluations)
        candidates = [trial.candidate for trial in single.client().list_trials(study_id)]
        assert {len(candidate.layout) for candidate in candidates} == {DEVICES}
        scorer = Scorer(case, device_model(case))
        pace_in_process(scorer, candidates)
        for _ in range(7):
            alone = pace_in_process(scorer, candidates)
            one, two = (pace(stack, case, evaluations).per_s for stack in (single, double))
            rounds.append([alone, one, two, one / alone, two / one])
            print(_ROUND.format(*rounds[-1]), flush=True)
    print("Medians:", _ROUND.format(*np.median(rounds, axis=0)))


def shared(options: argparse.Namespace) -> None:
    """Each call meets new evaluators, which have loaded their kernels and planned nothing large."""
    case = load_case(SHARED / "cases" / "hundred-barges.yaml").replace(site=None)
    _, layout = case_with_layout(case, SHARED / "cases" / "scattered-300-layout.csv")
    layout = layout[: options.devices]
    evaluations, times_s = [], []
    for count in (1, 2):
        with tempfile.TemporaryDirectory() as folder, Stack(Path(folder)) as stack:
            store_model(stack, case, device_model(case))
            evaluators = stack.start(*["evaluator"] * count)
            for evaluator in evaluators:
                stack.client(evaluator).evaluate(case, layout[:3], wave_field=True)
            before_s, started = [cpu_s_of(one) for one in evaluators], time.perf_counter()
            evaluations.append(stack.client().evaluate(case, layout, wave_field=True))
            times_s.append(time.perf_counter() - started)
            used_s = np.subtract([cpu_s_of(one) for one in evaluators], before_s).round(1)
            lent = evaluators[-1].metric("shares_total", outcome="delivered")
            print(f"{count}: {times_s[-1]:.1f} s; CPU s of each {used_s}; {lent:.0f} shares lent")
    assert evaluations[0] == evaluations[1], "the answers differ"
    print(f"Two are {times_s[0] / times_s[1]:.2f} times as fast, with the same answer to the bit.")


def ceiling(options: argparse.Namespace) -> None:
    with stack_of(options, score_s=0) as stack:
        stack.start("evaluator")
        print(pace(stack, farm_of_44(), options.evaluations or 2000))


def crowd(options: argparse.Namespace) -> None:
    with stack_of(options, options.score_s) as stack:
        for count in (4, 8, 16):
            stack.start(*["evaluator"] * (count - len(stack.running("evaluator"))))
            found = pace(
                stack, farm_of_44(), options.evaluations or round(4 * count / options.score_s)
            )
            print(
                f"{count:2} evaluators, {found.per_s * options.score_s / count:.0%} busy: {found}"
            )


def studies(options: argparse.Namespace) -> None:
    search = {"algorithm": "cma", "max_evaluations": options.evaluations or 100}
    with stack_of(options) as stack:
        stack.start("evaluator", "evaluator")
        client = stack.client()
        cases = [barge_case(search={**search, "seed": seed}) for seed in range(20)]
        ids = [client.create_study(case).id for case in cases]
        ended = [list(client.watch_study(study_id))[-1][0] for study_id in ids]
    assert all(study.state == "finished" for study in ended)
    seconds = [study.updated_unix_s - ended[0].created_unix_s for study in ended]
    evaluations = sum(study.progress.evaluations for study in ended)
    print(
        f"20 finished, after {min(seconds):.0f} to {max(seconds):.0f} s; {evaluations} evaluations"
    )


def memory(options: argparse.Namespace) -> None:
    evaluations = options.evaluations or 20_000
    marks = [round(share * evaluations) for share in (0.1, 0.25, 0.5, 0.75, 1)]
    with stack_of(options) as stack:
        stack.start("evaluator")
        client = stack.client()
        case = barge_case(
            search={"algorithm": "grid", "max_evaluations": 10 * evaluations, "max_devices": 20}
        )
        for study, _ in client.watch_study(client.create_study(case).id):
            if study.progress.evaluations >= marks[0]:
                sizes = (
                    f"{role} {psutil.Process(one.popen.pid).memory_info().rss / 1e6:.0f} MB"
                    for role, [one] in by_role(stack).items()
                )
                print(f"{marks.pop(0):6} evaluations:", ", ".join(sizes), flush=True)
            if not marks:
                return
    sys.exit(f"the study ended after {study.progress.evaluations} evaluations")


def serve_stand_in(score_s: float) -> None:
    from wavefarm.cli.main import main

    real_answer = Scorer.answer

    def answer(scorer, candidate):
        if candidate.want != "score":
            return real_answer(scorer, candidate)
        time.sleep(score_s)
        powers_w = np.full(len(candidate.layout), 1e5)
        totals = {"mean_power_w": powers_w.sum(), "isolated_power_w": 1e5, "q_factor": 1}
        return Outcome(score=Score(**totals, device_powers_w=powers_w))

    Scorer.answer = answer
    main()


def main() -> None:
    measures = {one.__name__: one for one in (throughput, shared, ceiling, crowd, studies, memory)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--evaluations", type=int)
    parser.add_argument("--score-s", type=float, default=0.03, help="for crowd")
    parser.add_argument("--devices", type=int, help="for shared: only the first so many")
    parser.add_argument("--sync", action="store_true", help="NATS syncs each write to disk")
    options = parser.parse_args()
    measures[options.measure](options)


if __name__ == "__main__":
    if sys.argv[1:2] == ["serve"]:
        serve_stand_in(float(os.environ[STAND_IN]))
    else:
        main()
