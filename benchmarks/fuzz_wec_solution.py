"""Seeded damage to a wec_solution.h5: each copy must be read or refused, with no other error.

python benchmarks/fuzz_wec_solution.py FILE [--copies N] [--seed S]
"""

import argparse
import re
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import h5py
import numpy as np

from wavefarm.files.wec_solution import read_wec_solution
from wavefarm.model.errors import InputError


def structure_places(path: Path) -> np.ndarray:
    """The places of the bytes that are not zero and not an array's data."""
    is_structure = np.fromfile(path, np.uint8) != 0
    with h5py.File(path) as file:
        for dataset in file.values():
            start = dataset.id.get_offset() or 0
            is_structure[start : start + dataset.id.get_storage_size()] = False
    return np.flatnonzero(is_structure)


def damaged(content: np.ndarray, structure: np.ndarray, random: np.random.Generator) -> np.ndarray:
    kind, copy = random.random(), content.copy()
    if kind < 0.05:
        return copy[: random.integers(len(copy))]
    if kind < 0.25:
        places = random.integers(len(copy), size=200)
    else:
        count = random.integers(1, 8)
        places = (random.choice(structure, count) + random.integers(0, 8, count)) % len(copy)
    copy[places] = random.integers(256, size=len(places))
    return copy


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--copies", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    content, structure = np.fromfile(options.file, np.uint8), structure_places(options.file)
    random, outcomes = np.random.default_rng(options.seed), Counter()
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(options.copies):
            damaged(content, structure, random).tofile(Path(folder, "wec_solution.h5"))
            try:
                read_wec_solution(folder)
                outcomes["read"] += 1
            except InputError as error:
                kind = re.sub(r"^\S+: |[\d,]+|\((?!the HDF5).*", "", error.cause)
                outcomes[f"refused: {kind[:70]}"] += 1
    for outcome, count in outcomes.most_common():
        print(f"{count:6} {outcome}")


if __name__ == "__main__":
    main()
