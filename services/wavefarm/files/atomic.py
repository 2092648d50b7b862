"""Write a file whole or not at all."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wavefarm.files.text import FilePath
from wavefarm.model.errors import InputError


@contextmanager
def writing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch file, which takes the place of `path` if the block ends without an error."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(str(path), "is a folder; name a file in it")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(str(path), "cannot be written: it is read-only")
        is_stream = target.exists() and not target.is_file()
        with _copied_to(target) if is_stream else _renamed_to(target.resolve()) as scratch:
            yield scratch
    except FileNotFoundError:
        raise InputError(str(path), "cannot be written: its folder does not exist") from None
    except OSError as error:
        raise InputError(str(path), f"cannot be written: {error.strerror or error}") from None


def write_text(path: FilePath, text: str) -> None:
    with writing(path) as scratch:
        scratch.write_bytes(text.encode(errors="replace"))


@contextmanager
def _renamed_to(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".wavefarm-{uuid.uuid4().hex}.part")
    scratch.touch(exist_ok=False)
    try:
        if target.exists():
            shutil.copymode(target, scratch)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _copied_to(stream: Path) -> Iterator[Path]:
    """A pipe or a device, such as /dev/stdout, must be written to and never replaced."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "part")
        yield scratch
        with scratch.open("rb") as source, stream.open("wb") as sink:
            shutil.copyfileobj(source, sink)
