"""Logs as one JSON object a line on stderr, with the study's id and without secrets."""

import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

from wavefarm.transport.settings import Settings

_context: ContextVar[Mapping[str, object]] = ContextVar("log", default=MappingProxyType({}))
_BUILT_IN = {*logging.makeLogRecord({}).__dict__, "message", "asctime"}
_CREDENTIALS_IN_URL = re.compile(r"(?<=://)[^/\s@]+(?=@)")
_HIDDEN = "***"


def configure_logging(settings: Settings, role: str) -> None:
    """Libraries log only their warnings: at lower levels they print what they send."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter(role, settings.secrets))
    level = logging.getLevelNamesMapping()[settings.log_level.upper()]
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    logging.getLogger("wavefarm").setLevel(level)
    logging.captureWarnings(True)


@contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Add `fields` to each line logged inside, and in tasks and `to_thread` calls begun there."""
    outer = _context.get()
    _context.set({**outer, **fields})
    try:
        yield
    finally:
        # Not `reset`, which fails when another task closes a generator that is in here.
        _context.set(outer)


class JsonFormatter(logging.Formatter):
    def __init__(self, role: str, secrets: Sequence[str]) -> None:
        super().__init__()
        self._role = role
        self._secrets = sorted(secrets, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "role": self._role,
            "logger": record.name,
            "message": record.getMessage(),
            **_context.get(),
            **{key: extra for key, extra in record.__dict__.items() if key not in _BUILT_IN},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps({key: self._cleaned(content) for key, content in line.items()})

    def _cleaned(self, content: object) -> object:
        if content is None or isinstance(content, int | float):
            return content
        text = str(content)
        for secret in self._secrets:
            text = text.replace(secret, _HIDDEN)
        return _CREDENTIALS_IN_URL.sub(_HIDDEN, text)
