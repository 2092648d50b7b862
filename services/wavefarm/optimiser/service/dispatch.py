"""Sends one study's candidates to the evaluators, and sees to it that each gets one outcome."""

import asyncio
import logging
import math
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from functools import cached_property

from google.protobuf.message import DecodeError
from nats.aio.msg import Msg

from wavefarm.model.errors import InputError, NotFoundError, WavefarmError
from wavefarm.model.results.endings import error_of
from wavefarm.model.results.study import Failure
from wavefarm.model.results.trial import ESTIMATES, Candidate, Outcome
from wavefarm.optimiser.service.task_sizes import TaskSizes
from wavefarm.transport import metrics
from wavefarm.transport.broker import Broker
from wavefarm.transport.changes import Bell
from wavefarm.transport.codec import from_message
from wavefarm.transport.formats import format_of
from wavefarm.transport.objects import ObjectStore
from wavefarm.transport.rollout import OlderWorkers, too_old
from wavefarm.transport.scoring_exchange import answer_key, scratch_owner
from wavefarm.transport.streams import Stream
from wavefarm.transport.subjects import ANSWERS, CANDIDATES, INQUIRIES
from wavefarm.v1 import trial_pb2
from wavefarm.v1.queue_pb2 import (
    Answer,
    AnswerList,
    CandidateList,
    Inquiry,
    InquiryReply,
    ScoringTask,
)
from wavefarm.v1.storage_pb2 import Payload

_log = logging.getLogger(__name__)

# Only redeliveries are counted, so a candidate is given up after one start more than this.
_MAX_RESTARTS = 3
_GIVEN_UP = (
    f"{_MAX_RESTARTS + 1} evaluators stopped while scoring this layout; it may need more memory "
    "or time than they have"
)
_ALWAYS_UNUSABLE = f"its answer was unusable {_MAX_RESTARTS + 1} times; see the optimiser's log"


@dataclass(eq=False)
class Question:
    """A candidate and, in time, its outcome, each as a value and as it is sent."""

    candidate: Candidate
    content: bytes
    outcome: Outcome | None = None
    outcome_message: trial_pb2.Outcome | None = None
    restarts: int = 0
    unusable_rounds: set[int] = field(default_factory=set)  # the sendings that had a bad answer

    @cached_property
    def format(self) -> int:
        return format_of(trial_pb2.Candidate.FromString(self.content))

    def settle(self, message: trial_pb2.Outcome) -> None:
        outcome = from_message(message, Outcome)
        if not _answers(outcome, self.candidate):
            raise InputError("outcome", "is not of the kind that was asked for")
        self.outcome, self.outcome_message = outcome, message


