"""Read a case file, and the files that it names."""

import math
from pathlib import Path
from typing import Any

from wavefarm.economics.checks import check_costs
from wavefarm.files.cases.climate import climate_from
from wavefarm.files.cases.device import device_from
from wavefarm.files.cases.document import parse_yaml
from wavefarm.files.cases.economics import economics_from
from wavefarm.files.cases.folder import Folder, section, within
from wavefarm.files.cases.positions import search_from, site_from
from wavefarm.files.text import FilePath, decode, encoding_findings, from_file, read_bytes, under
from wavefarm.model.case import Case
from wavefarm.model.errors import InputError
from wavefarm.model.finding import Finding
from wavefarm.model.geometry.rules import check_site
from wavefarm.model.inputs.numerics import Numerics
from wavefarm.model.inputs.water import Water

CASE_KEYS = tuple(key for key in Case.model_fields if key not in ("findings", "projection"))


def load_case(path: FilePath) -> Case:
    """Read a case file, and the hull, climate and site files that it names.

    Whatever had to be assumed about those files is in the case's `findings`.

    Args:
        path: A YAML file. The files that it names are looked for from its folder.

    Raises:
        InputError: For any fault. It names the case file, the line and the key.

    Example:
        case = wavefarm.load_case("examples/ile-d-yeu/case.yaml")
    """
    with under(str(path)):
        content = read_bytes(path)
        document = parse_yaml(decode(content, ""))
        folder = Folder(Path(path).parent, findings=[*from_file(path, encoding_findings(content))])
        if not isinstance(document.content, dict):
            raise InputError("", "is not a case: it needs the keys water, device and climate")
        try:
            return _case(document.content, folder)
        except InputError as error:
            raise document.located(error) from None


def _case(given: Any, folder: Folder) -> Case:
    keys = section(given, CASE_KEYS)
    for required in ("device", "climate"):
        if required not in keys:
            raise InputError(required, "is required")
    with within("water"):
        water = Water(**section(keys["water"], Water.model_fields)) if "water" in keys else None
    with within("device"):
        device = keys["device"] = device_from(keys["device"], folder, water)
    if device.model is not None:
        keys["water"] = _water_of_model(device.model.water, keys.get("water", {}), folder)
    crs = None
    if "site" in keys:
        with within("site"):
            keys["site"], crs = site_from(keys["site"], folder)
        check_site(keys["site"])
    with within("climate"):
        keys["climate"] = climate_from(keys["climate"], folder, "uncertainty" in keys)
    with within("search"):
        keys["search"] = search_from(keys.get("search", {}), folder, crs)
    with within("numerics"):
        keys["numerics"] = folder.numerics | section(
            keys.get("numerics", {}), Numerics.model_fields
        )
    if "economics" in keys:
        with within("economics"):
            keys["economics"] = economics_from(keys["economics"], folder, crs)
    findings = (*folder.findings, *folder.chart.findings)
    case = Case(**keys, projection=folder.chart.projection, findings=findings)
    check_costs(case)
    return case


def _water_of_model(modelled: Water, given: dict[str, Any], folder: Folder) -> Water:
    """A ready model brings its own water, which the case cannot change."""
    water = modelled.replace(**given)
    for key, value in modelled:
        if not math.isclose(getattr(water, key), value, rel_tol=0.01):
            message = (
                f"water.{key} is {getattr(water, key):g}, but the hydrodynamics in "
                f"device.dtocean_file are for {value:g}, and are used as they are."
            )
            folder.findings.append(Finding(code="water_differs_from_model", message=message))
    return water
