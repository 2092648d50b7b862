"""Only a start that an evaluator does not take back counts as a sign that a candidate stopped it.

The optimiser's dispatcher and an evaluator's handler of tasks run here, on a real NATS server.
"""

import asyncio
from contextlib import suppress
from types import SimpleNamespace

import pytest

from tests.support.services import Stack
from wavefarm.evaluator.service.queue_worker import TaskScorer
from wavefarm.model.results.trial import Candidate, Outcome
from wavefarm.optimiser.service.dispatch import Dispatcher, Question
from wavefarm.transport.codec import to_message
from wavefarm.transport.subjects import CANDIDATES
from wavefarm.transport.threads import TurnMissed
from wavefarm.transport.work_queue import HandedBack, Postponed
from wavefarm.v1 import trial_pb2
from wavefarm.v1.queue_pb2 import ScoringTask

PAIRS = Candidate(layout=[[0, 60]], want="pairs")
ANSWER = Outcome(pair_q_factors=[[1, 1]])
TRIES = 5  # the dispatcher allows three starts of a task that was delivered again


class Crash(Exception):
    """Stands for the death of the evaluator, which then says nothing more."""


class FailingCore:
    """Fails so for its first tries, and then answers."""

    def __init__(self, failure):
        self._failures = [failure] * TRIES

    async def prepare(self, *_):
        return None

    async def use(self, _, work, __):
        if self._failures:
            raise self._failures.pop()
        return work(SimpleNamespace(answer=lambda _: ANSWER))


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("withdrawn")) as stack:
        yield stack


def outcome_after(stack, failure):
    """Of a candidate whose task is delivered again until it has one."""
    holder = failure.__name__.lower()
    template = ScoringTask(format_version=1, study_id="a", holder=holder, device_model_id="b")
    question = Question(PAIRS, to_message(PAIRS, trial_pb2.Candidate).SerializeToString())

    async def run(broker):
        dispatcher, evaluator = (
            Dispatcher(broker, template, 1e6),
            TaskScorer(broker, FailingCore(failure)),
        )
        tasks = await broker.client.subscribe(CANDIDATES.of("a", holder))
        async with dispatcher.listening(), asyncio.timeout(60):
            settling = asyncio.create_task(dispatcher.settle([question], lambda: None))
            job = SimpleNamespace(message=await tasks.next_msg(60), deliveries=2)
            for _ in range(TRIES + 1):
                with suppress(HandedBack, Postponed, Crash):
                    await evaluator.handle(job)
            await settling

    stack.with_broker(run)
    return question.outcome


@pytest.mark.parametrize("failure", [TurnMissed, Postponed])
def test_a_candidate_that_is_put_back_again_and_again_is_still_answered(stack, failure):
    assert outcome_after(stack, failure) == ANSWER


def test_a_candidate_whose_starts_end_in_silence_is_given_up(stack):
    assert "4 evaluators stopped while scoring" in outcome_after(stack, Crash).failure
