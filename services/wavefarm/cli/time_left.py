"""How long the rest of some work will take, if it goes on at its mean pace so far."""

# By judgement: over a shorter time, two steps that end together would promise too much.
_SHORTEST_BASIS_S = 1.0


class Pace:
    """The clock starts at the first step that is seen done, which leaves out any preparation."""

    def __init__(self) -> None:
        self._first: tuple[float, float] | None = None
        self.done = 0.0
        self._end_s: float | None = None

    def note(self, done: float, total: float, now_s: float) -> None:
        if done <= self.done:
            return
        self.done, self._first = done, self._first or (done, now_s)
        first_done, first_s = self._first
        if now_s - first_s >= _SHORTEST_BASIS_S:
            self._end_s = now_s + (total - done) * (now_s - first_s) / (done - first_done)

    def left_s(self, now_s: float) -> float | None:
        """None before the pace is known, and once the work has taken longer than it promised."""
        if self._end_s is None or self._end_s <= now_s:
            return None
        return max(self._end_s - now_s, 1.0)


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"
