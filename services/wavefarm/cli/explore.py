"""`wavefarm explore`."""

import os
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from wavefarm.cli.console import tell, tell_findings
from wavefarm.cli.exporting import Feature
from wavefarm.cli.options import Crs, Server, Sheet, announce_reading
from wavefarm.cli.scoring import device_model
from wavefarm.model.errors import InputError
from wavefarm.transport.process_start import (
    ask_for_one_thread,
    collect_garbage_as_usual,
    lighten_imports,
)


def explore(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="CASE",
            help="The case file. Or a study: its id, saved file or results folder.",
            callback=announce_reading,
        ),
    ],
    layout: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The positions and PTO settings to open.")
    ] = None,
    crs: Crs = None,
    sheet: Sheet = None,
    feature: Feature = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Save layouts into DIR.")] = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="On loopback. 0 is any free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
    server: Server = None,
) -> None:
    """Move devices on a map in your browser, and watch power, q and cost follow."""
    ask_for_one_thread()
    lighten_imports()

    from wavefarm.cli.explore_study import named_study
    from wavefarm.cli.results import prepare_folder
    from wavefarm.explore.editor import editor_routes
    from wavefarm.explore.server import PageServer
    from wavefarm.files.cases.reader import load_case
    from wavefarm.files.places.layout import case_with_design

    options = {"crs": crs, "sheet": sheet, "feature": feature}
    if layout is None and (given := next((key for key in options if options[key]), None)):
        raise InputError(f"--{given}", "needs --layout")
    case, model, best = named_study(source, server) or (load_case(source), None, None)
    positions, pto = (best.layout, best.pto) if best else (None, None)
    if layout is not None:
        file = layout / "result.json" if layout.is_dir() else layout
        case, positions, pto = case_with_design(case, file, **options)
    prepare_folder(out if out != Path() else None)
    tell_findings(case.findings)
    routes = editor_routes(case, model or device_model(case, server), out, positions, pto)
    collect_garbage_as_usual()
    try:
        page = PageServer(routes, port)
    except OSError as error:
        raise InputError("--port", f"cannot listen on {port}: {error.strerror}") from None
    with page, suppress(KeyboardInterrupt):
        tell("The editor is at this address, which holds a secret. Ctrl-C ends it.")
        print(page.address, flush=True)
        if not no_browser and _has_a_desktop():
            webbrowser.open(page.address)
        page.serve_forever()


def _has_a_desktop() -> bool:
    """Without one, a text browser might take over the terminal."""
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return sys.stdout.isatty() and bool(has_display or sys.platform != "linux")
