"""What a table, an array or a plot is made from, and refusals where that is missing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from wavefarm.model.case import Case
from wavefarm.model.errors import InputError, StateError
from wavefarm.model.physics.seas import Seas, seas_of
from wavefarm.model.results.appraisal import Appraisal
from wavefarm.model.results.result import SearchResult
from wavefarm.model.results.score import Evaluation
from wavefarm.model.results.study import Study

Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Subject:
    """The parts of an evaluation, a search's result or a study."""

    case: Case | None
    best: Evaluation | None
    result: SearchResult | None

    @classmethod
    def of(cls, value: object, case: Case | None) -> "Subject":
        if case is not None and not isinstance(case, Case):
            raise InputError("case", f"must be a Case, but is a {type(case).__name__}")
        if isinstance(value, Evaluation):
            return cls(case, value, None)
        if isinstance(value, SearchResult):
            return cls(case, value.best, value)
        assert isinstance(value, Study)
        if value.result is None:
            remedy = "; a listed study lacks it, so use get_study" * (value.state == "finished")
            raise StateError(f"study {value.id} is {value.state} and holds no result{remedy}")
        return cls(value.case or case, value.result.best, value.result)

    @property
    def evaluation(self) -> Evaluation:
        if self.best is None:
            raise StateError("the search could score no layout")
        return self.best

    @property
    def search(self) -> SearchResult:
        if self.result is None:
            raise StateError("only a search has this; an evaluation is of one layout")
        return self.result

    @property
    def appraisal(self) -> Appraisal:
        if self.evaluation.economics is None:
            raise StateError("there are no costs or cables, since the case has no economics")
        return self.evaluation.economics

    @property
    def seas(self) -> Seas:
        if self.case is None:
            raise InputError("case", "is needed for the seas' heights and periods: give case=")
        seas, count = seas_of(self.case.climate), len(self.evaluation.sea_state_powers_w)
        if len(seas) != count:
            cause = f"is not the one that was evaluated: it has {len(seas)} seas, not {count}"
            raise InputError("case", cause)
        return seas


def chosen(choices: Mapping[str, Choice], name: object, argument: str) -> Choice:
    if not isinstance(name, str) or name not in choices:
        given = repr(name[:60]) if isinstance(name, str) else f"a {type(name).__name__}"
        raise InputError(argument, f"must be one of {', '.join(choices)}, but is {given}")
    return choices[name]
