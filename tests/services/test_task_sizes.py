import numpy as np

from wavefarm.model.results.trial import Candidate
from wavefarm.optimiser.service.task_sizes import TaskSizes

TEN = Candidate(layout=np.zeros((10, 2)))
HUNDRED = Candidate(layout=np.zeros((100, 2)))


def test_what_has_not_been_timed_goes_alone():
    sizes = TaskSizes()
    assert sizes.next_task([TEN] * 64, 64) == 1
    sizes.learn("a", TEN, 1e-3)
    assert sizes.next_task([TEN.replace(want="gradient")] * 64, 64) == 1


def test_cheap_candidates_share_a_task_and_dear_ones_do_not():
    sizes = TaskSizes()
    sizes.learn("a", TEN, 9e-3)
    assert sizes.next_task([TEN] * 64, 64) == 16
    assert sizes.next_task([HUNDRED] * 64, 64) == 1
    assert sizes.next_task([TEN, TEN, HUNDRED] + [TEN] * 61, 64) == 2


def test_more_evaluators_get_more_and_smaller_tasks():
    sizes = TaskSizes()
    sizes.learn("a", TEN, 0.011)
    assert (sizes.window, sizes.next_task([TEN] * 64, 64)) == (4, 13)
    for name in "bcdefgh":
        sizes.learn(name, TEN, 0.011)
    assert (sizes.window, sizes.next_task([TEN] * 64, 64)) == (25, 4)


def test_a_samples_cost_goes_with_its_frequencies_and_an_estimates_with_its_accuracy():
    sizes, sample = TaskSizes(), TEN.replace(want="sampled_gradient", frequency_samples=2)
    sizes.learn("a", sample, 0.25)
    assert sizes.expected_s(sample.replace(frequency_samples=8)) == 1
    sizes.learn("a", TEN.replace(want="estimate", accuracy=0.05), 1e-3)
    assert sizes.next_task([TEN.replace(want="estimate", accuracy=0.05)] * 64, 64) > 1
    assert sizes.next_task([TEN.replace(want="estimate", accuracy=0.001)] * 64, 64) == 1


def cut(sizes, count):
    tasks = []
    while left := count - sum(tasks):
        tasks.append(sizes.next_task([TEN] * left, count))
    return tasks


def test_tasks_shrink_towards_a_batchs_end_unless_they_would_be_too_short_to_pay():
    dear, cheap = TaskSizes(), TaskSizes()
    for name in "ab":
        dear.learn(name, TEN, 0.03)
        cheap.learn(name, TEN, 0.002)
    assert cut(dear, 16) == [4, 3, 3, 2, 1, 1, 1, 1]
    assert cut(cheap, 16) == [8, 8]
