"""Every NATS stream, consumer and subject. Only names made by wavefarm go into a subject."""

import re
from dataclasses import dataclass

from wavefarm.model.errors import InputError

_NAME = re.compile(r"[a-z0-9-]{1,100}")


def is_name(text: str) -> bool:
    return _NAME.fullmatch(text) is not None


@dataclass(frozen=True)
class Subjects:
    """The subjects under one prefix, and the stream that stores them, if any does."""

    prefix: str
    stream: str = ""

    def of(self, *names: str | None) -> str:
        """None stands for any name."""
        if not all(name is None or is_name(name) for name in names):
            raise InputError("", "is not a name that wavefarm makes")
        return ".".join([self.prefix, *(name or "*" for name in names)])

    def under(self, *names: str) -> str:
        return f"{self.of(*names)}.>"


@dataclass(frozen=True)
class Queue(Subjects):
    """A work queue, with the one pull consumer that all its workers share."""

    consumer: str = ""
    label: str = ""  # in metrics


CANDIDATES = Queue("wavefarm.candidates", "WAVEFARM_CANDIDATES", "evaluators", "candidates")
BEM_BUILDS = Queue("wavefarm.bem.builds", "WAVEFARM_BEM", "builders", "hydrodynamics")
BEM_PARTS = Queue("wavefarm.bem.parts", "WAVEFARM_BEM", "hydrodynamics", "hydrodynamics")
QUEUES = (CANDIDATES, BEM_BUILDS, BEM_PARTS)

STUDIES = Subjects("wavefarm.studies", "WAVEFARM_STUDIES")
MODELS = Subjects("wavefarm.models", "WAVEFARM_MODELS")
MODEL_PARTS = Subjects("wavefarm.model-parts", "WAVEFARM_MODELS")
OBJECTS = Subjects("wavefarm.objects", "WAVEFARM_OBJECTS")
STREAMS = frozenset(one.stream for one in (*QUEUES, STUDIES, MODELS, OBJECTS))
RESERVE = Subjects("wavefarm.reserve", "WAVEFARM_RESERVE")

ANSWERS = Subjects("wavefarm.answers")
INQUIRIES = Subjects("wavefarm.inquiries")
OFFERS = Subjects("wavefarm.offers")
SHARES = Subjects("wavefarm.shares")
VERDICTS = Subjects("wavefarm.verdicts")
CHANGES = Subjects("wavefarm.changes")
WAITING = Subjects("wavefarm.waiting")
WORKERS = Subjects("wavefarm.workers")
