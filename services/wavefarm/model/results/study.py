"""A study: one search of one case, and how far it has come."""

from collections.abc import Sequence
from typing import Literal, Self

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, LimitError, WavefarmError
from wavefarm.model.results.farm import Farm
from wavefarm.model.results.result import Improvement, SearchResult
from wavefarm.model.results.trial import Trial
from wavefarm.model.value import Value

STUDY_FORMAT = 1

StudyState = Literal["queued", "modelling", "searching", "finished", "failed", "cancelled"]
ENDED_STATES = ("finished", "failed", "cancelled")


class Progress(Value):
    """How far the work has come."""

    frequencies_done: int = 0
    """BEM frequencies solved."""
    frequencies_total: int = 0
    """BEM frequencies planned so far."""
    evaluations: int = 0
    """Layouts scored."""
    max_evaluations: int = 0
    """The budget."""
    trials: int = 0
    """Entries in the log."""
    best: Improvement | None = None
    """The best feasible layout so far, by its working score."""
    climb_share: float | None = None
    """During a climb by sampled gradients, which counts no evaluations: the share that is done."""

    def after(self, trials: Sequence[Trial]) -> Self:
        """The progress once these trials have been added to the log."""
        evaluations = self.evaluations + sum(trial.candidate.is_counted for trial in trials)
        share = trials[-1].candidate.climb_share if trials else self.climb_share
        return self.replace(
            evaluations=evaluations,
            trials=self.trials + len(trials),
            climb_share=None if share == 1 else share,
        )

    def improved(self, best: Improvement) -> Self:
        """A resumed search finds its old improvements again, and those change nothing."""
        is_old = self.best is not None and best.evaluations < self.best.evaluations
        return self if is_old else self.replace(best=best)


class Failure(Value):
    """Why work failed."""

    message: str
    """The cause."""
    bad_input: bool = False
    """Whether the input is at fault, so that trying again cannot help."""
    field: str = ""
    """The key path at fault, where the input is."""
    over_limit: bool | None = None
    """Set where the input is larger than a stated limit."""

    @classmethod
    def of(cls, error: WavefarmError) -> Self:
        if isinstance(error, InputError):
            over_limit = isinstance(error, LimitError) or None
            return cls(message=str(error), bad_input=True, field=error.field, over_limit=over_limit)
        return cls(message=str(error))


class SoftwareVersion(Value):
    """One package that a result depends on."""

    package: str
    """Its name."""
    version: str
    """Its version."""


class Study(Farm):
    """One search of one case."""

    id: str
    """Made by wavefarm, of lower-case letters and digits."""
    name: str
    """The case's name."""
    state: StudyState
    """Finished, failed and cancelled are final, unless the study is resumed."""
    created_unix_s: float
    """When it was created, s since 1970 UTC."""
    updated_unix_s: float
    """When it last changed, s since 1970 UTC."""
    progress: Progress
    """How far it has come."""
    case: Case | None = None
    """Its specification. Lists and progress events leave it out."""
    result: SearchResult | None = None
    """Once it has finished. Lists leave it out."""
    failure: Failure | None = None
    """Once it has failed."""
    device_model_id: str = ""
    """Once the model is ready."""
    held: bool = False
    """Whether an optimiser holds it now. An open study that none holds was interrupted."""
    versions: tuple[SoftwareVersion, ...] = ()
    """The software that ran it."""
    format_version: int = STUDY_FORMAT
    """Version of the stored form."""
