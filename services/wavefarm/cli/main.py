"""The `wavefarm` command: its subcommands and exit statuses."""

import os
import signal
import sys
import traceback
from typing import Annotated

import typer

import wavefarm
from wavefarm.cli import (
    compare,
    damping,
    evaluate,
    explore,
    export,
    init,
    inspect,
    optimise,
    other_languages,
    prepare,
    serve,
    storage,
    studies,
)
from wavefarm.cli.console import tell
from wavefarm.model.errors import InputError, NoFeasibleLayoutError, NotFoundError, WavefarmError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    init.init,
    optimise.optimise,
    evaluate.evaluate,
    explore.explore,
    damping.damping,
    compare.compare,
    prepare.prepare,
    storage.storage,
    serve.serve,
):
    app.command()(command)
app.add_typer(inspect.app, name="inspect")
app.add_typer(studies.app, name="studies")
app.add_typer(storage.models, name="models")
export.app.command()(other_languages.case)
export.app.command()(other_languages.protos)
app.add_typer(export.app, name="export")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"wavefarm {wavefarm.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Design wave farms: how many devices to place, and where, for the most yearly power.

    Exit status: 0 done, 2 bad input, 3 no feasible layout, 1 anything else.
    """


def main() -> None:
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    try:
        app(prog_name="wavefarm")
    except SystemExit as exit_:
        sys.exit(exit_.code if exit_.code in (0, 2) else 1)
    except (WavefarmError, OSError, MemoryError) as error:
        tell(f"error: {error or type(error).__name__}", style="red")
        sys.exit(_exit_status(error))
    except Exception as error:
        if os.environ.get("WAVEFARM_LOG_LEVEL", "").lower() == "debug":
            traceback.print_exc()
        tell(
            f"error: a fault in wavefarm ({type(error).__name__}: {error}). "
            "Run again with WAVEFARM_LOG_LEVEL=debug to see where.",
            style="red",
        )
        sys.exit(1)


def _exit_status(error: BaseException) -> int:
    if isinstance(error, NoFeasibleLayoutError):
        return 3
    return 2 if isinstance(error, InputError | NotFoundError) else 1
