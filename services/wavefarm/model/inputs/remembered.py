"""What follows from a frozen value is worked out once, and kept for as long as the value is."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from wavefarm.model.value import Value

V = TypeVar("V", bound=Value)
T = TypeVar("T")


def remembered(derive: Callable[[V], T]) -> Callable[[V], T]:
    """The answer is shared, so nobody may change it, and it must not hold the value itself.

    It goes by identity, as hashing a value's content would cost more than most answers do.
    """
    answers: dict[int, T] = {}

    @wraps(derive)
    def recall(value: V) -> T:
        if id(value) not in answers:
            answers[id(value)] = derive(value)
            weakref.finalize(value, answers.pop, id(value), None)
        return answers[id(value)]

    return recall
