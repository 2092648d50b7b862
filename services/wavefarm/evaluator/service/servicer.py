"""EvaluatorService: one core that scores for gRPC callers and for the work queue."""

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable
from functools import partial
from typing import Any, TypeVar

from google.protobuf.message import Message

from wavefarm.economics.appraisal import appraise
from wavefarm.economics.checks import check_costs
from wavefarm.evaluator.numerics.progress import watching
from wavefarm.evaluator.scorer import Scorer
from wavefarm.evaluator.service.queue_worker import TaskScorer
from wavefarm.evaluator.service.scoring_core import Prepared, ScoringCore
from wavefarm.evaluator.service.share_helper import ShareHelper
from wavefarm.evaluator.service.share_lender import ShareLender
from wavefarm.evaluator.time_domain.limits import check_seas, check_size
from wavefarm.evaluator.time_domain.simulation import simulate
from wavefarm.model import limits
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.geometry.rules import layout_findings
from wavefarm.model.physics.long_crested import long_crested_findings
from wavefarm.model.results.score import Evaluation, PtoDesign
from wavefarm.model.results.tuning import TuningGoal
from wavefarm.model.value import Reals, checked_array
from wavefarm.transport import metrics
from wavefarm.transport.broker import Broker
from wavefarm.transport.codec import M, V, from_message, message_of, to_message
from wavefarm.transport.model_store import ModelStore
from wavefarm.transport.requests import case_of
from wavefarm.transport.settings import Settings
from wavefarm.transport.subjects import CANDIDATES
from wavefarm.transport.threads import in_thread
from wavefarm.transport.work_queue import Worker
from wavefarm.v1 import array_pb2, case_pb2
from wavefarm.v1 import evaluator_service_pb2 as rpc

T = TypeVar("T")

_PROGRESS_GAP_S = 0.5


