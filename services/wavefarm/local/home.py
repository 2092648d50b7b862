"""Where device models and studies are kept on this machine."""

import os
from pathlib import Path

from platformdirs import user_data_path

from wavefarm.model.errors import InputError


def home_root(home: str | os.PathLike[str] | None = None) -> Path:
    """`home`, WAVEFARM_HOME or the user's data folder."""
    root = Path(home or os.environ.get("WAVEFARM_HOME") or user_data_path("wavefarm"))
    return root.expanduser().absolute()


def home_folder(name: str, home: str | os.PathLike[str] | None = None) -> Path:
    """A folder of the user's alone, under the home folder."""
    folder = home_root(home) / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("WAVEFARM_HOME", f"cannot make {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError("WAVEFARM_HOME", f"cannot write to {folder}")
    return folder
