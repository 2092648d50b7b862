"""The one place where a user's file is opened and decoded."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from wavefarm.model.errors import InputError, LimitError
from wavefarm.model.finding import Finding

FilePath = str | PathLike[str]

LARGEST_FILE_BYTES = 512 * 2**20
ZIP_MARK = b"PK\x03\x04"

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def read_text(path: FilePath) -> str:
    """The text of a file in any usual encoding, with every line ending in a line feed."""
    return decode(read_bytes(path), str(path))


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
        if content.startswith(b"\x1f\x8b\x08"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(str(path), "no such file") from None
    except IsADirectoryError:
        raise InputError(str(path), "is a folder; name a file in it") from None
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(str(path), f"cannot be read: {cause}") from None
    check_size(len(content), str(path))
    return content


def check_size(byte_count: int, name: str) -> None:
    if byte_count > LARGEST_FILE_BYTES:
        raise LimitError(name, f"is over the limit of {LARGEST_FILE_BYTES // 2**20} MiB for a file")


def decode(content: bytes, name: str) -> str:
    """As `read_text`, for content that is already read. `name` is for errors."""
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(name, f"is damaged {encoding} text; save it as UTF-8") from None
        # The legacy code pages differ only in letters, never in digits or punctuation.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if _CONTROL_CHARACTER.search(text):
        raise InputError(name, "is a binary file, where text is expected")
    if not text.strip():
        raise InputError(name, "is empty")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > 0.7 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.7 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return "utf-8"


@contextmanager
def under(field: str) -> Iterator[None]:
    """Put a file's name or a key in front of the errors raised inside."""
    try:
        yield
    except InputError as error:
        if not field or error.field == field:
            raise
        raise type(error)(field, str(error)) from None


def from_file(path: FilePath, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The findings, each with the file's name in front."""
    return tuple(one.replace(message=f"{Path(path).name}: {one.message}") for one in findings)