class EvaluatorService:
    descriptor = rpc.DESCRIPTOR.services_by_name["EvaluatorService"]

    def __init__(self, broker: Broker, settings: Settings) -> None:
        self._models = ModelStore(broker)
        self._core = ScoringCore(settings, ShareLender(broker))
        self._helper = ShareHelper(broker, self._core)
        handle = TaskScorer(broker, self._core).handle
        self._worker = Worker(
            broker, CANDIDATES, handle, settings.ack_wait_s, max_jobs=2, is_free=self._core.is_free
        )

    async def run(self) -> None:
        await asyncio.gather(self._core.run(), self._worker.run(), self._helper.run())

    async def stop(self, grace_s: Callable[[], float]) -> None:
        self._core.stop_helping()
        await self._worker.stop(grace_s)
        while self._core.direct_calls and grace_s() > 0:
            await asyncio.sleep(0.05)

    async def EvaluateLayout(self, request: rpc.EvaluateLayoutRequest, _: Any) -> Message:
        evaluation = await self._evaluation(request)
        return await _response(rpc.EvaluateLayoutResponse, evaluation=evaluation)

    async def WatchEvaluation(
        self, request: rpc.WatchEvaluationRequest, _: Any
    ) -> AsyncIterator[Message]:
        parts_done: list[float] = []
        with watching(parts_done.append):
            evaluating = asyncio.create_task(self._evaluation(request))
        try:
            while (await asyncio.wait([evaluating], timeout=_PROGRESS_GAP_S))[1]:
                if parts_done:
                    yield rpc.WatchEvaluationResponse(part_done=parts_done[-1])
        finally:
            evaluating.cancel()
        evaluation = evaluating.result()
        yield await _response(rpc.WatchEvaluationResponse, part_done=1.0, evaluation=evaluation)

    async def ScoreLayouts(self, request: rpc.ScoreLayoutsRequest, _: Any) -> Message:
        limits.LAYOUTS.check("layouts", len(request.layouts))
        case = await case_of(request)
        radius_m = await self._models.radius_m(case)
        layouts = await in_thread(
            lambda: [
                _checked(points, radius_m, f"layouts[{place}]")
                for place, points in enumerate(request.layouts)
            ]
        )
        prepared = await self._prepare(case)
        # A turn each, so that a long list neither holds up the queue nor outlives its caller.
        scores = [
            await self._core.use_for_caller(prepared, partial(_score, layout)) for layout in layouts
        ]
        return await _response(rpc.ScoreLayoutsResponse, scores=scores)

    async def ComputeGradient(self, request: rpc.ComputeGradientRequest, _: Any) -> Message:
        case = await case_of(request)
        layout = await self._layout(case, request.layout)
        work = partial(_score, layout, gradient=True, pto=_optional(request, "pto", PtoDesign))
        score = await self._core.use_for_caller(await self._prepare(case), work)
        return await _response(rpc.ComputeGradientResponse, score=score)

    async def ComputeArrayHydrodynamics(
        self, request: rpc.ComputeArrayHydrodynamicsRequest, _: Any
    ) -> Message:
        case = await case_of(request)
        layout = await self._layout(case, request.layout)
        omega = _numbers(request, "frequencies_rad_s", limits.FREQUENCIES)
        bearings = _numbers(request, "coming_from_deg", limits.HEADINGS)
        hydrodynamics = await self._core.use_for_caller(
            await self._prepare(case),
            lambda scorer: scorer.array_hydrodynamics(layout, omega, bearings),
        )
        return await _response(rpc.ComputeArrayHydrodynamicsResponse, hydrodynamics=hydrodynamics)

    async def FindBestDamping(self, request: rpc.FindBestDampingRequest, _: Any) -> Message:
        case, goal = await case_of(request), _optional(request, "tuning", TuningGoal)
        damping = await self._core.use_for_caller(
            await self._prepare(case), lambda scorer: scorer.best_damping(goal)
        )
        return await _response(rpc.FindBestDampingResponse, damping=damping)

    async def SimulateLayout(self, request: rpc.SimulateLayoutRequest, _: Any) -> Message:
        case = await case_of(request)
        layout = await self._layout(case, request.layout)
        seas, seed = request.seas[:], request.seed
        pto = _optional(request, "pto", PtoDesign)
        await in_thread(check_size, case, layout, seed)
        await in_thread(check_seas, case, seas)
        simulation = await self._core.use_for_caller(
            await self._prepare(case),
            lambda scorer: simulate(scorer.case, scorer.model, layout, seas, seed, pto),
        )
        return await _response(rpc.SimulateLayoutResponse, simulation=simulation)

    async def _evaluation(
        self, request: rpc.EvaluateLayoutRequest | rpc.WatchEvaluationRequest
    ) -> Evaluation:
        case = await case_of(request)
        layout = await self._layout(case, request.layout)
        pto = _optional(request, "pto", PtoDesign)
        await in_thread(check_costs, case)
        of_the_case = (
            *case.findings,
            *await in_thread(layout_findings, case, layout),
            *await in_thread(long_crested_findings, case.climate, len(layout)),
        )
        evaluation = await self._core.use_for_caller(
            await self._prepare(case),
            lambda scorer: appraise(case, scorer.evaluate(layout, request.wave_field, pto)),
        )
        return evaluation.replace(findings=(*of_the_case, *evaluation.findings))

    async def _layout(self, case: Case, points: array_pb2.Points) -> Reals:
        return await in_thread(_checked, points, await self._models.radius_m(case), "layout")

    async def _prepare(self, case: Case) -> Prepared:
        scoring_case = case.for_scoring()

        async def read_case() -> Case:
            return scoring_case

        model_id = await self._models.ready(await self._models.request(case))
        key = await in_thread(_sha256, scoring_case), model_id
        return await self._core.prepare(key, read_case, self._models)


def _score(
    layout: Reals, scorer: Scorer, gradient: bool = False, pto: PtoDesign | None = None
) -> Any:
    with metrics.SCORING_SECONDS.time():
        return scorer.score(layout, gradient=gradient, pto=pto)


def _optional(request: Message, field: str, value_type: type[V]) -> V | None:
    try:
        return (
            from_message(getattr(request, field), value_type) if request.HasField(field) else None
        )
    except InputError as error:
        raise error.within(field) from None


def _checked(points: array_pb2.Points, radius_m: float | None, field: str) -> Reals:
    limits.DEVICES.check(field, len(points.points))
    return checked_layout([(point.x_m, point.y_m) for point in points.points], radius_m, field)


def _numbers(request: Message, field: str, limit: limits.Limit) -> Reals:
    limit.check(field, len(getattr(request, field)))
    try:
        return checked_array(getattr(request, field)[:], float, (None,))
    except InputError as error:
        raise error.within(field) from None


def _sha256(case: Case) -> str:
    return hashlib.sha256(to_message(case, case_pb2.Case).SerializeToString()).hexdigest()


async def _response(message_type: type[M], **fields: object) -> M:
    return await in_thread(lambda: message_of(message_type, **fields))
