"""Writes the tutorial's files into a folder."""

from importlib import resources
from pathlib import Path

from wavefarm.files.tutorial import synthetic
from wavefarm.model.errors import InputError

_SHIPPED = ("case.yaml", "row.csv", "tutorial.ipynb")


def write_tutorial(folder: Path) -> list[str]:
    """The names of the files written. If the folder holds one of them already, none is written."""
    package = resources.files("wavefarm.files.tutorial")
    texts = {
        "buoy.stl": synthetic.buoy_stl(),
        "hindcast.csv": synthetic.hindcast_csv(),
        "lease.geojson": synthetic.lease_geojson(),
        "soundings.csv": synthetic.soundings_csv(),
        **{name: (package / name).read_text(encoding="utf-8") for name in _SHIPPED},
    }
    for name in texts:
        if (folder / name).exists():
            raise InputError(str(folder / name), "exists already; give another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            with (folder / name).open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        raise InputError(str(folder), f"cannot be written: {error.strerror}") from None
    return list(texts)
