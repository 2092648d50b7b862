"""Saving a design as a layout file. It holds no figures, so it never waits for a score."""

import csv
import io
import itertools
import os
import re
from pathlib import Path

from wavefarm.explore.design import Design, Send
from wavefarm.files.atomic import write_text
from wavefarm.files.places.projection import to_degrees
from wavefarm.files.pto_columns import columns_of
from wavefarm.model.errors import InputError
from wavefarm.model.geometry.layout import checked_layout
from wavefarm.model.inputs.site import Projection

_FILE_NAME = re.compile(r"\w[\w .,()+-]{0,100}\.csv", re.IGNORECASE)


class SaveRequest(Design):
    """A design, and the file to write it to."""

    name: str
    """Of a file in the folder that the command was given."""
    overwrite: bool = False
    """Whether the user has agreed to lose a file of that name."""


class Saver:
    """Writes layouts into one folder, and nowhere else."""

    def __init__(self, folder: Path, projection: Projection | None, radius_m: float) -> None:
        self.folder, self._projection, self._radius_m = folder.absolute(), projection, radius_m

    def free_name(self) -> str:
        names = (f"layout-{number}.csv" for number in itertools.count(1))
        return next(name for name in names if not os.path.lexists(self.folder / name))

    def save(self, request: SaveRequest, send: Send) -> None:
        """Sends where the file is, or that one of its name exists."""
        if not _FILE_NAME.fullmatch(request.name):
            raise InputError("", "Give a plain file name that ends in .csv, with no folder.")
        checked_layout(request.layout, self._radius_m)
        path = self.folder / request.name
        if os.path.lexists(path) and not request.overwrite:
            send({"exists": str(path)})
            return
        write_text(path, self._as_csv(request))
        send({"saved": str(path), "free_name": self.free_name()})

    def _as_csv(self, design: Design) -> str:
        """With the columns that `--out` writes for the positions and the PTO settings."""
        columns: dict[str, list] = {"device": list(range(1, len(design.layout) + 1))}
        if self._projection is not None:
            degrees = to_degrees(self._projection, design.layout)
            columns["longitude_deg"], columns["latitude_deg"] = degrees.T.tolist()
        columns["x_m"], columns["y_m"] = design.layout.T.tolist()
        if design.pto is not None:
            columns |= columns_of(design.pto)
        text = io.StringIO()
        csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
        return text.getvalue()
