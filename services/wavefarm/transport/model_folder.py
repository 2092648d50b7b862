"""Device models as files: the one store of a machine's commands, functions and local services.

A model is FAMILY/LOWEST_HIGHEST_ID.pb, named by its band. The first release left the id out.
"""

import os
import re
import uuid
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from google.protobuf.message import DecodeError

from wavefarm.model.errors import InputError, NotFoundError, StoreFullError
from wavefarm.model.inputs.device_model import DeviceModel, ModelSpec
from wavefarm.transport.codec import from_message, to_message
from wavefarm.v1 import device_model_pb2

IMPORTED = "imported"
"""The family of the models that were computed elsewhere."""

_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]\d+)?"
_FILE_NAME = re.compile(rf"({_NUMBER})_({_NUMBER})(?:_([0-9a-z]+))?\.pb")


class DamagedModelError(InputError):
    """A model's file cannot be used."""


class ModelFile(NamedTuple):
    path: Path
    lowest_rad_s: float
    highest_rad_s: float
    named_id: str | None

    @property
    def id(self) -> str:
        """Empty for a file of the first release that cannot be read."""
        with suppress(InputError, NotFoundError, FileNotFoundError):
            return self.named_id or _id_inside(self, self.path.stat().st_ino)
        return ""

    def message(self) -> device_model_pb2.DeviceModel:
        try:
            message = device_model_pb2.DeviceModel.FromString(self.path.read_bytes())
        except FileNotFoundError:
            raise NotFoundError(f"the device model {self.path} has just been deleted") from None
        except OSError as error:
            raise InputError(str(self.path), f"cannot be read: {error.strerror}") from None
        except DecodeError:
            raise self._unusable("is damaged") from None
        # The id follows the matrices, so a file that is cut short between two fields lacks it.
        if not message.id or self.named_id not in (None, message.id):
            raise self._unusable("is damaged")
        return message

    def load(self) -> DeviceModel:
        """The model, which now counts as used."""
        message = self.message()
        try:
            model = from_message(message, DeviceModel)
        except InputError as error:
            raise self._unusable(str(error)) from None
        self.note_use()
        return model

    def note_use(self) -> None:
        """Pruning takes the file's date for that of its last use."""
        with suppress(OSError):
            os.utime(self.path)

    def _unusable(self, cause: str) -> InputError:
        return DamagedModelError(str(self.path), f"{cause}; delete it to compute it again")


class ModelFolder:
    """Any number of processes may share one, because each file appears whole and never changes."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def files(self, family: str | None = None) -> list[ModelFile]:
        paths = sorted(self.root.glob(f"{family or '*'}/*.pb"))
        return [
            ModelFile(path, float(name[1]), float(name[2]), name[3])
            for path in paths
            if (name := _FILE_NAME.fullmatch(path.name)) and float(name[1]) > 0
        ]

    def size_bytes(self) -> int:
        total = 0
        for file in self.files():
            with suppress(FileNotFoundError):
                total += file.path.stat().st_size
        return total

    def find(self, model_id: str) -> ModelFile | None:
        # Those of the first release come last, since each must be read to learn its id.
        files = sorted(self.files(), key=lambda file: file.named_id is None)
        return next((file for file in files if model_id and file.id == model_id), None)

    def serving(self, spec: ModelSpec) -> ModelFile | None:
        """The spec's own model, or else the narrowest of its family whose band holds the spec's."""
        model_id = spec.digest()
        own = [file for file in self.files() if file.named_id == model_id]
        holding = [
            file
            for file in self.files(spec.family())
            if file.lowest_rad_s <= spec.lowest_frequency_rad_s
            and file.highest_rad_s >= spec.highest_frequency_rad_s
        ]
        return min(own or holding, key=lambda f: f.highest_rad_s / f.lowest_rad_s, default=None)

    def put(self, model: DeviceModel, family: str, band_rad_s: tuple[float, float]) -> None:
        """Store a model under its own id. Raises StoreFullError if it cannot be written."""
        lowest, highest = map(float, band_rad_s)
        path = self.root / family / f"{lowest!r}_{highest!r}_{model.id}.pb"
        if not _FILE_NAME.fullmatch(path.name) or path.parent != self.root / family:
            raise InputError("model.id", "must be of lower-case letters and digits")
        draft = path.with_name(f".{uuid.uuid4().hex}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(to_message(model, device_model_pb2.DeviceModel).SerializeToString())
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError as error:
            cause = f"the device model cannot be stored in {self.root}: {error.strerror}"
            raise StoreFullError(cause) from None
        finally:
            with suppress(OSError):
                draft.unlink()

    def put_imported(self, model: DeviceModel) -> None:
        """Store a model that was computed elsewhere, unless one of its id is there."""
        if (file := self.find(model.id)) is not None:
            file.note_use()
        else:
            self.put(model, IMPORTED, (model.frequencies_rad_s[0], model.frequencies_rad_s[-1]))

    def set_aside(self, model_id: str) -> list[Path]:
        """Hide each file of a model, for `restore` or `discard`. The first release may have two."""
        hidden = []
        for file in self.files():
            with suppress(FileNotFoundError):
                if file.id == model_id:
                    hidden.append(file.path.rename(file.path.with_suffix(".deleted")))
        return hidden

    def discard_leftovers(self, before_unix_s: float) -> None:
        """What a crash left half written or half deleted."""
        for path in (*self.root.glob("*/.*.part"), *self.root.glob("*/*.deleted")):
            with suppress(FileNotFoundError):
                if path.stat().st_ctime < before_unix_s:
                    path.unlink()


def restore(hidden: list[Path]) -> None:
    for path in hidden:
        path.replace(path.with_suffix(".pb"))


def discard(hidden: list[Path]) -> None:
    for path in hidden:
        path.unlink(missing_ok=True)


@lru_cache(maxsize=4096)
def _id_inside(file: ModelFile, _inode: int) -> str:
    return file.message().id
