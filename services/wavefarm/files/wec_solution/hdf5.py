"""Read arrays from an HDF5 file that cannot be trusted."""

import io
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from wavefarm.files.text import FilePath, read_bytes
from wavefarm.model.errors import InputError

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_PATIENCE_S = 300


def read_arrays(path: FilePath, names: Iterable[str]) -> dict[str, np.ndarray]:
    """Those of the named top-level arrays that the file has."""
    from wavefarm.files.wec_solution import hdf5_child

    content = read_bytes(path)
    if content.startswith(b"version https://git-lfs"):
        raise InputError(str(path), "is a Git LFS pointer, not the file itself; run `git lfs pull`")
    # The signature follows a user block, if there is one, of 512 bytes times a power of two.
    if not any(content.startswith(_SIGNATURE, at) for at in (0, *(2**n for n in range(9, 30)))):
        raise InputError(str(path), "is not an HDF5 file; name a wec_solution.h5 made by DTOcean")
    command = [sys.executable, "-P", str(Path(hdf5_child.__file__)), *names]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=_PATIENCE_S)
    except subprocess.TimeoutExpired:
        raise InputError(str(path), "is damaged: the HDF5 library never finishes it") from None
    if child.returncode == hdf5_child.REFUSED:
        raise InputError(str(path), child.stdout.decode())
    if child.returncode != 0:
        said = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = said[:200] if child.returncode == 1 else "the HDF5 library crashed or hung on it"
        raise InputError(str(path), f"is damaged or cut short ({cause}); copy or export it again")
    with np.load(io.BytesIO(child.stdout), allow_pickle=False) as arrays:
        return dict(arrays)
