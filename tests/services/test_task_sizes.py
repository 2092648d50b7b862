import numpy as np

from wavefarm.model.results.trial import Candidate
from wavefarm.optimiser.service.task_sizes import TaskSizes

TEN = Candidate(layout=np.zeros((10, 2)))
HUNDRED = Candidate(layout=np.zeros((100, 2)))


def test_what_has_not_been_timed_goes_alone():
    sizes = TaskSizes()
    assert sizes.next_task([TEN] * 64) == 1
    sizes.learn("a", TEN, 1e-3)
    assert sizes.next_task([TEN.replace(want="gradient")] * 64) == 1


def test_cheap_candidates_share_a_task_and_dear_ones_do_not():
    sizes = TaskSizes()
    sizes.learn("a", TEN, 9e-3)
    assert sizes.next_task([TEN] * 64) == 13
    assert sizes.next_task([HUNDRED] * 64) == 1
    assert sizes.next_task([TEN, TEN, HUNDRED] + [TEN] * 61) == 2


def test_more_evaluators_get_more_and_smaller_tasks():
    sizes = TaskSizes()
    sizes.learn("a", TEN, 1e-5)
    assert (sizes.window, sizes.next_task([TEN] * 64)) == (4, 32)
    for name in "bcdefgh":
        sizes.learn(name, TEN, 1e-5)
    assert (sizes.window, sizes.next_task([TEN] * 64)) == (25, 4)


def test_a_samples_cost_goes_with_its_frequencies_and_an_estimates_with_its_accuracy():
    sizes, sample = TaskSizes(), TEN.replace(want="sampled_gradient", frequency_samples=2)
    sizes.learn("a", sample, 0.25)
    assert sizes.expected_s(sample.replace(frequency_samples=8)) == 1
    sizes.learn("a", TEN.replace(want="estimate", accuracy=0.05), 1e-3)
    assert sizes.next_task([TEN.replace(want="estimate", accuracy=0.05)] * 64) > 1
    assert sizes.next_task([TEN.replace(want="estimate", accuracy=0.001)] * 64) == 1
