"""Page sizes and tokens of the list RPCs."""

import re

from wavefarm.model.errors import InputError

_USUAL_SIZE = 100
_LARGEST_SIZE = 1000


def page_size(asked: int) -> int:
    if asked < 0:
        raise InputError("page_size", f"cannot be negative, but is {asked}")
    return min(asked or _USUAL_SIZE, _LARGEST_SIZE)


def checked_token(token: str, pattern: str) -> str:
    if token and not re.fullmatch(pattern, token):
        raise InputError("page_token", "must be empty, or the token of the page before")
    return token