class Dispatcher:
    """`template` names the study, holder, case and model, and the format that those two need."""

    def __init__(self, broker: Broker, template: ScoringTask, deadline_s: float) -> None:
        self._broker = broker
        self._template = template
        self._deadline_s = deadline_s
        self._subject = CANDIDATES.of(template.study_id, template.holder)
        self._queue = Stream(broker, CANDIDATES.stream)
        self._objects = ObjectStore(broker)
        self._sizes = TaskSizes()
        self._older_evaluators = OlderWorkers(broker, CANDIDATES)
        self._open: dict[bytes, list[Question]] = {}  # by key; a batch may ask one thing twice
        self._bell = Bell()
        self._refusal: WavefarmError | None = None
        self._must_resend = self._used_scratch = False
        self._round = 0

    @asynccontextmanager
    async def listening(self) -> AsyncIterator[None]:
        holder = self._template.holder
        self._broker.on_reconnect.add(self._on_reconnect)
        try:
            async with (
                self._broker.listening(ANSWERS.of(holder), self._on_answers),
                self._broker.listening(INQUIRIES.of(holder), self._on_inquiry),
            ):
                yield
        finally:
            self._broker.on_reconnect.discard(self._on_reconnect)

    async def settle(self, questions: Sequence[Question], on_news: Callable[[], None]) -> None:
        """Return when every question has its outcome, calling `on_news` as they come."""
        for question in questions:
            self._open.setdefault(answer_key(self._template, question.content), []).append(question)
        unsent, sent = list(self._open), list[list[bytes]]()
        self._must_resend, heard = False, time.monotonic()
        while self._open:
            sent = [task for task in sent if not self._open.keys().isdisjoint(task)]
            unsent = [key for key in unsent if key in self._open]
            tasks = self._cut(unsent, self._sizes.window - len(sent), len(questions))
            await asyncio.gather(
                *[self._publish([self._open[key][0] for key in task]) for task in tasks]
            )
            sent += tasks
            if await self._bell.wait():
                heard = time.monotonic()
            else:
                await self._refuse_what_no_evaluator_knows()
            if self._refusal is not None:
                raise self._refusal
            on_news()
            if self._open and await self._tasks_are_lost(time.monotonic() - heard):
                self._must_resend, heard = False, time.monotonic()
                await self._queue.purge(self._subject)
                self._begin_round()
                unsent, sent = list(self._open), []
        on_news()
        if self._used_scratch:
            self._used_scratch = False
            await self._objects.free(scratch_owner(self._template.study_id))

    async def _refuse_what_no_evaluator_knows(self) -> None:
        """Where only a few late trials need a newer evaluator, the study can do without them."""
        newer = [key for key, [question, *_] in self._open.items() if question.format > 1]
        case_is_newer = self._template.format_version > 1
        if (newer or case_is_newer) and await self._older_evaluators.have_long_been_alone():
            if case_is_newer:
                self._refusal = too_old("evaluators", "some key of this case")
                return
            for key in self._open.keys() & newer:
                self._give_up(key, str(too_old("evaluators", "this kind of trial")))
            self._must_resend = True  # the others of their tasks

    async def _tasks_are_lost(self, silent_s: float) -> bool:
        """Answers are not stored, so one can be lost after its task has left the queue."""
        if self._must_resend or silent_s > self._deadline_s:
            return True
        return silent_s > 0.9 and not await self._queue.counts(self._subject)

    def _begin_round(self) -> None:
        """A bad answer counts against a candidate only once no good one has followed it."""
        self._round += 1
        for key, questions in list(self._open.items()):
            if len(questions[0].unusable_rounds) > _MAX_RESTARTS:
                self._give_up(key, _ALWAYS_UNUSABLE)

    def _give_up(self, key: bytes, cause: str) -> None:
        _log.warning("gave up a candidate: %s", cause)
        metrics.CANDIDATES.labels("failed").inc()
        self._close(key, trial_pb2.Outcome(failure=cause))

    def _cut(self, unsent: list[bytes], max_tasks: int, batch_size: int) -> list[list[bytes]]:
        """Take tasks from the front of `unsent`."""
        tasks: list[list[bytes]] = []
        waiting = [self._open[key][0].candidate for key in unsent] if max_tasks > 0 else []
        while waiting and len(tasks) < max_tasks:
            count = self._sizes.next_task(waiting, batch_size)
            tasks.append(unsent[:count])
            del unsent[:count], waiting[:count]
        return tasks

    async def _publish(self, questions: list[Question]) -> None:
        expected_s = sum(self._sizes.expected_s(question.candidate) for question in questions)
        candidates = CandidateList(candidates=[question.content for question in questions])
        payload = await self._objects.pack(scratch_owner(self._template.study_id), candidates)
        self._used_scratch |= payload.HasField("stored")
        task = ScoringTask(
            candidates=payload, expected_s=expected_s if expected_s < math.inf else 0
        )
        task.MergeFrom(self._template)
        task.format_version = max(task.format_version, *(one.format for one in questions))
        await self._queue.append(self._subject, task.SerializeToString())

    async def _on_answers(self, message: Msg) -> None:
        try:
            payload = Payload.FromString(message.data)
            self._used_scratch |= payload.HasField("stored")
            listed = await self._objects.unpack(payload, AnswerList)
            for answer in listed.answers:
                self._take(answer, listed.evaluator)
        except (DecodeError, InputError, NotFoundError) as error:
            _drop(error)

    def _take(self, answer: Answer, evaluator: str) -> None:
        if answer.key not in self._open:
            return
        if answer.HasField("case_failure"):
            self._refusal = error_of(from_message(answer.case_failure, Failure))
            self._bell.ring()
            return
        question = self._open[answer.key][0]
        try:
            self._close(answer.key, answer.outcome)
        except InputError as error:
            question.unusable_rounds.add(self._round)
            _drop(error)
        else:
            self._sizes.learn(evaluator, question.candidate, answer.duration_s)

    def _close(self, key: bytes, outcome: trial_pb2.Outcome) -> None:
        for question in self._open[key]:
            question.settle(outcome)
        del self._open[key]
        self._bell.ring()

    async def _on_inquiry(self, message: Msg) -> None:
        try:
            inquiry = Inquiry.FromString(message.data)
        except DecodeError:
            metrics.MALFORMED_MESSAGES.labels(CANDIDATES.label).inc()
            return
        for key in self._open.keys() & set(inquiry.keys) if inquiry.withdrawn else ():
            self._open[key][0].restarts -= 1
        for key in inquiry.keys if inquiry.starting else ():
            if key in self._open:
                question = self._open[key][0]
                question.restarts += 1
                if question.restarts > _MAX_RESTARTS:
                    self._give_up(key, _GIVEN_UP)
        reply = InquiryReply(wanted=not self._open.keys().isdisjoint(inquiry.keys))
        await self._broker.send(message.reply, reply.SerializeToString())

    def _on_reconnect(self) -> None:
        self._must_resend = True
        self._bell.ring()


def _drop(error: Exception) -> None:
    metrics.MALFORMED_MESSAGES.labels(CANDIDATES.label).inc()
    _log.warning("dropped an evaluator's answer: %s", error)


def _answers(outcome: Outcome, candidate: Candidate) -> bool:
    count = len(candidate.layout)
    if outcome.failure:
        return True
    if candidate.want == "pairs":
        return outcome.pair_q_factors is not None and outcome.pair_q_factors.shape == (count, 2)
    if candidate.want == "sensitivity":
        return outcome.sensitivity is not None
    if candidate.want == "evaluation":
        return outcome.evaluation is not None and outcome.evaluation.device_count == count
    score = outcome.estimate if candidate.want in ESTIMATES else outcome.score
    if score is None or len(score.device_powers_w) != count:
        return False
    return candidate.want not in ("gradient", "sampled_gradient") or score.gradient_w_m is not None
