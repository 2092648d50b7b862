"""The client's calls to the optimiser."""

import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from wavefarm.client.service import Service, checked_case
from wavefarm.model.case import Case
from wavefarm.model.results.endings import answered
from wavefarm.model.results.judging import Caller, Criterion, CriterionGradient
from wavefarm.model.results.study import ENDED_STATES, Study
from wavefarm.model.results.trial import Trial
from wavefarm.model.results.verdict import TrialVerdict
from wavefarm.transport.codec import from_message
from wavefarm.transport.study_file import check_file_size, write_study
from wavefarm.v1.storage_pb2 import TrialList

_PENDING_WAIT_S = 2.0


class StudyCalls:
    _hydrodynamics: Service
    _optimiser: Service

    def optimise(
        self,
        case: Case,
        *,
        on_progress: Callable[[Study], object] | None = None,
        objective: Criterion | None = None,
        constraints: Sequence[Criterion] = (),
        objective_gradient: CriterionGradient | None = None,
    ) -> Study:
        """Run a study on the services to its end, and give it with its result.

        The functions are those of `wavefarm.optimise`. They run in this process, and only their
        values are sent.

        Args:
            case: As `load_case` gives it, with a site.
            on_progress: Called with the study, without its case and result, as it changes.
            objective: A function of a layout and its `Score` to maximise, in place of the case's.
            constraints: Such functions that must each give 0 or more, besides the case's own rules.
            objective_gradient: Gives the objective's (N, 2) derivative by each position.

        Raises:
            NoFeasibleLayoutError: If no layout keeps every rule. Its `study` has the nearest miss.

        Example:
            layout = client.optimise(case).result.best.layout
        """
        caller = Caller(objective, constraints, objective_gradient)
        case = caller.searching(checked_case(case))
        created = self.create_study(case)
        if case.search.has_caller:
            return self._judge(created.id, caller, on_progress)
        for study, _ in self.watch_study(created.id):
            if on_progress:
                on_progress(study)
        return answered(self.get_study(created.id))

    def judge_study(
        self,
        study_id: str,
        *,
        on_progress: Callable[[Study], object] | None = None,
        objective: Criterion | None = None,
        constraints: Sequence[Criterion] = (),
        objective_gradient: CriterionGradient | None = None,
    ) -> Study:
        """Go on to the end of a study that waits for its caller, such as after a restart.

        Args:
            study_id: Of a study whose case sets `search.objective` to caller, or
                `search.caller_constraints`.
            on_progress: Called with the study, without its case and result, as it changes.
            objective: A function of a layout and its `Score` to maximise, in place of the case's.
            constraints: Such functions that must each give 0 or more, besides the case's own rules.
            objective_gradient: Gives the objective's (N, 2) derivative by each position.

        Example:
            case = case.replace(search=case.search.replace(objective="caller"))
            study = client.create_study(case, request_id="run-17")
            client.judge_study(study.id, objective=lambda layout, score: score.q_factor)
        """
        caller, case = (
            Caller(objective, constraints, objective_gradient),
            self.get_study(study_id).case,
        )
        assert case is not None
        caller.check_fits(case)
        return self._judge(study_id, caller, on_progress)

    def _judge(
        self, study_id: str, caller: Caller, on_progress: Callable[[Study], object] | None
    ) -> Study:
        while True:
            pending = self._optimiser.call("GetPendingTrials", id=study_id, wait_s=_PENDING_WAIT_S)
            study = from_message(pending.study, Study)
            if on_progress:
                on_progress(study)
            if study.state in ENDED_STATES:
                return answered(self.get_study(study_id))
            verdicts, started = [], time.monotonic()
            for message in pending.trials:
                trial = from_message(message, Trial)
                assert trial.outcome.score is not None
                verdict = caller.verdict(trial.candidate, trial.outcome.score)
                verdicts.append(TrialVerdict(trial_number=trial.number, verdict=verdict))
                # Verdicts that were slow to reach are stored before more are made.
                if time.monotonic() - started > _PENDING_WAIT_S:
                    break
            if verdicts:
                self._optimiser.call("ReportVerdicts", id=study_id, verdicts=verdicts)

    def create_study(self, case: Case, *, request_id: str | None = None) -> Study:
        """Start a study. The same `request_id` again gives the same study.

        Args:
            case: It needs a site.
            request_id: Any text of up to 500 characters. Unset, a random one.

        Example:
            study_id = client.create_study(case, request_id="run-17").id
        """
        return self._study(
            "CreateStudy", case=checked_case(case), request_id=request_id or uuid.uuid4().hex
        )

    def get_study(self, study_id: str) -> Study:
        """A study with its case and, once it has finished, its result.

        Args:
            study_id: Of a stored study.

        Example:
            print(client.get_study(study_id).state)
        """
        return self._study("GetStudy", id=study_id)

    def list_studies(self) -> Iterator[Study]:
        """Every stored study, newest first, without its case and result.

        Example:
            newest = next(client.list_studies())
        """
        for page in self._optimiser.pages("ListStudies"):
            yield from (from_message(study, Study) for study in page.studies)

    def watch_study(
        self, study_id: str, *, after_trial: int | None = None
    ) -> Iterator[tuple[Study, list[Trial]]]:
        """The study at each change until it ends, with each trial past `after_trial` once.

        Args:
            study_id: Of a stored study.
            after_trial: 0 for every trial, and unset for none.

        Example:
            for study, trials in client.watch_study(study_id, after_trial=0):
                print(study.progress.evaluations, len(trials))
        """
        place = {"id": study_id, "after_trial": after_trial}
        ended = False
        while not ended:
            for event in self._optimiser.stream("WatchStudy", lambda: place):
                study = from_message(event.study, Study)
                trials = [from_message(trial, Trial) for trial in event.trials]
                if trials:
                    place["after_trial"] = trials[-1].number
                ended = study.state in ENDED_STATES
                yield study, trials

    def cancel_study(self, study_id: str) -> Study:
        """Stop a study. Its trials are kept, and it can be resumed.

        Args:
            study_id: Of a stored study.

        Example:
            print(client.cancel_study(study_id).progress.evaluations)
        """
        return self._study("CancelStudy", id=study_id)

    def resume_study(self, study_id: str) -> Study:
        """Go on with an interrupted, cancelled or failed study, and return at once.

        Args:
            study_id: Of a stored study.

        Example:
            client.resume_study(study_id)
            *_, (ended, _) = client.watch_study(study_id)
        """
        return self._study("ResumeStudy", id=study_id)

    def delete_study(self, study_id: str) -> None:
        """Stop a study, and remove it with its trials for good. Its device model stays.

        Args:
            study_id: Of a stored study.

        Example:
            client.delete_study(study_id)
        """
        self._optimiser.call("DeleteStudy", id=study_id)

    def list_trials(self, study_id: str) -> Iterator[Trial]:
        """Every trial of a study, in order.

        Args:
            study_id: Of a stored study.

        Example:
            table = wavefarm.to_dataframe(client.list_trials(study_id))
        """
        for page in self._optimiser.pages("ListTrials", id=study_id):
            yield from (from_message(trial, Trial) for trial in page.trials)

    def export_study(self, study_id: str) -> bytes:
        """A file that holds a study with its case, trials and device model.

        Args:
            study_id: Of a stored study. One that is running is saved as far as it has come.

        Example:
            other_client.import_study(client.export_study(study_id))
        """
        study, model = self._optimiser.call("GetStudy", id=study_id).study, None
        if study.device_model_id:
            model = self._hydrodynamics.call("ExportDeviceModel", id=study.device_model_id).model

        def pages() -> Iterator[TrialList]:
            for page in self._optimiser.pages("ListTrials", id=study_id, page_size=1000):
                trials = [one for one in page.trials if one.number <= study.progress.trials]
                if not trials:
                    return
                yield TrialList(trials=trials)

        return write_study(study, model, pages())

    def import_study(self, file: bytes) -> Study:
        """Store a saved study under its own id. One that had not ended arrives cancelled.

        Args:
            file: What `export_study` gave. A damaged one raises InputError, and changes nothing.

        Example:
            study = client.import_study(Path("farm.zip").read_bytes())
            client.resume_study(study.id)
        """
        check_file_size(len(file), "file")
        return self._study("ImportStudy", file=file)

    def _study(self, rpc: str, **fields: Any) -> Study:
        return from_message(self._optimiser.call(rpc, **fields).study, Study)
