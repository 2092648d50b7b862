"""Read a case file, and the files that it names."""

import re
from pathlib import Path

import numpy as np
import yaml

from wavefarm.files.text import FilePath, read_text, under
from wavefarm.model.case import Case


def load_case(path: FilePath) -> Case:
    with under(str(path)):
        keys = yaml.safe_load(read_text(path))
        climate = keys["climate"]
        if "file" in climate:
            text = read_text(Path(path).parent / climate.pop("file"))
            rows = [line.split(",") for line in text.splitlines() if re.match(r"[^#]", line)]
            table = np.array(rows[1:], dtype=float)
            shares = table[:, 1:] / table[:, 1:].sum()
            climate["sea_states"] = [
                {"hs_m": table[row, 0], "tp_s": rows[0][column + 1], "probability": share}
                for (row, column), share in np.ndenumerate(shares)
                if share
            ]
        return Case(**keys)
